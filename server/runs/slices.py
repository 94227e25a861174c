"""One slice of work on a run: resume from the checkpoint, breed for a moment, hand it back."""

import logging
import threading
from contextlib import suppress
from dataclasses import asdict
from time import monotonic

from django.conf import settings
from django.db import OperationalError, transaction

from evolution.files.generations import pack
from evolution.search.evolver import Evolver
from evolution.search.generation import Generation
from evolution.search.progress import Ending
from evolution.warming import is_compiled, warm_up
from server.runs.leases import Lease, LeaseLostError
from server.runs.models import Run, State, StoredGeneration
from server.runs.queue import huey

logger = logging.getLogger(__name__)

SHORTEST_SLICE_S, LONGEST_SLICE_S = 0.4, 5.0
BATCH_S = 0.2

stopping = threading.Event()  # Set when the worker should store what it has and exit.

_COMPILING = "Compiling the kernels. This happens once, and takes about half a minute."
_ENDINGS: dict[Ending, str] = {
    "generations": "",
    "target_fitness": "It reached the target fitness.",
    "time_limit_s": "It reached the time limit.",
    "plateau": "It found no better design for as long as the plateau allows.",
}


def _row(run_id: str, generation: Generation) -> StoredGeneration:
    summary = generation.summary()
    return StoredGeneration(
        run_id=run_id,
        number=generation.number,
        min=summary["min"],
        mean=summary["mean"],
        max=summary["max"],
        data=pack(generation),
    )


def _breed_and_store(lease: Lease, evolver: Evolver, seconds: float) -> None:
    """Breed at least one generation, and store the batch together with its checkpoint."""
    until, rows = monotonic() + seconds, [_row(lease.run_id, evolver.step())]
    while monotonic() < until and not evolver.ended:
        rows.append(_row(lease.run_id, evolver.step()))
    with transaction.atomic():
        lease.update(**asdict(evolver.progress), lapses=0, message="")
        StoredGeneration.objects.bulk_create(rows)


def _slice_is_over(seconds: float) -> bool:
    others_wait = seconds >= SHORTEST_SLICE_S and huey.pending_count() > 0
    return others_wait or seconds >= LONGEST_SLICE_S or stopping.is_set()


def _advance(lease: Lease) -> None:
    if not is_compiled():
        lease.update(message=_COMPILING)
    warm_up()
    run = Run.objects.get(id=lease.run_id)
    plan = run.plan()
    evolver = Evolver(plan, run.seed, settings.WORKER_THREADS)
    if run.generation >= 0:
        evolver.resume(run.progress, run.generations.get(number=run.generation).unpack())

    # The first generation is stored at once if people wait to see it, or if the last worker died.
    started, batch_s = monotonic(), 0 if run.generation < 0 or run.lapses else BATCH_S
    while not evolver.ended:
        _breed_and_store(lease, evolver, batch_s)
        if _slice_is_over(monotonic() - started):
            break
        batch_s = BATCH_S
    if endings := evolver.progress.endings(plan.settings):
        lease.end(State.FINISHED, _ENDINGS[endings[0]])
    else:
        lease.hand_back()


def work_on(run_id: str, epoch: int) -> None:
    lease = Lease.claim(run_id, epoch)
    if lease is None:
        return
    with lease.heartbeat(), suppress(LeaseLostError):
        try:
            _advance(lease)
        except LeaseLostError:
            raise
        except OperationalError:
            logger.exception("Run %s: the database failed; its lease is left to lapse", run_id)
        except Exception as error:
            logger.exception("Run %s failed", run_id)
            cause = f"{type(error).__name__}: {error}"[:300]
            lease.end(State.FAILED, f"{cause}. Everything before is kept.")

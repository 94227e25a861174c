"""One slice of work on a run: resume from the checkpoint, breed for a moment, hand it back."""

import logging
import threading
from contextlib import suppress
from dataclasses import asdict
from time import monotonic
from typing import Any

from django.conf import settings
from django.db import OperationalError, transaction

from evolution.files.generations import pack
from evolution.rules.compiler import decompile
from evolution.rules.printer import to_text
from evolution.search.evolver import Evolver
from evolution.search.generation import Generation
from evolution.search.progress import Ending, Progress
from evolution.warming import is_compiled, warm_up
from server.runs.leases import Lease, LeaseLostError
from server.runs.models import Run, State, StoredGeneration

logger = logging.getLogger(__name__)

SLICE_S = 0.6
BATCH_S = 0.15

stopping = threading.Event()  # Set when the worker should store what it has and exit.

_COMPILING = "Compiling the kernels. This happens once, and takes about half a minute."
_ENDINGS: dict[Ending, str] = {
    "generations": "",
    "target_fitness": "It reached the target fitness.",
    "time_limit_s": "It reached the time limit.",
    "plateau": "It found no better design for as long as the plateau allows.",
}


class _Batch:
    """Generations that wait to be stored together with the checkpoint that follows them."""

    def __init__(self, lease: Lease) -> None:
        self._lease = lease
        self._rows: list[StoredGeneration] = []
        self._with_new_best: Generation | None = None

    def add(self, generation: Generation, progress: Progress) -> None:
        summary = generation.summary()
        self._rows.append(
            StoredGeneration(
                run_id=self._lease.run_id,
                number=generation.number,
                min=summary["min"],
                mean=summary["mean"],
                max=summary["max"],
                data=pack(generation),
            )
        )
        if progress.best_generation == generation.number:
            self._with_new_best = generation

    def store(self, progress: Progress) -> None:
        if not self._rows:
            return
        checkpoint: dict[str, Any] = asdict(progress)
        if self._with_new_best:
            best = decompile(self._with_new_best.genomes, progress.best_index)
            checkpoint["best_genome"] = to_text(best)
        with transaction.atomic():
            self._lease.update(**checkpoint, lapses=0, message="")
            StoredGeneration.objects.bulk_create(self._rows)
        self._rows, self._with_new_best = [], None


def _advance(lease: Lease) -> None:
    if not is_compiled():
        lease.update(message=_COMPILING)
    warm_up()
    run = Run.objects.get(id=lease.run_id)
    plan = run.plan()
    evolver, batch = Evolver(plan, run.seed, settings.WORKER_THREADS), _Batch(lease)
    if run.generation >= 0:
        evolver.resume(run.progress, run.generations.get(number=run.generation).unpack())

    started = monotonic()
    # Store the first generation at once if people wait to see it, or if the last worker died.
    store_at = started + (0 if run.generation < 0 or run.lapses else BATCH_S)
    while not evolver.ended:
        batch.add(evolver.step(), evolver.progress)
        if monotonic() >= started + SLICE_S or stopping.is_set():
            break
        if monotonic() >= store_at:
            batch.store(evolver.progress)
            store_at = monotonic() + BATCH_S
    batch.store(evolver.progress)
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

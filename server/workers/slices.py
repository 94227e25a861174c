"""One slice of work on a run: resume from the checkpoint, breed for a moment, hand it back."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from functools import partial
from time import monotonic
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F

from evolution import ProblemError
from evolution.kernel_list import STAGES, Stage
from evolution.problems.stand_ins import declaration_of
from evolution.search.config import RunConfig
from evolution.search.evaluation import threads_for
from evolution.search.evolver import TASTE_FROM, Evolver
from evolution.search.interactive.breeders import breeder_for
from evolution.search.measure_cache import MeasureCache
from evolution.search.progress import Ending, Progress
from evolution.search.taste.breeding import TasteBreeder
from evolution.warming import is_compiled, warm_up
from server.actions.control import plugin_failure
from server.actions.forks import begin_in_worker
from server.actions.measure_caches import measure_cache_of
from server.actions.quotas import check_disk, check_storage
from server.actions.rounds import places_of_pins
from server.actions.tastes import taste_of
from server.errors import StorageError
from server.installation import disk
from server.installation.database import OUTAGES, first_line, reconnect
from server.rooms.queries import tally
from server.runs.models import Origin, Run, State, StoredGeneration
from server.runs.queries import generation_row
from server.workers.leases import Lease, LeaseLostError
from server.workers.scheduling import unclaimed_runs
from server.workers.spreading import evaluator_for, spreading_message

logger = logging.getLogger(__name__)

SHORTEST_SLICE_S = 0.4
LONGEST_SLICE_S = 5.0
BATCH_S = 0.2
_RETRY_S = 0.25

stopping = threading.Event()  # Set when the worker should store what it has and exit.

_COMPILING = "Compiling Formgarden for this computer. This happens only once."
_ENDINGS: dict[Ending, str] = {
    "generations": "",
    "target_fitness": "It reached the target fitness.",
    "time_limit_s": "It reached the time limit.",
    "plateau": "It found no better design for as long as the plateau allows.",
}


def _store(lease: Lease, progress: Progress, rows: list[StoredGeneration], **changes: Any) -> None:
    """Store generations and their checkpoint in one transaction, or raise `LeaseLostError`."""
    check_disk()
    changes["stored_bytes"] = F("stored_bytes") + sum(len(row.data) for row in rows)
    with transaction.atomic():
        lease.update(**asdict(progress), lapses=0, **{"message": "", **changes})
        StoredGeneration.objects.bulk_create(rows)


def _store_first_round(lease: Lease, run: Run, config: RunConfig, cache: MeasureCache) -> None:
    """Store the random designs that a run by eye begins with, and leave it waiting for picks."""
    started = monotonic()
    breeder = breeder_for(config, run.seed, 0, cache)
    first = breeder.first()
    progress = run.progress.after(first, breeder.commands, monotonic() - started)
    row = StoredGeneration.of(run.id, first, origin=Origin.RANDOM)
    _store(lease, progress, [row], state=State.WAITING, held=False)


def _load_kernels(lease: Lease, run: Run, stages: tuple[Stage, ...]) -> None:
    """Load the kernels that a run needs next. If they must be compiled, its page says so."""
    if not is_compiled(run.problem_type, stages):
        lease.update(message=_COMPILING)
    lease.is_compiling = True
    warm_up(run.problem_type, stages)
    lease.is_compiling = False


def _is_done(evolver: Evolver, run: Run) -> bool:
    """Return whether the machine should stop.

    When people have asked for so many generations, the run's own end conditions do not apply.
    """
    return evolver.ended if run.wait_at is None else evolver.progress.generation >= run.wait_at


def _breed_and_store(
    lease: Lease, evolver: Evolver, run: Run, config: RunConfig, seconds: float
) -> None:
    """Breed at least one generation, and store the batch together with its checkpoint."""
    until = monotonic() + seconds
    rows: list[StoredGeneration] = []
    while not rows or (monotonic() < until and not _is_done(evolver, run)):
        try:
            generation = evolver.step()
        except ProblemError:
            if rows:  # They would only be lost again at every try.
                _store(lease, evolver.progress, rows)
            raise
        source = generation.number - 1 if generation.number else None
        rows.append(StoredGeneration.of(run.id, generation, origin=Origin.MACHINE, source=source))
    _store(lease, evolver.progress, rows, message=spreading_message(config))


def _slice_is_over(seconds: float) -> bool:
    others_wait = seconds >= SHORTEST_SLICE_S and unclaimed_runs().exists()
    return others_wait or seconds >= LONGEST_SLICE_S or stopping.is_set()


def _check_lease(lease: Lease) -> None:
    """Raise `LeaseLostError` if the run has been paused or taken over."""
    if not Run.objects.filter(id=lease.run_id, epoch=lease.epoch, held=True).exists():
        raise LeaseLostError


def _evolve(lease: Lease, run: Run, config: RunConfig, cache: MeasureCache) -> None:
    """Breed a leased run for one slice, and then release or end it."""
    threads = max(settings.WORKER_THREADS, threads_for(config.problem))
    evaluator = evaluator_for(config, threads, cache, watch=partial(_check_lease, lease))
    evolver = Evolver(config, run.seed, threads, cache, evaluator)
    if run.generation >= 0:
        evolver.resume(run.progress, run.generations.get(number=run.generation).unpack())

    # People wait to see the first generation. After a worker has died, each one is stored at once,
    # which soon leads up to any that kills.
    batch_s = 0 if run.generation < 0 or run.lapses else BATCH_S
    started = monotonic()
    while not _is_done(evolver, run):
        if evolver.progress.generation == 0:  # It was stored before the rest was compiled.
            _load_kernels(lease, run, STAGES)
        _breed_and_store(lease, evolver, run, config, batch_s)
        if _slice_is_over(monotonic() - started):
            break
        batch_s = 0 if run.lapses else BATCH_S
    if not _is_done(evolver, run):
        lease.release()
    elif run.wait_at is None:
        ending = evolver.progress.endings(config.settings)[0]
        lease.end(State.FINISHED, _ENDINGS[ending])
    else:
        lease.end(State.WAITING, "")


def _follow_taste(lease: Lease, run: Run, config: RunConfig, cache: MeasureCache) -> None:
    """Breed a leased run toward its room's taste for one slice, and then release it or wait."""
    started = monotonic()
    closed = run.search_state[TASTE_FROM]
    picks = dict(sorted(tally(run, closed).items())) if run.generation == closed else {}
    pins = places_of_pins(run)
    taste = taste_of(run, up_to=closed)
    breeder = TasteBreeder(config, run.seed, run.generation + 1, taste, run.change, cache)
    source = generation_row(run, run.generation).unpack()
    progress = run.progress
    last_at = started
    for generation in breeder.generations(source, picks, pins):
        progress = progress.after(generation, breeder.commands, monotonic() - last_at)
        last_at = monotonic()
        row = StoredGeneration.of(
            run.id, generation, origin=Origin.TASTE, source=generation.number - 1, picks=picks
        )
        picks = {}
        if generation.number == run.wait_at:
            run.stop_following_taste()
            progress = replace(progress, search_state=run.search_state)
            _store(lease, progress, [row], pins=sorted(pins), state=State.WAITING, held=False)
            return
        _store(lease, progress, [row], pins=sorted(pins))
        if _slice_is_over(monotonic() - started):
            lease.release()
            return


def _advance(lease: Lease) -> None:
    """Do a slice of whatever a leased run needs next."""
    run = Run.objects.select_related("project").get(id=lease.run_id)
    check_storage(run.project.owner_id)
    if run.needs:
        lease.end(State.PAUSED, run.needs)
        return
    if run.generation < 0:
        logger.info("Run %s starts: %s, seed %d", run.id, run.preset, run.seed)
    declaration = declaration_of(run.problem_type)
    if declaration != run.declaration:  # Its plugin has been edited.
        lease.update(declaration=declaration)
    is_fork = run.generation < 0 and run.credit
    _load_kernels(lease, run, STAGES if run.generation >= 0 or is_fork else ("first",))

    if is_fork:
        begin_in_worker(run, lease.epoch)
        return
    config = run.config()
    with measure_cache_of(run) as cache:
        if config.settings.search == "by-eye" and run.generation < 0:
            _store_first_round(lease, run, config, cache)
        elif run.follows_taste:
            _follow_taste(lease, run, config, cache)
        else:
            _evolve(lease, run, config, cache)


def _recovery_from(lease: Lease, error: Exception) -> Callable[[], None]:
    """Return the step that pauses, requeues or fails a run after an error in its slice."""
    if isinstance(error, StorageError) or (isinstance(error, OUTAGES) and disk.is_full(error)):
        message = str(error) if isinstance(error, StorageError) else disk.FULL
        logger.warning("Run %s is out of storage. %s", lease.run_id, message)
        return partial(lease.end, State.PAUSED, message)
    if isinstance(error, OUTAGES):
        logger.warning("Run %s waits for the database: %s", lease.run_id, first_line(error))
        return lease.release
    if isinstance(error, ProblemError):
        logger.warning("Run %s failed in its plugin. %s", lease.run_id, error)
        return partial(lease.end, State.FAILED, plugin_failure(error))
    logger.error("Run %s failed", lease.run_id, exc_info=error)
    cause = f"{type(error).__name__}: {error}"[:300]
    return partial(lease.end, State.FAILED, f"{cause}. Everything before is kept.")


def _retry_through_outage(step: Callable[[], None]) -> None:
    """Try `step` until the database answers, or the worker stops.

    An outage is no fault of the run's, so it must not count as a lost lease.
    """
    while True:
        reconnect()
        with suppress(*OUTAGES):
            return step()
        if stopping.wait(_RETRY_S):
            return None


def work_one_slice(abandon: Callable[[], None] | None = None) -> bool:
    """Work on the next run for a slice. Return False if no run waits.

    `abandon` is called, on another thread, if a slow generation outlasts its run's being stopped.
    """
    lease = Lease.claim_next()
    if lease is None:
        return False
    with lease.heartbeat(abandon), suppress(LeaseLostError):
        try:
            _advance(lease)
        except LeaseLostError:
            raise
        except Exception as error:
            _retry_through_outage(_recovery_from(lease, error))
    return True

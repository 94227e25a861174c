"""Generations that people make: by breeding, re-rolling or going back. Each is appended.

They are made at once, in the process that was asked, inside the transaction that locks the run.
So a round closes exactly once, with exactly the votes that were acknowledged, and needs no worker.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from time import perf_counter
from typing import Any, Literal, TypeVar

from evolution import ProblemError, SettingsError
from evolution.search.config import RunConfig
from evolution.search.evolver import TASTE_FROM
from evolution.search.generation import Generation
from evolution.search.interactive.base import (
    Breeder,
    GenerationMaker,
    Individual,
    Picks,
    carried_over,
    kept_as_it_is,
)
from evolution.search.interactive.breeders import breeder_for, with_only
from evolution.search.measure_cache import MeasureCache
from evolution.search.taste.breeding import TasteBreeder
from evolution.warming import warm_up
from server.actions import control, quotas
from server.actions.changes import mark_changed
from server.actions.measure_caches import measure_cache_of
from server.actions.rehearsals import rehearse, with_rehearsals
from server.actions.tastes import taste_of
from server.errors import ConflictError
from server.rooms.queries import tally
from server.runs.models import Origin, Run, State, StoredGeneration
from server.runs.queries import can_reroll, generation_row, original_of, previous_round

Maker = TypeVar("Maker", bound=GenerationMaker)


@contextmanager
def locked_round(run: Run, generation: int) -> Iterator[None]:
    """Lock a run that waits for people in this generation, or raise `ConflictError`."""
    warm_up(run.problem_type)  # Compiling must never happen while the database is locked.
    try:
        with control.locked(run):
            if run.generation != generation:
                why = "has closed" if generation < run.generation else "has not begun"
                raise ConflictError(f"That round {why}; the run is at generation {run.generation}.")
            if run.state != State.WAITING:
                raise ConflictError(f"This run is {run.state}, not waiting for picks.")
            yield
    except ProblemError as error:
        hold_open(run, control.plugin_failure(error))
        raise


def hold_open(run: Run, reason: str) -> None:
    """Stop the timer of a round that cannot be bred, and tell the room why."""
    row = Run.objects.filter(id=run.id)
    row.update(deadline=None, message=reason)
    mark_changed(row)


def _append(
    run: Run, make: Callable[[Breeder], Generation], operator: str | None = None, **history: Any
) -> None:
    """Store what `make` returns, given the run's usual breeder, as its next generation."""
    _append_by(run, breeder_for, make, operator, history)


def _append_by(
    run: Run,
    new_maker: Callable[[RunConfig, int, int, MeasureCache], Maker],
    make: Callable[[Maker], Generation],
    operator: str | None,
    history: dict[str, Any],
) -> None:
    """Store what `make` returns as a locked run's next generation, and advance its progress.

    `history` holds the fields of `StoredGeneration` that say where it came from.
    """
    control.require_plugin(run)
    quotas.check_storage(run.project.owner_id)
    started = perf_counter()
    config = with_only(run.config(), operator)
    number = run.generation + 1

    def bred() -> tuple[Generation, Maker]:
        with measure_cache_of(run) as cache:
            breeder = new_maker(config, run.seed, number, cache)
            return make(breeder), breeder

    is_slow = config.problem.is_costly or history["origin"] == Origin.TASTE
    if is_slow and history["origin"] != Origin.RETURN:
        rehearse(repr((number, history, run.change)), bred)
    generation, breeder = bred()
    row = StoredGeneration.of(run.id, generation, operator=operator or "", **history)
    row.save()
    run.stored_bytes += len(row.data)
    progress = run.progress.after(generation, breeder.commands, perf_counter() - started)
    for name, value in asdict(progress).items():
        setattr(run, name, value)
    run.deadline = None
    run.message = ""


def places_of_pins(run: Run) -> dict[int, int]:
    """Return the indices of the pinned designs, by their places in the next generation.

    A pin keeps its place, unless it comes from a machine's larger generation and lies beyond the
    end. It then takes the first free one.
    """
    size = run.config().choices
    free_places = (place for place in range(size) if place not in run.pins)
    return {pin if pin < size else next(free_places): pin for pin in run.pins}


def _keep_pins(run: Run, entry_of: Callable[[int], Individual]) -> dict[int, Individual]:
    """Return the pinned designs by their places in the next generation, and pin those places."""
    kept = {place: entry_of(pin) for place, pin in places_of_pins(run).items()}
    run.pins = sorted(kept)
    return kept


def breed_from(run: Run, picks: Picks, operator: str | None = None) -> None:
    """Append children of the picks. The caller holds the run's lock, and saves it."""
    source = generation_row(run, run.generation).unpack()
    kept = _keep_pins(run, lambda pin: carried_over(source, pin))
    _append(
        run,
        lambda breeder: breeder.children(source, picks, run.change, kept),
        operator,
        origin=Origin.PICKS,
        source=source.number,
        picks=dict(picks),
    )
    _note_favourite(run, source.number, picks)


def _note_favourite(run: Run, generation: int, picks: Picks) -> None:
    """With no fitness, let the latest favourite count as the best design."""
    if not run.has_fitness:
        run.best_generation = generation
        run.best_index = max(picks, key=lambda index: picks[index])


def _follow_taste(run: Run, picks: Picks, generations: int) -> None:
    """Queue a locked run for a worker to learn its taste, and breed so many generations."""
    control.require_plugin(run)
    run.wait_at = run.generation + generations
    quotas.check_size(generations=run.wait_at)
    run.search_state = run.search_state | {TASTE_FROM: run.generation}
    run.state = State.QUEUED
    run.message = ""
    _note_favourite(run, run.generation, picks)


def _launch(run: Run, picks: Picks, machine: int | Literal["on"]) -> None:
    """Append a full population made from the picks, and queue the run for the machine."""
    control.require_fitness(run)
    source = generation_row(run, run.generation).unpack()
    _append(
        run,
        lambda breeder: breeder.population(source, picks),
        origin=Origin.LAUNCH,
        source=source.number,
        picks=dict(picks),
    )
    if machine == "on":
        control.reset_end_conditions(run)
    else:
        run.wait_at = source.number + machine
        quotas.check_size(generations=run.wait_at)
    run.state = State.QUEUED
    run.pins = []


@with_rehearsals
def breed(
    run: Run,
    generation: int,
    change: float | None = None,
    machine: int | Literal["on"] | None = None,
    operator: str | None = None,
    follow: Literal["fitness", "taste"] | None = None,
) -> None:
    """Close the round in `generation`, and breed the next one from its votes.

    With `machine`, the machine goes on from there: for so many generations, or "on" to the end.
    It follows the fitness, unless it is told to `follow` the taste that all picks so far show.
    """
    if follow and machine is None:
        raise SettingsError({"follow": "needs machine, the number of generations to breed"})
    if follow == "taste" and machine == "on":
        cause = "should be a number of generations to follow taste, which has no end; got on"
        raise SettingsError({"machine": cause})
    with locked_round(run, generation):
        picks = dict(sorted(tally(run, generation).items()))
        if not picks:
            raise SettingsError({"designs": "nobody has picked a design to breed from"})
        if change is not None:
            run.change = change
        run.stop_following_taste()
        if machine is None:
            breed_from(run, picks, operator)
        elif operator:
            raise SettingsError({"operator": "cannot be given with machine, which uses them all"})
        elif follow == "taste":
            _follow_taste(run, picks, int(machine))
        else:
            _launch(run, picks, machine)
        control.save_and_revoke_lease(run)


def _reroll_by_taste(
    run: Run, row: StoredGeneration, kept: dict[int, Individual], history: dict[str, Any]
) -> None:
    """Append other children of a generation's parents, chosen by the room's taste."""
    source = generation_row(run, row.source or 0).unpack()
    picks = {int(index): votes for index, votes in row.picks.items()}

    def new_breeder(config: RunConfig, seed: int, number: int, cache: MeasureCache) -> TasteBreeder:
        taste = taste_of(run, up_to=previous_round(row) or 0)
        return TasteBreeder(config, seed, number, taste, run.change, cache)

    _append_by(
        run, new_breeder, lambda each: each.other_children(source, picks, kept), None, history
    )


@with_rehearsals
def reroll(run: Run, generation: int, change: float | None) -> None:
    """Append other children of the same picks, or other random designs if there were none."""
    with locked_round(run, generation):
        row = original_of(generation_row(run, generation))
        if not can_reroll(row):
            raise ConflictError("Only a generation that was bred by eye can be re-rolled.")
        if change is not None:
            run.change = change
        current = row.unpack()
        kept = _keep_pins(run, lambda pin: kept_as_it_is(current, pin))
        history: dict[str, Any] = {"origin": row.origin, "source": row.source, "picks": row.picks}
        if row.source is None:
            _append(run, lambda breeder: breeder.first(kept), **history)
        elif row.origin == Origin.TASTE:
            _reroll_by_taste(run, row, kept, history)
        else:
            source = generation_row(run, row.source).unpack()
            picks = {int(index): votes for index, votes in row.picks.items()}
            _append(
                run,
                lambda breeder: breeder.children(source, picks, run.change, kept),
                row.operator,
                **history,
            )
        control.save_and_revoke_lease(run)


def return_to(run: Run, generation: int, to: int) -> None:
    """Open an earlier generation for picking again, as a copy. Forward leads to the one left."""
    with locked_round(run, generation):
        if not 0 <= to < generation:
            raise SettingsError(
                {"to": f"should be an earlier generation than {generation}; got {to}"}
            )
        target = generation_row(run, to)
        is_going_forward = generation_row(run, generation).forward_to == to
        forward_to = target.forward_to if is_going_forward else generation
        earlier = target.unpack()
        copy = earlier.copied(generation + 1, list(range(len(earlier))), as_parents=True)
        _append(run, lambda _: copy, origin=Origin.RETURN, source=to, forward_to=forward_to)
        run.pins = []
        control.save_and_revoke_lease(run)

"""Generations that people make: by breeding, re-rolling or going back. Each is appended.

They are made at once, in the process that was asked, inside the transaction that locks the run.
So a round closes exactly once, with exactly the votes that were acknowledged, and needs no worker.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from time import perf_counter
from typing import Any, Literal

from evolution import ProblemError, SettingsError
from evolution.search.generation import Generation
from evolution.search.interactive.base import (
    Breeder,
    Individual,
    Picks,
    carried_over,
    kept_as_it_is,
)
from evolution.search.interactive.breeders import breeder_for, with_only
from evolution.warming import warm_up
from server.actions import control, quotas
from server.actions.changes import mark_changed
from server.actions.measure_caches import measure_cache_of
from server.actions.rehearsals import rehearse, with_rehearsals
from server.errors import ConflictError
from server.rooms.queries import tally
from server.runs.models import Origin, Run, State, StoredGeneration
from server.runs.queries import can_reroll, generation_row, original_of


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
    """Store what `make` returns as a locked run's next generation, and advance its progress.

    `history` holds the fields of `StoredGeneration` that say where it came from.
    """
    control.require_plugin(run)
    quotas.check_storage(run.project.owner_id)
    started = perf_counter()
    config = with_only(run.config(), operator)
    number = run.generation + 1

    def bred() -> tuple[Generation, Breeder]:
        with measure_cache_of(run) as cache:
            breeder = breeder_for(config, run.seed, number, cache)
            return make(breeder), breeder

    if config.problem.is_costly and history["origin"] != Origin.RETURN:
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


def _keep_pins(run: Run, entry_of: Callable[[int], Individual]) -> dict[int, Individual]:
    """Return the pinned designs by their places in the next generation, and pin those places.

    A pin keeps its place, unless it comes from a machine's larger generation and lies beyond the
    end. It then takes the first free one.
    """
    size = run.config().choices
    free_places = (place for place in range(size) if place not in run.pins)
    kept = {}
    for pin in run.pins:
        place = pin if pin < size else next(free_places)
        kept[place] = entry_of(pin)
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
    if not run.problem().formula:  # With no fitness, the latest favourite counts as the best.
        run.best_generation = source.number
        run.best_index = max(picks, key=lambda index: picks[index])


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
) -> None:
    """Close the round in `generation`, and breed the next one from its votes.

    With `machine`, the machine goes on from there: for so many generations, or "on" to the end.
    """
    with locked_round(run, generation):
        picks = dict(sorted(tally(run, generation).items()))
        if not picks:
            raise SettingsError({"designs": "nobody has picked a design to breed from"})
        if change is not None:
            run.change = change
        if machine is None:
            breed_from(run, picks, operator)
        elif operator:
            raise SettingsError({"operator": "cannot be given with machine, which uses them all"})
        else:
            _launch(run, picks, machine)
        control.save_and_revoke_lease(run)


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

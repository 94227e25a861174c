"""Generations that people make: by breeding, re-rolling or going back. Each is appended.

They are made at once, in the process that was asked, inside the transaction that locks the run.
So a round closes exactly once, with exactly the votes that were acknowledged, and needs no worker.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from time import perf_counter
from typing import Any, Literal

from evolution import SettingsError
from evolution.search.by_eye import ByEye, Entry, Picks, carried_over, kept_as_it_is
from evolution.search.generation import Generation
from evolution.search.mating import maker_for, with_only
from evolution.warming import warm_up
from server.actions import control, quotas
from server.errors import ConflictError
from server.rooms.queries import tally
from server.runs.models import Origin, Run, State, StoredGeneration
from server.runs.queries import can_reroll, generation_row, original_of


@contextmanager
def locked_round(run: Run, generation: int) -> Iterator[None]:
    """Lock a run that waits for people in this generation, or refuse with 409."""
    warm_up(run.preset)  # Compiling must never happen while the database is locked.
    with control.locked(run):
        if run.generation != generation:
            why = "has closed" if generation < run.generation else "has not begun"
            raise ConflictError(f"That round {why}; the run is at generation {run.generation}.")
        if run.state != State.WAITING:
            raise ConflictError(f"This run is {run.state}, not waiting for picks.")
        yield


def _append(
    run: Run, make: Callable[[ByEye], Generation], operator: str | None = None, **history: Any
) -> None:
    quotas.check_storage(run.project.owner_id)
    started = perf_counter()
    maker = maker_for(with_only(run.plan(), operator), run.seed, run.generation + 1)
    generation = make(maker)
    row = StoredGeneration.of(run.id, generation, operator=operator or "", **history)
    row.save()
    run.stored_bytes += len(row.data)
    progress = run.progress.after(generation, maker.commands, perf_counter() - started)
    for name, value in asdict(progress).items():
        setattr(run, name, value)
    run.deadline, run.message = None, ""


def _keep_pins(run: Run, entry_of: Callable[[int], Entry]) -> dict[int, Entry]:
    """A pin from a machine's large generation takes a free place."""
    slate = run.plan().slate
    free = (place for place in range(slate) if place not in run.pins)
    kept = {(pin if pin < slate else next(free)): entry_of(pin) for pin in run.pins}
    run.pins = sorted(kept)
    return kept


def breed_from(run: Run, picks: Picks, operator: str | None = None) -> None:
    """Append children of the picks. The caller holds the run's lock, and saves it."""
    source = generation_row(run, run.generation).unpack()
    kept = _keep_pins(run, lambda pin: carried_over(source, pin))
    history = {"origin": Origin.PICKS, "source": source.number, "picks": dict(picks)}
    _append(run, lambda maker: maker.children(source, picks, run.change, kept), operator, **history)
    if not run.problem().formula:  # With no fitness, the latest favourite stands for the run.
        run.best_generation, run.best_index = source.number, max(picks, key=picks.__getitem__)


def _launch(run: Run, picks: Picks, machine: int | Literal["on"]) -> None:
    control.require_fitness(run)
    source = generation_row(run, run.generation).unpack()
    history: dict[str, Any] = {
        "origin": Origin.LAUNCH,
        "source": source.number,
        "picks": dict(picks),
    }
    _append(run, lambda maker: maker.population(source, picks), **history)
    if machine == "on":
        control.reset_end_conditions(run)
    else:
        run.wait_at = source.number + machine
        quotas.check_size(generations=run.wait_at)
    run.state, run.pins = State.QUEUED, []


def breed(
    run: Run,
    generation: int,
    change: float | None = None,
    machine: int | Literal["on"] | None = None,
    operator: str | None = None,
) -> None:
    with locked_round(run, generation):
        if not (picks := dict(sorted(tally(run, generation).items()))):
            raise SettingsError({"designs": "nobody has picked a design to breed from"})
        run.change = run.change if change is None else change
        if machine is None:
            breed_from(run, picks, operator)
        elif operator:
            raise SettingsError({"operator": "cannot be given with machine, which uses them all"})
        else:
            _launch(run, picks, machine)
        control.save_and_revoke_lease(run)


def reroll(run: Run, generation: int, change: float | None) -> None:
    """Other children of the same picks, or other random designs."""
    with locked_round(run, generation):
        row = original_of(generation_row(run, generation))
        if not can_reroll(row):
            raise ConflictError("Only a generation that was bred by eye can be re-rolled.")
        run.change = run.change if change is None else change
        current = row.unpack()
        kept = _keep_pins(run, lambda pin: kept_as_it_is(current, pin))
        history: dict[str, Any] = {"origin": row.origin, "source": row.source, "picks": row.picks}
        if row.source is None:
            _append(run, lambda maker: maker.first(kept), **history)
        else:
            source = generation_row(run, row.source).unpack()
            picks = {int(index): votes for index, votes in row.picks.items()}
            _append(
                run,
                lambda maker: maker.children(source, picks, run.change, kept),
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
        forward_to = (
            target.forward_to if generation_row(run, generation).forward_to == to else generation
        )
        earlier = target.unpack()
        copy = earlier.copied(generation + 1, list(range(len(earlier))), as_parents=True)
        _append(run, lambda _: copy, origin=Origin.RETURN, source=to, forward_to=forward_to)
        run.pins = []
        control.save_and_revoke_lease(run)

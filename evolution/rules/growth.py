"""Growing genomes into forms within limits."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evolution.geometry.form import CELL_COLUMNS, HIGH, LOW, Forms
from evolution.geometry.lattices import LATTICES
from evolution.geometry.packing import unpack
from evolution.kernels import Array, helper, kernel, take_next
from evolution.rules import filling, linker, paths, turtle
from evolution.rules.batches import RuleBatch
from evolution.rules.limits import FITS, MAX_STEPS, PAST_CELLS, REVOKING_WORK, Limits

OUTCOME = np.dtype(
    [
        ("rewrites", "i4"),  # How many the form was grown with.
        ("commands", "i4"),  # The form's own.
        ("executed", "i8"),  # Commands in all attempts, revoked ones too.
        ("broken", "u1"),  # The last limit that an attempt broke, or FITS.
        ("fits", "?"),  # If not, the form is empty.
    ],
    align=True,
)

_ARITHMETIC = {"real": turtle.REAL, "integer": turtle.INTEGER, "ceiling": turtle.CEILING}
_NO_SITE = (2 * MAX_STEPS + 1,) * 3
_BATCH_CELLS = 250_000


def new_claim_counter() -> Array:
    return np.zeros(1, np.intp)


class _Workspace(NamedTuple):
    turtle: turtle.Turtle
    visited: filling.Visited


@helper
def _attempt(
    world: turtle.World,
    space: _Workspace,
    program: linker.Program,
    genome: Array,
    used: Array,
    rewrites: int,
    box: Array,
    cells: Array,
) -> tuple[turtle.Walk, int, int]:
    """Grow with so many rewrites. Return the walk, how the attempt ended and the cells filled."""
    for place in range(len(used)):
        used[place] = False
    walk = turtle.walk(world, space.turtle, program, genome, used, rewrites)
    if walk.status != FITS:
        return walk, walk.status, 0
    for axis in range(3):
        box[LOW, axis], box[HIGH, axis] = unpack(walk.low)[axis], unpack(walk.high)[axis]
    strokes = space.turtle.strokes[: walk.strokes]
    if world.traces:
        return walk, FITS, paths.list_segments(world.steps, strokes, cells)
    count = filling.fill(world.steps, strokes, walk.steps, box, space.visited, cells)
    return (walk, FITS, count) if count > 0 else (walk, PAST_CELLS, 0)


@helper
def _grow(
    world: turtle.World,
    space: _Workspace,
    program: linker.Program,
    genome: Array,
    used: Array,
    outcome: Array,
    box: Array,
    cells: Array,
) -> int:
    """Grow with as many of the outcome's rewrites as fit, and return the count of cells."""
    rewrites = most = int(np.int64(outcome["rewrites"]))
    known_to_fit, work = -1, 0
    while True:
        walk, status, count = _attempt(world, space, program, genome, used, rewrites, box, cells)
        outcome["executed"] += walk.commands
        work += walk.commands + walk.calls + (walk.steps if walk.status == FITS else 0)
        if status == FITS:
            known_to_fit = rewrites
            if rewrites == most:
                outcome["fits"], outcome["rewrites"], outcome["commands"] = (
                    True,
                    most,
                    walk.commands,
                )
                return count
        else:
            outcome["broken"], most = status, walk.deepest - 1
            if most < 0 or not world.revokes:
                return 0
        # Fewer rewrites can make a larger form, so bisection is only a last resort.
        # It leans low, because an attempt that fits is cheaper than one that runs into a cap.
        between = min(known_to_fit + (most - known_to_fit + 2) // 3, 2 * known_to_fit + 3)
        rewrites = most if work < REVOKING_WORK else between


@kernel
def _grow_until_full(
    world: turtle.World,
    space: _Workspace,
    program: linker.Program,
    genomes: Array,
    rewrites: Array,
    used: Array,
    turns: Array,
    first: int,
    step: int,
    outcomes: Array,
    boxes: Array,
    cells: Array,
    cell_offsets: Array,
) -> int:
    """Take genomes for as long as `cells` has room for the largest form, and return how many."""
    for done in range(len(outcomes)):
        start, outcome = cell_offsets[done], outcomes[done]
        if start + world.max_cells > len(cells) or take_next(turns) >= len(genomes):
            return done
        index = first + done * step
        if done == 0 or linker.is_nearly_full(program):
            linker.forget(program)
        room, outcome["rewrites"] = cells[start : start + world.max_cells], rewrites[index]
        count = _grow(
            world, space, program, genomes[index], used[index], outcome, boxes[done], room
        )
        cell_offsets[done + 1], rewrites[index] = start + count, outcome["rewrites"]
    return len(outcomes)


@dataclass(frozen=True, eq=False)
class Grown:
    """Some consecutive genomes' forms, and an `OUTCOME` for each."""

    forms: Forms
    outcomes: Array


class Grower:
    """Grows genomes in buffers that it reuses, so each thread needs its own."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._site = limits.site or _NO_SITE
        self._max_cells = min(limits.max_cells, self._site[0] * self._site[1] * self._site[2])
        self._cells = np.empty((0, CELL_COLUMNS), np.int32)
        self._linker = linker.Linker()
        self._space = _Workspace(
            turtle.new_turtle(limits.max_commands), filling.new_visited(self._max_cells)
        )

    def grow(self, genomes: RuleBatch) -> Iterator[Grown]:
        """Yield the forms in order, in batches that are only valid until the next is asked for.

        The rewrites that fitted and the rules that were used are written back into the genomes.
        """
        return self._grow_batches(genomes)

    def grow_from_end(self, genomes: RuleBatch, turns: Array, step: int) -> Iterator[Grown]:
        """As `grow`, from one end (`step` is 1 or -1), until it meets a thread with the same
        `turns` that comes from the other."""
        return self._grow_batches(genomes, turns=turns, step=step)

    def trace(self, genomes: RuleBatch) -> Iterator[Grown]:
        """As `grow`, but each form's rows are the segments of its path, and no cell is filled."""
        return self._grow_batches(genomes, traces=True)

    @cached_property
    def spare(self) -> "Grower":
        """A second grower with the same limits, for growing while this one's forms are in use."""
        return Grower(self._limits)

    def _grow_batches(
        self, genomes: RuleBatch, traces: bool = False, turns: Array | None = None, step: int = 1
    ) -> Iterator[Grown]:
        world, program = self._world(genomes, traces), self._linker.program_for(genomes)
        if world.max_cells + _BATCH_CELLS > len(self._cells):
            self._cells = np.empty((world.max_cells + _BATCH_CELLS, CELL_COLUMNS), np.int32)
        rows = genomes.rules, genomes.rewrites, genomes.used
        turns, first = (
            new_claim_counter() if turns is None else turns,
            0 if step > 0 else len(genomes) - 1,
        )
        while (count := len(genomes) - int(turns[0])) > 0:
            outcomes, boxes = np.zeros(count, OUTCOME), np.zeros((count, 2, 3), np.int32)
            ends = np.zeros(count + 1, np.int64)
            done = _grow_until_full(
                world,
                self._space,
                program,
                *rows,
                turns,
                first,
                step,
                outcomes,
                boxes,
                self._cells,
                ends,
            )
            if done:
                forms = Forms(genomes.lattice, self._cells, ends[: done + 1], boxes[:done])
                yield Grown(forms, outcomes[:done])
                first += done * step

    def _world(self, genomes: RuleBatch, traces: bool) -> turtle.World:
        lattice, limits = LATTICES[genomes.lattice], self._limits
        return turtle.World(
            lattice.steps,
            lattice.turns,
            _ARITHMETIC[genomes.arithmetic],
            limits.max_commands,
            limits.max_calls,
            limits.max_commands + 1 if traces else self._max_cells,
            self._site,
            clips=limits.overflow == "clip" and limits.site is not None,
            revokes=limits.overflow != "reject",
            traces=traces,
        )

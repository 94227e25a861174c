"""Growing genomes into forms within limits."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, Int32Array, Int64Array, IntArray, Record, RecordArray
from evolution.geometry.form import CELL_COLUMNS, HIGH, LOW, Forms
from evolution.geometry.lattices import LATTICES
from evolution.geometry.packing import unpack
from evolution.kernels import as_int64, helper, inlined, kernel, take_next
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
_SPARE_CELLS = 250_000  # Beyond the largest form, so that many are grown in one call of the kernel.


def new_claim_counter() -> IntArray:
    """Return a count, of shape (1,), of the genomes that threads have claimed from one batch."""
    return np.zeros(1, np.intp)


class _Workspace(NamedTuple):
    """What growing any genome of a batch needs."""

    config: turtle.GrowthConfig
    program: linker.Program
    turtle: turtle.Turtle
    visited: filling.Visited


class _Output(NamedTuple):
    """Where the kernel writes forms, in the order in which it grows them."""

    outcomes: RecordArray  # (forms,) of OUTCOME, all zero at first.
    boxes: Int32Array  # (forms, 2, 3)
    cells: Int32Array  # (capacity, CELL_COLUMNS)
    cell_offsets: Int64Array  # (forms + 1,): where each form's cells begin.


@helper
def _attempt(
    workspace: _Workspace,
    genome: Int32Array,
    used: BoolArray,
    rewrites: int,
    box: Int32Array,
    cells: Int32Array,
) -> tuple[turtle.Walk, int, int]:
    """Grow a genome with exactly so many rewrites, into `box` and `cells`.

    Return the walk, FITS or the limit that was broken, and the count of cells.
    """
    config = workspace.config
    for place in range(len(used)):
        used[place] = False
    walk = turtle.walk(config, workspace.turtle, workspace.program, genome, used, rewrites)
    if walk.status != FITS:
        return walk, walk.status, 0

    for axis in range(3):
        box[LOW, axis] = unpack(walk.low)[axis]
        box[HIGH, axis] = unpack(walk.high)[axis]
    strokes = workspace.turtle.strokes[: walk.strokes]
    if config.traces:
        return walk, FITS, paths.list_segments(config.step_vectors, strokes, cells)
    kept = filling.drop_retraced(config.step_vectors, strokes, walk.steps, box, workspace.visited)
    strokes = strokes[:kept]
    count = filling.fill(config.step_vectors, strokes, walk.steps, box, workspace.visited, cells)
    if count == filling.TOO_MANY_CELLS:
        return walk, PAST_CELLS, 0
    return walk, FITS, count


@inlined
def _work_of(walk: turtle.Walk) -> int:
    """Return what an attempt cost. Steps cost something only if their cells were filled."""
    filled_steps = walk.steps if walk.status == FITS else 0
    return walk.commands + walk.calls + filled_steps


@inlined
def _bisect(known_to_fit: int, most: int) -> int:
    """Return a count of rewrites above `known_to_fit`, up to `most`.

    It leans low, because an attempt that fits is cheaper than one that runs into a limit.
    """
    a_third_up = known_to_fit + (most - known_to_fit + 2) // 3
    about_double = 2 * known_to_fit + 3
    return min(a_third_up, about_double)


@helper
def _grow(
    workspace: _Workspace,
    genome: Int32Array,
    used: BoolArray,
    outcome: Record,
    box: Int32Array,
    cells: Int32Array,
) -> int:
    """Grow a genome with as many rewrites as fit, fill in its outcome, and count its cells.

    `outcome["rewrites"]` comes in as the most to try. The count is 0 if no form fits.
    """
    most = as_int64(outcome["rewrites"])  # The most rewrites that may still fit.
    known_to_fit = -1
    rewrites = most
    work = 0
    while True:
        walk, status, cell_count = _attempt(workspace, genome, used, rewrites, box, cells)
        outcome["executed"] += walk.commands
        work += _work_of(walk)

        if status != FITS:
            outcome["broken"] = status
            most = walk.deepest - 1
            if most < 0 or not workspace.config.revokes:
                return 0
        elif rewrites < most:
            known_to_fit = rewrites
        else:
            outcome["fits"] = True
            outcome["rewrites"] = rewrites
            outcome["commands"] = walk.commands
            return cell_count

        # Fewer rewrites can make a larger form, so bisection is only a last resort.
        rewrites = most if work < REVOKING_WORK else _bisect(known_to_fit, most)


@kernel
def _grow_until_full(
    workspace: _Workspace,
    rules: Int32Array,
    rewrites: Int32Array,
    used: BoolArray,
    claims: IntArray,
    first: int,
    direction: int,
    output: _Output,
) -> int:
    """Grow genomes until the output is full or all are claimed, and return how many it grew.

    `rules`, `rewrites` and `used` are a `RuleBatch`'s. Genomes are taken from the index `first`
    on, in `direction` (1 or -1), and each is first counted in `claims`.
    """
    max_cells = workspace.config.max_cells
    for done in range(len(output.outcomes)):
        cells_start = output.cell_offsets[done]
        # This comes before the claim, because no other thread will grow a claimed genome.
        if cells_start + max_cells > len(output.cells):
            return done
        if take_next(claims) >= len(rules):
            return done
        if done == 0 or linker.is_nearly_full(workspace.program):
            linker.unlink_all(workspace.program)

        index = first + done * direction
        outcome = output.outcomes[done]
        outcome["rewrites"] = rewrites[index]
        box = output.boxes[done]
        cells = output.cells[cells_start : cells_start + max_cells]
        cell_count = _grow(workspace, rules[index], used[index], outcome, box, cells)

        output.cell_offsets[done + 1] = cells_start + cell_count
        rewrites[index] = outcome["rewrites"]
    return len(output.outcomes)


@dataclass(frozen=True, eq=False)
class Grown:
    """Some consecutive genomes' forms, and an `OUTCOME` for each."""

    forms: Forms
    outcomes: RecordArray  # (forms,)


class Grower:
    """Grows genomes in buffers that it reuses, so each thread needs its own."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._site = limits.site or _NO_SITE
        self._max_cells = min(limits.max_cells, self._site[0] * self._site[1] * self._site[2])
        self._cells = np.empty((0, CELL_COLUMNS), np.int32)
        self._linker = linker.Linker()
        self._turtle = turtle.new_turtle(limits.max_commands)
        self._visited = filling.new_visited(self._max_cells)

    def grow(self, batch: RuleBatch) -> Iterator[Grown]:
        """Yield the forms in order, in groups that are only valid until the next is asked for.

        The rewrites that fitted and the rules that were used are written back into the batch.
        """
        return self._grow_in_groups(batch, new_claim_counter())

    def grow_from_end(self, batch: RuleBatch, claims: IntArray, direction: int) -> Iterator[Grown]:
        """Grow as `grow` does, from the first genome (`direction` 1) or from the last (-1).

        It stops where it meets a thread that comes from the other end with the same `claims`.
        """
        return self._grow_in_groups(batch, claims, direction)

    def trace(self, batch: RuleBatch) -> Iterator[Grown]:
        """Grow as `grow` does, but give each form's path as rows of segments, and fill no cell."""
        return self._grow_in_groups(batch, new_claim_counter(), traces=True)

    @cached_property
    def spare(self) -> "Grower":
        """A second grower with the same limits, for growing while this one's forms are in use."""
        return Grower(self.limits)

    def _grow_in_groups(
        self, batch: RuleBatch, claims: IntArray, direction: int = 1, traces: bool = False
    ) -> Iterator[Grown]:
        """Yield as many forms at a time as the buffer of cells holds."""
        config = self._config_for(batch, traces)
        program = self._linker.program_for(batch)
        workspace = _Workspace(config, program, self._turtle, self._visited)
        first = 0 if direction > 0 else len(batch) - 1
        while True:
            unclaimed = len(batch) - int(claims[0])
            if unclaimed <= 0:
                return
            output = self._new_output(unclaimed, config.max_cells)
            done = _grow_until_full(
                workspace, batch.rules, batch.rewrites, batch.used, claims, first, direction, output
            )
            if done:
                cell_offsets = output.cell_offsets[: done + 1]
                forms = Forms(batch.lattice, output.cells, cell_offsets, output.boxes[:done])
                yield Grown(forms, output.outcomes[:done])
                first += done * direction

    def _new_output(self, max_forms: int, max_cells: int) -> _Output:
        """Return an empty output, which reuses the grower's buffer of cells."""
        capacity = max_cells + _SPARE_CELLS
        if capacity > len(self._cells):
            self._cells = np.empty((capacity, CELL_COLUMNS), np.int32)
        return _Output(
            outcomes=np.zeros(max_forms, OUTCOME),
            boxes=np.zeros((max_forms, 2, 3), np.int32),
            cells=self._cells,
            cell_offsets=np.zeros(max_forms + 1, np.int64),
        )

    def _config_for(self, batch: RuleBatch, traces: bool) -> turtle.GrowthConfig:
        lattice = LATTICES[batch.lattice]
        limits = self.limits
        return turtle.GrowthConfig(
            step_vectors=lattice.steps,
            arithmetic=_ARITHMETIC[batch.arithmetic],
            max_commands=limits.max_commands,
            max_calls=limits.max_calls,
            # A path has a segment for the origin, and at most one for each command.
            max_cells=limits.max_commands + 1 if traces else self._max_cells,
            site=self._site,
            clips=limits.overflow == "clip" and limits.site is not None,
            revokes=limits.overflow != "reject",
            traces=traces,
        )

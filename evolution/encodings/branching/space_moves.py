"""Mutations that add a random cluster of cells to a space, or take one from it.

They know where the enclosure's walls stand, but not which side of them is inside.
"""

from collections.abc import Callable
from functools import lru_cache
from random import Random
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray
from evolution.encodings.branching.cell_grid import LARGEST_GRID, MARGIN, CellGrid, random_place
from evolution.encodings.branching.redrawing import SPACE_BALL, balls_of, moves_on, redrawn
from evolution.encodings.branching.trees import Chromosome, Tree
from evolution.geometry.lattices import LatticeName

_LEAST_LIMIT = 4  # In cells: even the smallest space may change by so many.


class _Partners(NamedTuple):
    """A pair's cells, as masks."""

    grid: CellGrid
    space: BoolArray
    walls: BoolArray
    free: BoolArray  # No wall, and far enough from the grid's edge for the space to take.


@lru_cache(maxsize=8)
def _partners_of(
    space: Chromosome, enclosure: Chromosome, lattice: LatticeName
) -> _Partners | None:
    own = balls_of(space, lattice)
    others = balls_of(enclosure, lattice)
    if own is None or others is None:
        return None
    cells = np.concatenate([own.cells, others.cells])
    grid = CellGrid(lattice, cells.min(axis=0), cells.max(axis=0))
    if grid.size > LARGEST_GRID:
        return None
    walls = moves_on(grid, others) != SPACE_BALL
    levels = grid.normals @ cells.T
    reach = MARGIN - 1
    in_reach = grid.box(levels.min(axis=1) - reach, levels.max(axis=1) + reach)
    return _Partners(grid, grid.mask(grid.places(own.cells)), walls, in_reach & ~walls)


def _cluster_size(space: BoolArray, random: Random) -> int:
    """Return a count of cells up to the space's own, with every order of magnitude as likely."""
    limit = max(int(np.count_nonzero(space)), _LEAST_LIMIT)
    return round(float(limit ** random.random()))


def _on_walls_or_not(cells: BoolArray, walls: BoolArray, random: Random) -> BoolArray:
    """Return those of the cells that lie on walls, or else the others, whichever there are."""
    parts = [part for part in (cells & walls, cells & ~walls) if part.any()]
    return random.choice(parts) if parts else cells


def _spread_space(partners: _Partners, random: Random) -> BoolArray:
    """Add a cell beside the space, which may be a wall's, and free cells that connect to it."""
    grid, space, walls, free = partners
    beside = grid.with_neighbours(space) & ~space
    start = random_place(_on_walls_or_not(beside, walls, random), random)
    assert start is not None
    return space | grid.mask(grid.cluster(start, free & ~space, _cluster_size(space, random)))


def _shrink_space(partners: _Partners, random: Random) -> BoolArray:
    """Take away connected cells that all lie on walls, or of which none does."""
    grid, space, walls, _ = partners
    candidates = _on_walls_or_not(space & ~grid.mask([grid.origin]), walls, random)
    start = random_place(candidates, random)
    if start is None:
        return space
    return space & ~grid.mask(grid.cluster(start, candidates, _cluster_size(space, random)))


SPACE_MOVES: dict[str, Callable[[_Partners, Random], BoolArray]] = {
    "spread_space": _spread_space,
    "shrink_space": _shrink_space,
}


def with_space_changed(
    move: str,
    space: Chromosome,
    enclosure: Chromosome,
    allowed_turns: bytes,
    lattice: LatticeName,
    random: Random,
) -> Tree | None:
    """Return a tree that draws, in one rewrite, the space after one of `SPACE_MOVES`.

    Cells that no longer connect to the origin are lost. Return None if the pair is too large.
    """
    partners = _partners_of(space, enclosure, lattice)
    if partners is None:
        return None
    changed = SPACE_MOVES[move](partners, random)
    return redrawn(partners.grid, changed, partners.grid.mask([]), allowed_turns)

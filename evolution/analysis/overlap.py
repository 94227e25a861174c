"""How much two designs overlap: the cells in both over the cells in either."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray
from evolution.geometry.form import KIND, SPACE, Form, X, Y, Z
from evolution.geometry.lattices import LATTICES, centres

# Designs that overlap by more are the same idea.
MOST_OVERLAP = 0.6

# Designs look alike if this share of each one's cells touches the other.
_NEAR_SHARE = 0.85

# By a form's dimensions: the blocks along its longest side, when it is drawn coarsely.
_BLOCKS_A_SIDE = {2: 40, 3: 28}
# A cell is drawn this many blocks beyond its own, so that thin members a cell apart overlap.
_THICKENING = 2


class Silhouette(NamedTuple):
    """The cells or blocks by which a design is compared, as the bits of an integer.

    The first pose is the design as it is. Any others are turned or mirrored copies, which count
    as the same design.
    """

    poses: tuple[int, ...]
    surroundings: int = 0  # For exact cells: those and all that touch them.
    # A design that overlaps it by more than the first looks alike, and by the second is the same.
    alike_overlap: float = MOST_OVERLAP
    most_overlap: float = MOST_OVERLAP


def as_bits(grid: BoolArray) -> int:
    return int.from_bytes(np.packbits(grid).tobytes())


def _jaccard(one: int, other: int) -> float:
    return (one & other).bit_count() / (one | other).bit_count() if one or other else 1.0


def overlap(one: Silhouette, other: Silhouette) -> float:
    """Return how much two designs of one problem overlap in the closest pose, from 0 to 1."""
    return max(_jaccard(one.poses[0], pose) for pose in other.poses)


def _share_near(one: Silhouette, other: Silhouette) -> float:
    return (one.poses[0] & other.surroundings).bit_count() / max(one.poses[0].bit_count(), 1)


def overlap_much(one: Silhouette, other: Silhouette) -> bool:
    return overlap(one, other) > one.most_overlap


def look_alike(one: Silhouette, other: Silhouette) -> bool:
    """Whether two designs overlap much, or have the same thin members only a cell apart."""
    is_near = min(_share_near(one, other), _share_near(other, one)) >= _NEAR_SHARE
    return is_near or overlap(one, other) > one.alike_overlap


def grid_silhouette(solid: BoolArray) -> Silhouette:
    """Return the cells of a design that has a place of its own on a grid."""
    surroundings = solid.copy()
    _thicken(surroundings, 1)
    return Silhouette((as_bits(solid),), as_bits(surroundings))


def exact_silhouette(form: Form) -> Silhouette:
    """Return the cells of a form that has `cuts`, each in its own place among them."""
    assert form.cuts is not None
    grid = np.zeros([len(cuts) for cuts in form.cuts], bool)
    grid[tuple(form.cells[:, : grid.ndim].T)] = True
    return Silhouette((as_bits(grid),))


def coarse_silhouette(form: Form) -> Silhouette:
    """Return a form drawn with a broad brush, wherever it lies and however large it is.

    Its poses are its mirror images and quarter turns. A solid form stays upright in all of them.
    The space that a form encloses is left out, since its walls say more.
    """
    is_built = form.cells[:, KIND] != SPACE
    cells = form.cells[is_built] if is_built.any() and not is_built.all() else form.cells
    if not len(cells):
        return Silhouette((0,))
    dimensions = LATTICES[form.lattice].dimensions
    points = np.ascontiguousarray(centres(form.lattice, cells).T[:dimensions])
    low = points.min(axis=1, keepdims=True)
    high = points.max(axis=1, keepdims=True)
    blocks_a_cell = _BLOCKS_A_SIDE[dimensions] / ((high - low).max() + 1)
    # Rounding about the middle block treats a form and its mirror image alike.
    middle = _BLOCKS_A_SIDE[dimensions] // 2 + _THICKENING
    blocks = middle + np.rint((points - (low + high) / 2) * blocks_a_cell).astype(np.intp)
    grid = np.zeros((2 * middle + 1,) * dimensions, bool)
    grid[tuple(blocks)] = True
    _thicken(grid, max(_THICKENING, round(blocks_a_cell / 2)))
    return Silhouette(_poses(grid, (X, Y) if dimensions == 2 else (X, Z)))


def _thicken(grid: BoolArray, reach: int) -> None:
    """Fill every block within `reach` of a filled one, along each axis in turn."""
    for axis in range(grid.ndim):
        layers = grid.swapaxes(0, axis)
        for _ in range(reach):
            layers[1:] |= layers[:-1]
            layers[:-1] |= layers[1:]


def _poses(grid: BoolArray, plane: tuple[int, int]) -> tuple[int, ...]:
    """Return a grid's distinct turns and mirror images in the plane of two axes, itself first."""
    turns = (grid, grid.swapaxes(*plane))
    mirrors = ((), plane[:1], plane[1:], plane)
    poses = (as_bits(np.flip(turned, axes)) for turned in turns for axes in mirrors)
    return tuple(dict.fromkeys(poses))

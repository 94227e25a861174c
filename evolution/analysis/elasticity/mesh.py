"""The mesh of a design: its cells, and the nodes at their corners."""

from typing import NamedTuple

import numpy as np

from evolution.analysis.elasticity.brick import CORNERS
from evolution.arrays import BoolArray, FloatArray, Int32Array, UInt8Array
from evolution.kernels import inlined, kernel

EMPTY = -1


class Mesh(NamedTuple):
    """Cells share a node only if faces link them around that corner, so an edge is no hinge."""

    cells: Int32Array  # (cells, 3): indices in the grid.
    corners: Int32Array  # (cells, 8): nodes, in the order of `CORNERS`.
    points: Int32Array  # (nodes, 3): corners of the grid. Several nodes may lie at one.
    numbers: Int32Array  # Each cell's row or EMPTY, on the grid with a border of one cell.


class System(NamedTuple):
    """The equations of a mesh, but for their loads."""

    corners: Int32Array  # As the mesh's.
    stiffness: FloatArray  # (24, 24): one cell's.
    shares: FloatArray  # (cells,): how much of that each cell has.
    held: BoolArray  # (nodes, 3)


def _leaders() -> UInt8Array:
    """Return, for the eight cells around a corner, the first that each is linked to by faces.

    The shape is (256, 8): a row for each set of solid cells, as bits.
    """
    leaders = np.tile(np.arange(8, dtype=np.uint8), (256, 1))
    is_solid = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(bool)
    for _ in range(len(CORNERS)):
        for axis_bit in (1, 2, 4):
            beside = np.arange(8) ^ axis_bit
            is_linked = is_solid & is_solid[:, beside]
            leaders = np.where(is_linked, np.minimum(leaders, leaders[:, beside]), leaders)
    return np.ascontiguousarray(leaders)


_LEADERS = _leaders()


@inlined
def _number_cells(solid: BoolArray, cells: Int32Array, numbers: Int32Array) -> None:
    count = 0
    for i in range(solid.shape[0]):
        for j in range(solid.shape[1]):
            for k in range(solid.shape[2]):
                if solid[i, j, k]:
                    cells[count, 0] = i
                    cells[count, 1] = j
                    cells[count, 2] = k
                    numbers[i + 1, j + 1, k + 1] = count
                    count += 1


@kernel
def _number(solid: BoolArray, mesh: Mesh, leaders: UInt8Array) -> int:
    """Fill the mesh, whose `numbers` are all EMPTY, and return the count of nodes."""
    cells, corners, points, numbers = mesh
    _number_cells(solid, cells, numbers)
    count = 0
    for cell in range(len(cells)):
        for corner in range(8):
            x = cells[cell, 0] + (corner >> 2)
            y = cells[cell, 1] + (corner >> 1 & 1)
            z = cells[cell, 2] + (corner & 1)
            around = 0
            for place in range(8):
                number = numbers[x + (place >> 2), y + (place >> 1 & 1), z + (place & 1)]
                around |= (number != EMPTY) << place

            # A cell lies opposite its corner, and a leader is numbered before its followers.
            leader = np.int64(leaders[around, 7 - corner])
            if leader == 7 - corner:
                corners[cell, corner] = count
                points[count, 0] = x
                points[count, 1] = y
                points[count, 2] = z
                count += 1
            else:
                number = numbers[x + (leader >> 2), y + (leader >> 1 & 1), z + (leader & 1)]
                corners[cell, corner] = corners[number, 7 - leader]
    return count


def mesh_of(solid: BoolArray) -> Mesh:
    """Return the mesh of the true cells of a grid. Cells are in the order of `np.nonzero`."""
    solid = np.ascontiguousarray(solid)
    count = np.count_nonzero(solid)
    mesh = Mesh(
        cells=np.empty((count, 3), np.int32),
        corners=np.empty((count, 8), np.int32),
        points=np.empty((8 * count, 3), np.int32),
        numbers=np.full([side + 2 for side in solid.shape], EMPTY, np.int32),
    )
    nodes = _number(solid, mesh, _LEADERS)
    return Mesh(mesh.cells, mesh.corners, mesh.points[:nodes], mesh.numbers)

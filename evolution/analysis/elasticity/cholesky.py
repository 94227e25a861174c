"""Solving for displacements directly, by multifrontal Cholesky (Duff and Reid 1983).

A front is symmetric, so only its upper triangle means anything. Its pivots' rows are assembled
where the factor keeps them, and the rest on a stack. A held freedom is a pivot of infinite
stiffness: its row of the factor is zero.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evolution.analysis.elasticity.dissection import Dissection
from evolution.analysis.elasticity.mesh import System
from evolution.analysis.elasticity.tiles import TILE_COLUMNS, padded, subtract_products
from evolution.arrays import BoolArray, FloatArray, Int32Array, Record
from evolution.kernels import helper, inlined, kernel

# A pivot below this share of one cell's stiffness has lost most of its digits to rounding.
_LEAST_PIVOT = 1e-11
_PIVOTS_IN_CACHE = 96

Places = NDArray[np.uint32]  # Unsigned, so that numba adds no test for a negative index.


class _Storage(NamedTuple):
    factor: FloatArray  # In place of each pivot, it holds the pivot's reciprocal.
    stacks: FloatArray  # (2, stack size)
    held: BoolArray  # (nodes, 3), by rank.
    places: Places  # (nodes,): by rank, a node's first column in the front at hand.
    columns: Places  # (freedoms,): for each freedom of a cell or an update, its column there.


@inlined
def _clear(numbers: FloatArray) -> None:
    for place in range(len(numbers)):
        numbers[place] = 0.0


@inlined
def _add_at(target: FloatArray, columns: Places, shift: int, source: FloatArray) -> None:
    """Add each entry of `source` at its column less `shift`."""
    for place in range(len(source)):
        target[np.uint64(columns[place]) - np.uint64(shift)] += source[place]


@inlined
def _add_row(
    front: Record, rows: FloatArray, update: FloatArray, columns: Places, source: FloatArray
) -> None:
    """Add a row into a front, from its diagonal on. `columns` ascend."""
    pivots = 3 * front["pivots"]
    row = np.int64(columns[0])
    if row < pivots:
        _add_at(rows[row * padded(3 * front["size"]) :], columns, 0, source)
    else:
        stride = padded(3 * front["size"] - pivots)
        _add_at(update[(row - pivots) * stride :], columns, pivots, source)


@helper
def _add_cell(
    front: Record,
    rows: FloatArray,
    update: FloatArray,
    columns: Places,
    stiffness: FloatArray,
    share: float,
) -> None:
    """Add a share of a cell's stiffness into a front. `columns` has each corner's first column."""
    pivots = 3 * front["pivots"]
    for corner in range(8):
        row = np.int64(columns[corner])
        is_pivot = row < pivots
        target = rows if is_pivot else update
        shift = 0 if is_pivot else pivots
        stride = padded(3 * front["size"] - shift)
        for other in range(8):
            if columns[other] >= row:
                at = (row - shift) * stride + np.int64(columns[other]) - shift
                for i in range(3):
                    for j in range(3):
                        entry = share * stiffness[3 * corner + i, 3 * other + j]
                        target[np.uint64(at + i * stride + j)] += entry


@helper
def _add_child(
    front: Record,
    rows: FloatArray,
    update: FloatArray,
    child: Record,
    nodes: Int32Array,
    storage: _Storage,
) -> None:
    """Add a child's update into its parent's front."""
    shared = nodes[child["nodes_at"] + child["pivots"] : child["nodes_at"] + child["size"]]
    for place in range(len(shared)):
        for axis in range(3):
            storage.columns[3 * place + axis] = storage.places[shared[place]] + axis

    freedoms = 3 * len(shared)
    source = storage.stacks[child["depth"] % 2][child["update_at"] :]
    for row in range(freedoms):
        at = row * padded(freedoms)
        _add_row(front, rows, update, storage.columns[row:], source[at + row : at + freedoms])


@helper
def _eliminate(
    front: Record, rows: FloatArray, held: BoolArray, first_rank: int, least_pivot: float
) -> bool:
    """Turn a front's pivot rows into rows of the factor. Return False if a pivot is too small."""
    freedoms = 3 * front["size"]
    stride = padded(freedoms)
    for node in range(front["pivots"]):
        top = 3 * node
        for column in range(top - top % TILE_COLUMNS, freedoms, TILE_COLUMNS):
            subtract_products(rows, top * stride + column, stride, rows, top, column, stride, top)

        for row in range(top, top + 3):
            own = rows[row * stride + row : row * stride + freedoms]
            for earlier in range(top, row):
                above = rows[earlier * stride + row : earlier * stride + freedoms]
                multiple = above[0]
                for place in range(len(own)):
                    own[place] -= multiple * above[place]
            if held[first_rank + node, row - top]:
                reciprocal = 0.0
            elif own[0] > least_pivot:
                reciprocal = 1 / sqrt(own[0])
            else:
                return False
            for place in range(len(own)):
                own[place] *= reciprocal
            own[0] = reciprocal
    return True


@helper
def _finish_update(front: Record, rows: FloatArray, update: FloatArray) -> None:
    """Subtract from a front's update what its pivots took."""
    pivots = 3 * front["pivots"]
    freedoms = 3 * front["size"] - pivots
    stride = padded(freedoms)
    row_stride = padded(3 * front["size"])
    for first in range(0, pivots, _PIVOTS_IN_CACHE):
        count = min(_PIVOTS_IN_CACHE, pivots - first)
        at = first * row_stride + pivots
        for top in range(0, freedoms, 3):
            for column in range(top - top % TILE_COLUMNS, freedoms, TILE_COLUMNS):
                tile = top * stride + column
                subtract_products(
                    update, tile, stride, rows, at + top, at + column, row_stride, count
                )


@helper
def _factorise(plan: Dissection, system: System, storage: _Storage) -> bool:
    """Fill the factor, and return False if the matrix is singular."""
    corners, stiffness, shares, _ = system
    for node in range(len(plan.ranks)):
        for axis in range(3):
            storage.held[plan.ranks[node], axis] = system.held[node, axis]

    least_pivot = _LEAST_PIVOT * min(stiffness[0, 0], stiffness[1, 1], stiffness[2, 2])
    first_rank = 0
    for index in range(len(plan.fronts) - 1, -1, -1):
        front = plan.fronts[index]
        pivots = 3 * front["pivots"]
        rest = 3 * front["size"] - pivots
        rows = storage.factor[front["factor_at"] :]
        update = storage.stacks[front["depth"] % 2][front["update_at"] :]
        _clear(rows[: pivots * padded(pivots + rest) + TILE_COLUMNS])
        _clear(update[: rest * padded(rest)])
        for place in range(front["size"]):
            storage.places[plan.nodes[front["nodes_at"] + place]] = 3 * place

        if front["second_child"]:
            for child in (index + 1, front["second_child"]):
                _add_child(front, rows, update, plan.fronts[child], plan.nodes, storage)
        else:
            for cell in plan.order[front["first"] : front["end"]]:
                for corner in range(8):
                    storage.columns[corner] = storage.places[plan.ranks[corners[cell, corner]]]
                _add_cell(front, rows, update, storage.columns, stiffness, shares[cell])

        if not _eliminate(front, rows, storage.held, first_rank, least_pivot):
            return False
        _finish_update(front, rows, update)
        first_rank += front["pivots"]
    return True


@inlined
def _gather(vector: FloatArray, nodes: Int32Array, local: FloatArray) -> None:
    for place in range(len(nodes)):
        for axis in range(3):
            local[3 * place + axis] = vector[nodes[place], axis]


@inlined
def _scatter(vector: FloatArray, nodes: Int32Array, local: FloatArray) -> None:
    for place in range(len(nodes)):
        for axis in range(3):
            vector[nodes[place], axis] = local[3 * place + axis]


@helper
def _substitute_forward(front: Record, rows: FloatArray, local: FloatArray) -> None:
    freedoms = 3 * front["size"]
    for row in range(3 * front["pivots"]):
        at = row * padded(freedoms)
        solved = local[row] * rows[at + row]
        local[row] = solved
        own = rows[at + row + 1 : at + freedoms]
        later = local[row + 1 : freedoms]
        for place in range(len(later)):
            later[place] -= solved * own[place]


@helper
def _substitute_back(front: Record, rows: FloatArray, local: FloatArray) -> None:
    """Solve for a front's pivots, a node's three rows at a time so that their sums overlap."""
    freedoms = 3 * front["size"]
    stride = padded(freedoms)
    for top in range(3 * front["pivots"] - 3, -1, -3):
        x_row = rows[top * stride + top :]
        y_row = rows[(top + 1) * stride + top :]
        z_row = rows[(top + 2) * stride + top :]
        values = local[top:freedoms]
        x, y, z = values[0], values[1], values[2]
        for place in range(3, len(values)):
            x -= x_row[place] * values[place]
            y -= y_row[place] * values[place]
            z -= z_row[place] * values[place]
        values[2] = z * z_row[2]
        values[1] = (y - y_row[2] * values[2]) * y_row[1]
        values[0] = (x - x_row[1] * values[1] - x_row[2] * values[2]) * x_row[0]


@helper
def _substitute(
    plan: Dissection, factor: FloatArray, forces: FloatArray, vectors: FloatArray, local: FloatArray
) -> None:
    """Turn forces into displacements in place.

    `forces` has shape (cases, freedoms). `vectors`, (cases, nodes, 3), holds them by rank.
    """
    for case in range(len(vectors)):
        _scatter(vectors[case], plan.ranks, forces[case])

    for index in range(len(plan.fronts) - 1, -1, -1):
        front = plan.fronts[index]
        nodes = plan.nodes[front["nodes_at"] : front["nodes_at"] + front["size"]]
        for case in range(len(vectors)):
            _gather(vectors[case], nodes, local)
            _substitute_forward(front, factor[front["factor_at"] :], local)
            _scatter(vectors[case], nodes, local)

    for index in range(len(plan.fronts)):
        front = plan.fronts[index]
        nodes = plan.nodes[front["nodes_at"] : front["nodes_at"] + front["size"]]
        for case in range(len(vectors)):
            _gather(vectors[case], nodes, local)
            _substitute_back(front, factor[front["factor_at"] :], local)
            _scatter(vectors[case], nodes[: front["pivots"]], local)

    for case in range(len(vectors)):
        _gather(vectors[case], plan.ranks, forces[case])


@kernel
def _factorise_and_substitute(
    plan: Dissection,
    system: System,
    storage: _Storage,
    forces: FloatArray,
    vectors: FloatArray,
    local: FloatArray,
) -> bool:
    """Do both in one call, since each return to Python may have to wait for another thread."""
    if not _factorise(plan, system, storage):
        return False
    _substitute(plan, storage.factor, forces, vectors, local)
    return True


def memory_bytes(plan: Dissection) -> int:
    """Return about how much memory `solve` needs."""
    return 8 * (plan.factor_size + 2 * plan.stack_size)


def solve(system: System, plan: Dissection, forces: FloatArray) -> FloatArray | None:
    """Return the displacements under all cases from one factorisation, or None if it is singular.

    `forces` and the result have shape (cases, nodes, 3).
    """
    node_count = len(system.held)
    storage = _Storage(
        factor=np.empty(plan.factor_size + TILE_COLUMNS),  # The last tile may read past its row.
        stacks=np.empty((2, plan.stack_size)),
        held=np.empty((node_count, 3), bool),
        places=np.empty(node_count, np.uint32),
        columns=np.empty(3 * node_count, np.uint32),
    )
    displacements = forces.copy()
    flat = displacements.reshape(len(forces), -1)
    vectors = np.empty(forces.shape)
    local = np.empty(3 * node_count)
    is_solved = _factorise_and_substitute(plan, system, storage, flat, vectors, local)
    return displacements if is_solved else None

"""The order in which nodes are eliminated: nested dissection (George 1973) by planes of the grid.

The cells are cut in two where few are linked, and so are both halves, down to small groups. Each
group and each cut is a front: a dense matrix in which the nodes that belong to it alone, its
pivots, are eliminated. What is left of it, its update, is added into the front above.
"""

from typing import NamedTuple

import numpy as np

from evolution.analysis.elasticity.mesh import EMPTY, Mesh
from evolution.analysis.elasticity.tiles import padded
from evolution.arrays import Int32Array, Int64Array, Record, RecordArray
from evolution.kernels import helper, kernel

FRONT = np.dtype(
    [
        ("first", "i8"),  # Its cells are order[first:end].
        ("end", "i8"),
        ("depth", "i8"),
        ("second_child", "i8"),  # The first child is the next front. 0 for a leaf.
        ("pivots", "i8"),  # How many nodes it eliminates.
        ("size", "i8"),  # How many nodes it has, the pivots first.
        ("nodes_at", "i8"),  # Where they are listed.
        ("factor_at", "i8"),  # Where its rows of the factor are.
        ("update_at", "i8"),  # Where its update is, on the stack for its depth's parity.
    ]
)

_LEAF_CELLS = 8
_CELLS, _LINKS = range(2)  # The rows of a tally.
_FIRST, _END, _PARENT = range(3)  # The columns of a range of cells that waits to be cut.


class Dissection(NamedTuple):
    """A parent comes before its children, so fronts are eliminated from the last to the first."""

    fronts: RecordArray  # (fronts,) of FRONT.
    order: Int32Array  # (cells,): the mesh's cells, so that each front's are consecutive.
    ranks: Int32Array  # (nodes,): each node's place in the order of elimination.
    nodes: Int32Array  # Each front's nodes, as ascending ranks.
    factor_size: int  # In numbers.
    stack_size: int


@helper
def _best_cut(mesh: Mesh, group: Int32Array, tally: Int64Array) -> tuple[int, int]:
    """Return the axis and the coordinate of the plane that parts cells with the fewest links.

    Links count against the product of the two sides' sizes, which favours even halves.
    """
    best_cost = np.inf
    best_axis = 0
    best_plane = 0
    for axis in range(3):
        low = tally.shape[1]
        high = 0
        for cell in group:
            i, j, k = mesh.cells[cell, 0], mesh.cells[cell, 1], mesh.cells[cell, 2]
            beyond = mesh.numbers[i + 1 + (axis == 0), j + 1 + (axis == 1), k + 1 + (axis == 2)]
            layer = mesh.cells[cell, axis]
            tally[_CELLS, layer] += 1
            tally[_LINKS, layer] += beyond != EMPTY
            low = min(low, layer)
            high = max(high, layer)

        before = 0
        for layer in range(low, high + 1):
            before += tally[_CELLS, layer]
            if layer < high:
                cost = (tally[_LINKS, layer] + 2) / (before * (len(group) - before))
                if cost < best_cost:
                    best_cost = cost
                    best_axis = axis
                    best_plane = layer + 1
            tally[_CELLS, layer] = 0
            tally[_LINKS, layer] = 0
    return best_axis, best_plane


@helper
def _part(mesh: Mesh, group: Int32Array, axis: int, plane: int) -> int:
    """Move the cells before a plane to the start of the group, and return their count."""
    count = 0
    for place in range(len(group)):
        cell = group[place]
        if mesh.cells[cell, axis] < plane:
            group[place] = group[count]
            group[count] = cell
            count += 1
    return count


@kernel
def _cut_up(
    mesh: Mesh, order: Int32Array, fronts: RecordArray, waiting: Int64Array, tally: Int64Array
) -> tuple[int, int]:
    """Fill the fronts' cells, depths and children.

    Return the count of fronts, and the most nodes that they can list in all.
    """
    waiting[0, _FIRST] = 0
    waiting[0, _END] = len(order)
    waiting[0, _PARENT] = -1
    top = 0
    count = 0
    most_listed = 0
    while top >= 0:
        first = waiting[top, _FIRST]
        end = waiting[top, _END]
        parent = waiting[top, _PARENT]
        top -= 1
        fronts[count]["first"] = first
        fronts[count]["end"] = end
        fronts[count]["depth"] = fronts[count]["second_child"] = fronts[count]["pivots"] = 0
        most_listed += min(8 * (end - first), len(mesh.points))
        if parent >= 0:
            fronts[count]["depth"] = fronts[parent]["depth"] + 1
            fronts[parent]["second_child"] = count  # The second child is the last to write this.

        if end - first > _LEAF_CELLS:
            axis, plane = _best_cut(mesh, order[first:end], tally)
            middle = first + _part(mesh, order[first:end], axis, plane)
            for child_first, child_end in ((middle, end), (first, middle)):
                top += 1
                waiting[top, _FIRST] = child_first
                waiting[top, _END] = child_end
                waiting[top, _PARENT] = count
        count += 1
    return count, most_listed


@kernel
def _rank_nodes(
    mesh: Mesh, order: Int32Array, fronts: RecordArray, spans: Int32Array, ranks: Int32Array
) -> None:
    """Make each node a pivot of the smallest front that has all its cells, and rank the nodes.

    `spans` is scratch space of shape (nodes, 2).
    """
    for place in range(len(order) - 1, -1, -1):
        for node in mesh.corners[order[place]]:
            spans[node, 0] = place
    for place in range(len(order)):
        for node in mesh.corners[order[place]]:
            spans[node, 1] = place

    for node in range(len(ranks)):
        owner = 0
        while fronts[owner]["second_child"]:
            middle = fronts[owner + 1]["end"]
            if spans[node, 1] < middle:
                owner += 1
            elif spans[node, 0] >= middle:
                owner = fronts[owner]["second_child"]
            else:
                break
        ranks[node] = fronts[owner]["pivots"]  # For now, its rank within that front.
        fronts[owner]["pivots"] += 1
        spans[node, 0] = owner

    ranked = 0
    for index in range(len(fronts) - 1, -1, -1):
        fronts[index]["nodes_at"] = ranked  # For now, the rank of its first pivot.
        ranked += fronts[index]["pivots"]
    for node in range(len(ranks)):
        ranks[node] += fronts[spans[node, 0]]["nodes_at"]


@helper
def _list_corners(mesh: Mesh, group: Int32Array, ranks: Int32Array, listed: Int32Array) -> int:
    """List the ranks of some cells' nodes, ascending and once each, and return their count."""
    count = 0
    for cell in group:
        for node in mesh.corners[cell]:
            rank = ranks[node]
            place = count
            while place and listed[place - 1] > rank:
                place -= 1
            if place and listed[place - 1] == rank:
                continue
            for moved in range(count, place, -1):
                listed[moved] = listed[moved - 1]
            listed[place] = rank
            count += 1
    return count


@helper
def _merge(one: Int32Array, other: Int32Array, merged: Int32Array) -> int:
    """List the ranks in either of two ascending lists, and return their count."""
    in_one = 0
    in_other = 0
    count = 0
    while in_one < len(one) or in_other < len(other):
        if in_other == len(other) or (in_one < len(one) and one[in_one] <= other[in_other]):
            merged[count] = one[in_one]
            in_one += 1
        else:
            merged[count] = other[in_other]
        if in_other < len(other) and other[in_other] == merged[count]:
            in_other += 1
        count += 1
    return count


@helper
def _update_size(front: Record) -> int:
    freedoms = 3 * (front["size"] - front["pivots"])
    return int(freedoms * padded(freedoms))


@kernel
def _lay_out(
    mesh: Mesh, order: Int32Array, fronts: RecordArray, ranks: Int32Array, nodes: Int32Array
) -> tuple[int, int]:
    """List each front's nodes and give it its storage. Return the factor's and a stack's size.

    Fronts of even and of odd depth keep their updates on two stacks, so that a parent's update
    can be written while its children's are read.
    """
    listed = 0
    factor_size = 0
    stack_size = 0
    own_top = 0
    other_top = 0
    parity = 0
    for index in range(len(fronts) - 1, -1, -1):
        front = fronts[index]
        if front["depth"] % 2 != parity:
            parity = 1 - parity
            own_top, other_top = other_top, own_top

        if front["second_child"]:
            one = fronts[index + 1]
            other = fronts[front["second_child"]]
            front["size"] = _merge(
                nodes[one["nodes_at"] + one["pivots"] : one["nodes_at"] + one["size"]],
                nodes[other["nodes_at"] + other["pivots"] : other["nodes_at"] + other["size"]],
                nodes[listed:],
            )
            other_top -= _update_size(one) + _update_size(other)
        else:
            group = order[front["first"] : front["end"]]
            front["size"] = _list_corners(mesh, group, ranks, nodes[listed:])

        front["nodes_at"] = listed
        front["factor_at"] = factor_size
        front["update_at"] = own_top
        listed += front["size"]
        factor_size += 3 * front["pivots"] * padded(3 * front["size"])
        own_top += _update_size(front)
        stack_size = max(stack_size, own_top)
    return factor_size, stack_size


def dissect(mesh: Mesh) -> Dissection:
    """Return the plan of elimination for a mesh that has cells."""
    cell_count = len(mesh.cells)
    node_count = len(mesh.points)
    order = np.arange(cell_count, dtype=np.int32)
    fronts = np.empty(2 * cell_count, FRONT)
    waiting = np.empty((cell_count + 1, 3), np.int64)
    tally = np.zeros((2, max(mesh.numbers.shape)), np.int64)
    front_count, most_listed = _cut_up(mesh, order, fronts, waiting, tally)
    fronts = fronts[:front_count]

    ranks = np.empty(node_count, np.int32)
    _rank_nodes(mesh, order, fronts, np.empty((node_count, 2), np.int32), ranks)

    nodes = np.empty(most_listed, np.int32)
    return Dissection(fronts, order, ranks, nodes, *_lay_out(mesh, order, fronts, ranks, nodes))

"""From a rule to its cells on a grid, and from changed cells back to a rule."""

from functools import cache
from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, Int64Array, RecordArray, UInt8Array
from evolution.encodings.branching.cell_grid import CellGrid
from evolution.encodings.branching.tracing import MOST_TURNS, POSITION, poses_in, turnings_from
from evolution.encodings.branching.trees import CLOSE, OPEN, Chromosome, Tree
from evolution.encodings.branching.unfolding import written_out
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.geometry.packing import unpack
from evolution.kernels import helper, kernel
from evolution.rules.commands import COMMANDS, FIRST_TURN, FORWARD

PERMEABLE_BALL = COMMANDS.index("F1")
SPACE_BALL = COMMANDS.index("F2")
_SKIP = COMMANDS.index("skip")

# One way to go on from a heading: some turns, and then a step.
_WAY = np.dtype([("heading", "i8"), ("turn_count", "i8"), ("turns", "u1", MOST_TURNS)], align=True)
# A cell of a spanning tree. Its branch is the codes that draw it and all that lies beyond it.
_NODE = np.dtype(
    [
        ("place", "i8"),
        ("heading", "i8"),  # The turtle's, on arriving.
        ("parent", "i8"),
        ("way", "i8"),  # Which of the parent's ways leads here.
        ("length", "i8"),  # Of its branch.
        ("longest", "i8"),  # The child with the longest branch, or 0 if it has no child.
        ("next", "i8"),  # Where in the tree its next child's branch goes.
        ("end", "i8"),  # Where in the tree its own branch ends.
    ]
)


class Balls(NamedTuple):
    """What a chromosome draws, in order. A cell may come twice, and then the first counts."""

    cells: Int64Array  # (balls, 3), beginning with the origin.
    moves: UInt8Array  # (balls,): the code that places each.


def balls_of(chromosome: Chromosome, lattice: LatticeName) -> Balls | None:
    """Return what a chromosome draws, or None if that is too long to write out."""
    rewritten = written_out(*chromosome) if chromosome.rewrites else bytes([FORWARD])
    if rewritten is None:
        return None
    codes = np.frombuffer(bytes([FORWARD]) + rewritten, np.uint8)  # The first is the origin's.
    fills = (codes < FIRST_TURN) & (codes != _SKIP)
    packed = poses_in(rewritten, lattice)[POSITION, fills]
    coordinates = np.array(unpack(packed))
    return Balls(coordinates.T, codes[fills])


def moves_on(grid: CellGrid, balls: Balls) -> UInt8Array:
    """Return, for each place, the move that first fills it, or `SPACE_BALL` if none does."""
    places, first = np.unique(grid.places(balls.cells), return_index=True)
    moves = np.full(grid.size, SPACE_BALL, np.uint8)
    moves[places] = balls.moves[first]
    return moves


@cache
def _ways(lattice: LatticeName, allowed_turns: bytes) -> tuple[RecordArray, Int64Array]:
    """Return each heading's ways, those with the fewest turns first, and the step of each.

    The shapes are (headings, neighbours) and (headings, neighbours, 3). Where the turns cannot
    face every neighbour, the last ways have a step of 0.
    """
    shape = len(LATTICES[lattice].steps), len(LATTICES[lattice].neighbours)
    ways = np.zeros(shape, _WAY)
    steps = np.zeros((*shape, 3), np.int64)
    for heading in range(len(ways)):
        turnings = turnings_from(heading, lattice, allowed_turns)
        for number, (step, turning) in enumerate(turnings.items()):
            turns = list(turning.turns.ljust(MOST_TURNS, b"\0"))
            ways[heading, number] = turning.heading, len(turning.turns), turns
            steps[heading, number] = unpack(step)
    return ways, steps


@helper
def _span(unreached: BoolArray, ways: RecordArray, steps: Int64Array, nodes: RecordArray) -> int:
    """Fill `nodes` depth first from the first of them, and return how many there are."""
    count = 1
    current = 0
    while current >= 0:
        node = nodes[current]
        following = node["parent"]  # Unless a way leads on.
        for way in range(ways.shape[1]):
            place = node["place"] + steps[node["heading"], way]
            if unreached[place]:
                unreached[place] = False
                child = nodes[count]
                child["place"] = place
                child["heading"] = ways[node["heading"], way]["heading"]
                child["parent"] = current
                child["way"] = way
                child["length"] = ways[node["heading"], way]["turn_count"] + 1
                following = count
                count += 1
                break
        current = following
    return count


@helper
def _add_up_lengths(nodes: RecordArray) -> None:
    """Add each branch's length to its parent's, with brackets for all children but one."""
    for index in range(len(nodes) - 1, 0, -1):  # Children come before their parents.
        node = nodes[index]
        parent = nodes[node["parent"]]
        has_sibling = parent["longest"] > 0
        parent["length"] += node["length"] + (2 if has_sibling else 0)
        if not has_sibling or node["length"] > nodes[parent["longest"]]["length"]:
            parent["longest"] = index


@kernel
def _draw(
    unreached: BoolArray,
    doors: BoolArray,
    ways: RecordArray,
    steps: Int64Array,
    nodes: RecordArray,
    tree: UInt8Array,
) -> int:
    """Write a spanning tree's codes into `tree`, and return how many there are.

    A node's longest branch goes last and needs no brackets, so they nest only logarithmically.
    """
    count = _span(unreached, ways, steps, nodes)
    _add_up_lengths(nodes[:count])
    nodes[0]["end"] = nodes[0]["length"]
    for index in range(1, count):
        node = nodes[index]
        parent = nodes[node["parent"]]
        if parent["longest"] == index:
            start = parent["end"] - node["length"]
        else:
            start = parent["next"] + 1
            tree[start - 1] = OPEN
            tree[start + node["length"]] = CLOSE
            parent["next"] += node["length"] + 2
        way = ways[parent["heading"], node["way"]]
        for turn in range(way["turn_count"]):
            tree[start + turn] = way["turns"][turn]
        tree[start + way["turn_count"]] = PERMEABLE_BALL if doors[node["place"]] else FORWARD
        node["next"] = start + way["turn_count"] + 1
        node["end"] = start + node["length"]
    return int(nodes[0]["length"])


def redrawn(grid: CellGrid, cells: BoolArray, doors: BoolArray, allowed_turns: bytes) -> Tree:
    """Return a tree that draws, in one rewrite, those of `cells` that connect to the origin.

    Those among `doors` are permeable. The turtle goes straight on wherever it can.
    """
    unreached = cells.copy()
    unreached[grid.origin] = False
    nodes = np.zeros(np.count_nonzero(unreached) + 1, _NODE)
    nodes[0]["place"] = grid.origin
    nodes[0]["parent"] = -1
    tree = np.empty(len(nodes) * (MOST_TURNS + 3), np.uint8)  # Turns, a move and two brackets.
    ways, steps = _ways(grid.lattice, allowed_turns)
    length = _draw(unreached, doors, ways, steps @ grid.strides, nodes, tree)
    return tree[:length].tobytes()

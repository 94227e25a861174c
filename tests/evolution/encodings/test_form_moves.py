"""The mutations that change rooms or a space, judged by the cells that their children grow."""

from random import Random

import numpy as np
import pytest

from evolution import grow
from evolution.encodings.branching.cell_grid import CellGrid
from evolution.encodings.branching.redrawing import redrawn
from evolution.encodings.branching.room_moves import with_rooms_changed
from evolution.encodings.branching.space_moves import with_space_changed
from evolution.encodings.branching.trees import TURNS, Chromosome, batch_of
from evolution.geometry.lattices import LATTICES
from evolution.rules.commands import FORWARD
from evolution.rules.compiler import decompile
from evolution.rules.printer import to_text
from tests.evolution.problems.slow_space import NEIGHBOURS, groups, moved

STEP = Chromosome(bytes([FORWARD]), 1)


def turns_of(lattice):
    """The fewest that a run may have."""
    return TURNS[: 2 if LATTICES[lattice].dimensions == 2 else 4]


def grown(tree, lattice, problem=None):
    return grow(to_text(decompile(batch_of([tree], [1], lattice, "real"))), problem=problem)


def cells_of(tree, lattice):
    return {cell[:3] for cell in grown(tree, lattice).cells}


def children(move, parent, lattice, tries):
    turns = turns_of(lattice)
    trees = (
        with_rooms_changed(move, parent, turns, lattice, Random(seed)) for seed in range(tries)
    )
    return [tree for tree in trees if tree]


def largest(trees):
    return Chromosome(max(trees, key=len), 1)


@pytest.mark.parametrize("lattice", LATTICES)
def test_redrawing_gives_the_cells_that_connect_to_the_origin_with_their_kinds(lattice):
    corner = np.array([5, 5, 5 if LATTICES[lattice].dimensions == 3 else 0])
    grid = CellGrid(lattice, -corner, corner)
    draws = np.random.default_rng(1).random(grid.size)
    reach = np.full(len(grid.normals), 5)
    chosen = grid.box(-reach, reach) & (draws < 0.7)
    doors = draws < 0.1
    doors[grid.origin] = False
    kinds = {(0, 0, 0): "wall"}
    for place in np.flatnonzero(chosen):
        [cell] = grid.cells([place]).tolist()
        kinds[tuple(cell)] = "permeable" if doors[place] else "wall"
    pieces = groups(kinds, lambda cell: [moved(cell, step) for step in NEIGHBOURS[lattice]])
    [piece] = [piece for piece in pieces if (0, 0, 0) in piece]
    assert len(piece) > 30
    design = grown(redrawn(grid, chosen, doors, turns_of(lattice)), lattice)
    assert sorted(design.cells) == sorted((*cell, kinds[cell]) for cell in piece)


@pytest.mark.parametrize("lattice", LATTICES)
def test_each_room_move_does_what_it_says(lattice):
    one_room = largest(children("add_room", STEP, lattice, 5))
    before = grown(one_room.tree, lattice, "enclosure").measures
    assert before["rooms"] == before["sealed"] == 1

    def changes(move, name, parent=one_room):
        trees = children(move, parent, lattice, 6)
        start = grown(parent.tree, lattice, "enclosure").measures[name]
        return [grown(tree, lattice, "enclosure").measures[name] - start for tree in trees]

    assert min(changes("add_room", "sealed")) >= 1
    assert min(changes("push_wall", "inside")) > 0
    assert max(changes("pull_wall", "inside")) < 0
    assert max(changes("split_room", "sealed")) == 1
    assert set(changes("change_door", "reachable")) == {1}
    two_rooms = largest(children("add_room", one_room, lattice, 5))
    assert max(changes("remove_room", "sealed", two_rooms)) < 0


def test_a_space_spreads_up_to_the_walls_and_shrinks_again():
    enclosure = largest(children("add_room", STEP, "square", 5))
    walls = cells_of(enclosure.tree, "square")
    random = Random(1)
    space = STEP
    for move in ["spread_space"] * 12 + ["shrink_space"] * 2:
        tree = with_space_changed(move, space, enclosure, TURNS[:2], "square", random)
        before = cells_of(space.tree, "square")
        after = cells_of(tree, "square")
        assert before < after if move == "spread_space" else before > after
        assert len((after - before) & walls) <= 1
        space = Chromosome(tree, 1)


def test_a_form_too_large_for_a_grid_is_left_alone():
    arm = bytes([FORWARD]) * 500
    sprawling = Chromosome(arm + TURNS[2:3] + arm + TURNS[4:5] + arm, 1)
    assert children("add_room", sprawling, "cubic", 5) == []
    assert with_space_changed("spread_space", STEP, sprawling, TURNS, "cubic", Random(1)) is None

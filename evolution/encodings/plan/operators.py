"""Making slicing trees at random, and varying them."""

from collections.abc import Callable
from math import sqrt
from random import Random
from typing import NamedTuple

from evolution.encodings.plan import trees
from evolution.encodings.plan.layout import gross_cells_of
from evolution.encodings.plan.programme import AREA_TOLERANCE, Programme, Room
from evolution.encodings.plan.trees import COLUMN, GARDEN, ROW, Leaf, Split, Tree

_SIDE_WEIGHTS = (4, 4, 2, 0.5)  # The chances of lying left of a hall, right, behind and in front.
_HALL_WIDTHS_M = (1.3, 2.0)
_MOST_GARDENS = 2
_GARDEN_SHARES = (0.04, 0.2)  # Of the rooms' area, when a garden is made.


class Sketch(NamedTuple):
    """A plan before it is fitted to the plot and given doors."""

    tree: Tree
    width: int  # In cells.


class Occasion(NamedTuple):
    programme: Programme
    random: Random
    mate: Tree


Operator = Callable[[Sketch, Occasion], Sketch]


def grafted(tree: Tree | None, part: Tree, random: Random) -> Tree:
    """Return the tree with a part on a random side of any of its subtrees."""
    if tree is None:
        return part
    path, host = random.choice(list(trees.subtrees(tree)))
    parts = (host, part) if random.random() < 0.5 else (part, host)
    return trees.replaced(tree, path, Split(random.choice((ROW, COLUMN)), parts))


def _suites(programme: Programme, hall: Room, random: Random) -> list[Tree]:
    """Return the rooms but the hall in random order, each with any rooms that are off it."""
    rooms = [room for room in programme.rooms if room is not hall]
    hosts = [room for room in rooms if room.off in ("", hall.name)]
    suites: dict[str, Tree] = {room.name: Leaf(room.name, room.area_m2) for room in hosts}
    for room in rooms:
        if room not in hosts:
            suites[room.off] = grafted(suites.get(room.off), Leaf(room.name, room.area_m2), random)
    return random.sample(list(suites.values()), len(suites))


def _along_a_hall(hall: Room, suites: list[Tree], cell_m: float, random: Random) -> Sketch:
    """Return a hall with rooms along both its sides, and perhaps at its ends."""
    left, right, far, near = groups = [list[Tree]() for _ in range(4)]
    for suite in suites:
        [group] = random.choices(groups, _SIDE_WEIGHTS)
        group.append(suite)
    sides = (Split(COLUMN, tuple(left)), Leaf(hall.name, hall.area_m2), Split(COLUMN, tuple(right)))
    middle = Split(ROW, sides)
    tree = Split(COLUMN, (Split(ROW, tuple(near)), middle, Split(ROW, tuple(far))))
    length = hall.area_m2 / random.uniform(*_HALL_WIDTHS_M) / cell_m
    width = round(gross_cells_of(middle, cell_m) / length) + 1
    if random.random() < 0.75:
        return Sketch(tree, width)
    return Sketch(trees.transposed(tree), round(gross_cells_of(tree, cell_m) / width))


def random_sketch(programme: Programme, random: Random) -> Sketch:
    """Return rooms along a hall, as most plans with a hall are, or else in any arrangement."""
    hall = random.choice([room for room in programme.rooms if room.is_hall] or programme.rooms)
    suites = _suites(programme, hall, random)
    if hall.is_hall and random.random() < 0.9:
        sketch = _along_a_hall(hall, suites, programme.cell_m, random)
    else:
        tree: Tree = Leaf(hall.name, hall.area_m2)
        for suite in suites:
            tree = grafted(tree, suite, random)
        side = sqrt(gross_cells_of(tree, programme.cell_m))
        sketch = Sketch(tree, round(side * random.uniform(0.7, 1.4)))
    if random.random() < 0.4:
        return garden(sketch, Occasion(programme, random, sketch.tree))
    return sketch


def swap(sketch: Sketch, occasion: Occasion) -> Sketch:
    """Exchange two subtrees, of which neither holds the other."""
    choices = list(trees.subtrees(sketch.tree))
    path, one = occasion.random.choice(choices[1:] or choices)
    apart = [(at, part) for at, part in choices if at[: len(path)] != path[: len(at)]]
    if not apart:
        return sketch
    other_path, other = occasion.random.choice(apart)
    tree = trees.replaced(trees.replaced(sketch.tree, path, other), other_path, one)
    return Sketch(tree, sketch.width)


def move(sketch: Sketch, occasion: Occasion) -> Sketch:
    moved = occasion.random.choice(trees.leaves(sketch.tree))
    rest = trees.pruned(sketch.tree, lambda leaf: leaf != moved)
    return Sketch(grafted(rest, moved, occasion.random), sketch.width)


def turn(sketch: Sketch, occasion: Occasion) -> Sketch:
    """Mirror a row or a column with all that it holds, about an axis or a diagonal."""
    splits = [each for each in trees.subtrees(sketch.tree) if isinstance(each[1], Split)]
    if not splits:
        return sketch
    path, split = occasion.random.choice(splits)
    if occasion.random.random() < 0.5:
        turned = trees.mirrored(split, occasion.random.choice((ROW, COLUMN)))
    elif path:
        turned = trees.transposed(split)
    else:
        depth = round(gross_cells_of(split, occasion.programme.cell_m) / (sketch.width - 1)) + 1
        return Sketch(trees.transposed(split), depth)
    return Sketch(trees.replaced(sketch.tree, path, turned), sketch.width)


def stretch(sketch: Sketch, occasion: Occasion) -> Sketch:
    step = 1 + int(occasion.random.expovariate(15 / sketch.width))
    return Sketch(sketch.tree, sketch.width + occasion.random.choice((-step, step)))


def resize(sketch: Sketch, occasion: Occasion) -> Sketch:
    leaves = [(at, part) for at, part in trees.subtrees(sketch.tree) if isinstance(part, Leaf)]
    path, leaf = occasion.random.choice(leaves)
    if leaf.name == GARDEN:
        area_m2 = min(leaf.area_m2 * occasion.random.uniform(0.6, 1.5), 10_000)
    else:
        error = occasion.random.triangular(-AREA_TOLERANCE, AREA_TOLERANCE)
        area_m2 = occasion.programme.by_name[leaf.name].area_m2 * (1 + error)
    resized = Leaf(leaf.name, round(area_m2, 1))
    return Sketch(trees.replaced(sketch.tree, path, resized), sketch.width)


def garden(sketch: Sketch, occasion: Occasion) -> Sketch:
    """Leave a piece unbuilt, or build on one."""
    random = occasion.random
    gardens = [leaf for leaf in trees.leaves(sketch.tree) if leaf.name == GARDEN]
    if random.randrange(_MOST_GARDENS) < len(gardens):
        built_on = random.choice(gardens)
        tree = trees.pruned(sketch.tree, lambda leaf: leaf != built_on)
        return Sketch(tree or sketch.tree, sketch.width)
    total_m2 = sum(room.area_m2 for room in occasion.programme.rooms)
    piece = Leaf(GARDEN, round(total_m2 * random.uniform(*_GARDEN_SHARES), 1))
    return Sketch(grafted(sketch.tree, piece, random), sketch.width)


def cross_wing(sketch: Sketch, occasion: Occasion) -> Sketch:
    """Arrange some rooms as the mate does, in the place of one of them."""
    splits = [part for _, part in trees.subtrees(occasion.mate) if isinstance(part, Split)]
    if len(splits) < 2:
        return sketch
    chosen = occasion.random.choice(splits[1:])
    wing = trees.pruned(chosen, lambda leaf: leaf.name in occasion.programme.by_name)
    if wing is None:
        return sketch
    names = [leaf.name for leaf in trees.leaves(wing)]
    place = occasion.random.choice(names)
    rest = trees.pruned(sketch.tree, lambda leaf: leaf.name == place or leaf.name not in names)
    assert rest is not None
    [path] = [
        at for at, part in trees.subtrees(rest) if isinstance(part, Leaf) and part.name == place
    ]
    return Sketch(trees.replaced(rest, path, wing), sketch.width)


MUTATIONS: dict[str, Operator] = {
    "swap": swap,
    "move": move,
    "turn": turn,
    "stretch": stretch,
    "resize": resize,
    "garden": garden,
}
CROSSOVERS: dict[str, Operator] = {"cross_wing": cross_wing}

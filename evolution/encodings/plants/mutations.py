"""Mutations of any continuous system. Each returns the system itself if it finds nothing to change.

A system from a textbook has hardly any numbers, so these also write new ones into it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from math import exp, log
from random import Random

from evolution.encodings.plants import parts
from evolution.encodings.plants.colours import mutate_colour
from evolution.encodings.plants.numbers import mutate_number, rounded, step, stepped
from evolution.encodings.plants.random_plants import MOST_SEED
from evolution.encodings.plants.roles import Role
from evolution.encodings.plants.successors import (
    MOVES,
    Path,
    bracketed,
    branches_in,
    draws_polygon,
    is_flat,
    items_in,
    productions,
    spliced,
    successors,
    symbols_in,
    with_successor,
)
from evolution.rules.continuous.commands import full_name
from evolution.rules.continuous.parser import parse
from evolution.rules.continuous.syntax import (
    Binary,
    Module,
    Number,
    Production,
    Successor,
    System,
    modules_in,
)

Mutation = Callable[[System, float, Random], System]

_PLAIN_TURNS = frozenset({"left", "right", "up", "down", "clockwise", "counterclockwise"})
_LEAF_SHAPES = (parts.OVAL_LEAF, parts.LANCE_LEAF, parts.NEEDLE_LEAF, parts.LOBED_LEAF)
_LEAFY_PALETTE = ("7a5a3a", "4c9a3f", "68b548", "3a7d3a")
_MOST_MODULES = 400  # A longer successor is given no more.
_SCALING_STEP = 0.1
_SPROUT_RATIO = 0.6  # For its first two arguments, which are mostly a length and a width.
_MOST_GROWTH = 16  # How many times larger one more branch in a recursive rule may make a figure.


def _open_lines(system: System) -> list[tuple[int, Successor]]:
    """Return the numbered successors whose items may be changed: those that draw no polygon."""
    lines = enumerate(successors(system))
    return [(line, each) for line, each in lines if not draws_polygon(each)]


def _branches(system: System) -> list[tuple[int, Path, Successor]]:
    lines = _open_lines(system)
    return [(line, *branch) for line, successor in lines for branch in branches_in(successor)]


def _growing_modules(system: System) -> list[tuple[int, Path, Module]]:
    """Return each move, and each symbol that has a rule, with its line and its path."""
    growing = MOVES | {full_name(rule.head.name) for rule in productions(system)}
    return [
        (line, path, item)
        for line, successor in _open_lines(system)
        for path, item in items_in(successor)
        if isinstance(item, Module) and full_name(item.name) in growing
    ]


def _edited(system: System, line: int, path: Path, count: int, items: Successor) -> System:
    successor = spliced(successors(system)[line], path, count, items)
    is_too_long = len(items) > count and sum(1 for _ in items_in(successor)) > _MOST_MODULES
    return system if is_too_long else with_successor(system, line, successor)


def _command(name: str, value: float) -> Module:
    return Module(name, (Number(rounded(value)),))


def _has_plain(system: System, commands: frozenset[str]) -> bool:
    """Whether one of the commands is used with no argument."""
    return any(not each.arguments and full_name(each.name) in commands for each in system.modules())


def _scale_a_part(system: System, command: str, factor: float, random: Random) -> System:
    """Scale the step or the width of one branch or, if there is none, of one symbol's growth."""
    scaling = _command(command, factor)
    if branches := _branches(system):
        line, path, items = random.choice(branches)
        return _edited(system, line, path, len(items) + 2, bracketed((scaling, *items)))
    places = _growing_modules(system)
    if not places:
        return system
    line, path, item = random.choice(places)
    return _edited(system, line, path, 1, (scaling, item, _command(command, 1 / factor)))


def mutate_angle(system: System, size: float, random: Random) -> System:
    """Change one angle or tropism, or the angle of all turns that name none."""
    has_plain_turns = _has_plain(system, _PLAIN_TURNS)
    if not has_plain_turns or random.random() < 0.5:
        changed = mutate_number(system, (Role.ANGLE, Role.BEND), size, random)
        if changed is not system or not has_plain_turns:
            return changed
    # This angle adds up over a whole curve, so it takes half a step.
    angle = stepped(abs(system.angle), Role.ANGLE, False, size / 2, random)
    return replace(system, angle=angle if system.angle >= 0 else -angle)


def mutate_ratio(system: System, size: float, random: Random) -> System:
    """Change a length, or the ratio between the lengths of two levels of branching."""
    changed = mutate_number(system, (Role.LENGTH,), size, random)
    if changed is system or (_has_plain(system, MOVES) and random.random() < 0.3):
        return _scale_a_part(system, "scale_step", exp(_SCALING_STEP * step(size, random)), random)
    return changed


def mutate_width(system: System, size: float, random: Random) -> System:
    """Change a width or a taper."""
    if not any(module.name == "set_width" for module in system.modules()):
        if random.random() < 0.5:
            return replace(system, width=stepped(system.width, Role.WIDTH, False, 2 * size, random))
        if random.random() < 0.5 and _branches(system):
            taper = exp(-2 * _SCALING_STEP * abs(step(size, random)))
            thicker = replace(system, width=rounded(system.width / taper**2))
            return _scale_a_part(thicker, "scale_width", taper, random)
    return mutate_number(system, (Role.WIDTH,), size, random)


def _can_double(system: System, line: int, items: Successor) -> bool:
    """Whether a second copy of some items in a line would leave the figure a manageable size."""
    if line == 0:
        return not system.rules  # Or else it would be a second plant.
    rule = productions(system)[line - 1]
    head = full_name(rule.head.name)
    calls = sum(full_name(module.name) == head for module in modules_in(rule.successor))
    added = sum(full_name(module.name) == head for module in modules_in(items))
    return not added or system.rewrites * log(1 + added / calls) <= log(_MOST_GROWTH)


def _copy_a_branch(system: System, random: Random) -> System:
    """Set a copy beside a branch: its mirror image in a flat system, and otherwise rolled round."""
    line, path, items = random.choice(_branches(system))
    if not _can_double(system, line, items):
        return system
    turn = Module("mirror") if is_flat(system) else _command("clockwise", random.uniform(80, 280))
    return _edited(system, line, path, 0, bracketed((turn, *items)))


def _remove_a_branch(system: System, random: Random) -> System:
    """Remove a branch, unless it is the only one of its successor."""
    branches = _branches(system)
    line, path, items = random.choice(branches)
    if sum(other_line == line for other_line, _, _ in branches) == 1:
        return system
    return _edited(system, line, path, len(items) + 2, ())


def _sprout_a_branch(system: System, random: Random) -> System:
    """Put a smaller, turned copy of a growing symbol before it, as a side branch."""
    places = [
        (line, path, module)
        for line, path, module in _growing_modules(system)
        if _can_double(system, line, (module,))
        # A bare stick does not suit a plant with leaves.
        and not (module.arguments and full_name(module.name) in MOVES)
    ]
    if not places:
        return system
    line, path, module = random.choice(places)
    turn = _command(random.choice(("left", "right")), random.uniform(25, 70))
    smaller = tuple(
        Binary(argument, "*", Number(_SPROUT_RATIO)) if position < 2 else argument
        for position, argument in enumerate(module.arguments)
    )
    return _edited(system, line, path, 0, bracketed((turn, Module(module.name, smaller))))


def mutate_branching(system: System, size: float, random: Random) -> System:
    """Change a count or a condition or, more often the larger the step, add or remove a branch."""
    if random.random() > 0.3 * size:
        changed = mutate_number(system, (Role.COUNT, Role.LIMIT), size, random)
        if changed is not system:
            return changed
    if not _branches(system):
        return _sprout_a_branch(system, random)
    edit = random.choice((_copy_a_branch, _copy_a_branch, _remove_a_branch, _sprout_a_branch))
    return edit(system, random)


@cache
def _leaf_rule(text: str) -> Production:
    return parse(f"lattice continuous\ndefine leaf_angle = 1\nstart Leaf(1)\n{text}").drawing[0]


def _with_new_leaf_shape(system: System, random: Random) -> System:
    """Draw `Leaf(s)` in one of the shapes that random plants have."""
    shape = random.choice(_LEAF_SHAPES)
    rule = _leaf_rule(shape.rules)
    others = (each for each in system.drawing if each.head != rule.head)
    angle = Number(rounded(random.uniform(*shape.ranges["leaf_angle"])))
    constants = dict(system.constants) | {"leaf_angle": angle}
    return replace(system, drawing=(*others, rule), constants=tuple(constants.items()))


def _with_first_leaves(system: System, random: Random) -> System:
    """End one branch in a leaf."""
    branches = _branches(system)
    taken = {symbol for successor in successors(system) for symbol in symbols_in(successor)}
    if not branches or "Leaf" in taken or "leaf_angle" in dict(system.constants):
        return system
    line, path, items = random.choice(branches)
    if line > len(system.rules):  # What a drawing rule gives is not drawn again.
        return system
    leaf = _command("Leaf", random.uniform(1.5, 3))
    leafy = _edited(system, line, path, len(items) + 2, bracketed((*items, leaf)))
    return replace(_with_new_leaf_shape(leafy, random), palette=system.palette or _LEAFY_PALETTE)


def mutate_leaves(system: System, size: float, random: Random) -> System:
    """Change the size or the shape of leaves or petals, or give leaves to a plant that has none."""
    if not any(map(draws_polygon, successors(system))):
        return _with_first_leaves(system, random)
    has_our_leaf = any(
        rule.head == _leaf_rule(parts.OVAL_LEAF.rules).head for rule in system.drawing
    )
    if has_our_leaf and random.random() < 0.2 * size:
        return _with_new_leaf_shape(system, random)
    return mutate_number(system, (Role.LEAF,), size, random)


def mutate_seed(system: System, size: float, random: Random) -> System:
    """Grow another individual of the same kind."""
    return replace(system, seed=random.randint(0, MOST_SEED))


MUTATIONS: dict[str, Mutation] = {
    "angle": mutate_angle,
    "ratio": mutate_ratio,
    "width": mutate_width,
    "branching": mutate_branching,
    "leaves": mutate_leaves,
    "colour": mutate_colour,
    "reseed": mutate_seed,
}

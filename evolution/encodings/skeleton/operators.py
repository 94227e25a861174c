"""Mutations and crossovers of skeletons. Each may return its parent unchanged."""

from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from evolution.encodings.skeleton import random_parts
from evolution.encodings.skeleton.members import Member, Parts, command, point_of, points_of
from evolution.encodings.skeleton.random_parts import STYLES, WIDTHS, nearest, tidy
from evolution.encodings.skeleton.settings import MAX_MEMBERS, Anchors
from evolution.encodings.skeleton.turtle import MAX_BLUR, Point
from evolution.rules.rewriting import clamp
from evolution.rules.syntax import Branch, Item, Symbol

_STEPS = (3, 8, 20)  # How far a point may move, as standard deviations in percent.
_ON_ANCHOR = 0.2  # A point that is so near to a load or a support stays on one.
_MOST_DEPTH = 3  # Rewrites after the one that puts the members in place.


class Occasion(NamedTuple):
    """What an operator may draw on."""

    anchors: Anchors
    random: Random
    mate: Parts


def _edit_symbols(member: Member, edit: Callable[[Symbol], Symbol]) -> Member:
    """Return a member with `edit` applied to each symbol, those in branches too."""
    edited: list[Item] = []
    for item in member:
        if isinstance(item, Branch):
            edited.append(Branch(_edit_symbols(item.items, edit)))
        else:
            edited.append(edit(item) if isinstance(item, Symbol) else item)
    return tuple(edited)


def _moved(point: Point, anchors: Anchors, random: Random) -> Point:
    step = random.choice(_STEPS)
    moved = tidy(np.add(point, [random.gauss(0, step) for _ in point]))
    for anchor in (anchors.supports, anchors.loads):
        if abs(np.subtract(nearest(anchor, point), point)).max() <= _ON_ANCHOR:
            return nearest(anchor, moved)
    return moved


def move(parts: Parts, occasion: Occasion) -> Parts:
    anchors, random, _ = occasion
    place = random.randrange(len(parts.members))
    points = points_of(parts.members[place])
    if not points:
        return parts
    chosen = random.choice(points)
    moved = _moved(chosen, anchors, random)

    def edit(symbol: Symbol) -> Symbol:
        return command(symbol.name, *moved) if point_of(symbol) == chosen else symbol

    return parts.with_member(place, _edit_symbols(parts.members[place], edit))


def add(parts: Parts, occasion: Occasion) -> Parts:
    if len(parts.members) >= MAX_MEMBERS:
        return parts
    return random_parts.with_new_member(parts, occasion.anchors, occasion.random)


def remove(parts: Parts, occasion: Occasion) -> Parts:
    if len(parts.members) == 1:
        return parts
    return parts.with_member(occasion.random.randrange(len(parts.members)))


def renew(parts: Parts, occasion: Occasion) -> Parts:
    count = (len(parts.members) + 1) // 2
    for _ in range(count):
        parts = parts.with_member(occasion.random.randrange(len(parts.members)))
    for _ in range(count):
        parts = add(parts, occasion)
    return parts


def restyle(parts: Parts, occasion: Occasion) -> Parts:
    """Change the style of a member's struts, or one style's production, or the rewrites."""
    random = occasion.random
    style = random.choice(STYLES)
    change = random.choices(("member", "production", "rewrites"), (3, 1, 1))[0]
    if change == "rewrites":
        return replace(parts, rewrites=1 + random.randint(1, _MOST_DEPTH))
    if change == "production":
        others = tuple(rule for rule in parts.productions if rule.name != style)
        return random_parts.with_every_style(replace(parts, productions=others), random)

    def edit(symbol: Symbol) -> Symbol:
        return replace(symbol, name=style) if symbol.name in STYLES else symbol

    place = random.randrange(len(parts.members))
    return parts.with_member(place, _edit_symbols(parts.members[place], edit))


def widen(parts: Parts, occasion: Occasion) -> Parts:
    place = occasion.random.randrange(len(parts.members))
    rest = (
        item
        for item in parts.members[place]
        if not (isinstance(item, Symbol) and item.name == "width")
    )
    return parts.with_member(place, (command("width", occasion.random.choice(WIDTHS)), *rest))


def tune(parts: Parts, occasion: Occasion) -> Parts:
    """Change the blur, tension or pruning or, if the skeleton names one, its count of cells."""
    random = occasion.random
    skeleton = parts.genome().skeleton
    if skeleton.cells and random.random() < 0.7:
        cells = skeleton.cells * random.lognormvariate(0, 0.15)
        return parts.with_setting("cells", round(clamp(cells, *occasion.anchors.cell_range)))
    setting = random.choice(("blur", "tension", "prune"))
    if setting == "prune":
        prune = skeleton.prune * random.lognormvariate(0, 1.5)
        return parts.with_setting("prune", round(clamp(prune, 0.01, 1), 2))
    if setting == "blur":
        blur = skeleton.blur * random.lognormvariate(0, 0.4)
        return parts.with_setting("blur", round(clamp(blur, 0.05, MAX_BLUR), 2))
    tension = skeleton.tension + random.gauss(0, 0.2)
    return parts.with_setting("tension", round(clamp(tension, 0, 1), 2))


def _joined(parts: Parts, own: list[Member], mate: Parts, from_mate: list[Member]) -> Parts:
    """Return some members of each parent, with the productions that only the mate has."""
    members = list(dict.fromkeys([*own, *from_mate]))[:MAX_MEMBERS]
    if not own or not from_mate or set(members) == set(mate.members):
        return parts
    known = {rule.name for rule in parts.productions}
    added = (rule for rule in mate.productions if rule.name not in known)
    return replace(parts, members=tuple(members), productions=(*parts.productions, *added))


def cross_sides(parts: Parts, occasion: Occasion) -> Parts:
    _, random, mate = occasion
    normal = [random.gauss(0, 1) for _ in range(3)]

    def side_of(member: Member) -> float:
        middle = np.mean(points_of(member) or [(50, 50, 50)], axis=0)
        return float((middle * normal).sum())

    plane = side_of(random.choice(parts.members))
    own = [member for member in parts.members if side_of(member) <= plane]
    return _joined(parts, own, mate, [member for member in mate.members if side_of(member) > plane])


def cross_mix(parts: Parts, occasion: Occasion) -> Parts:
    _, random, mate = occasion
    own, from_mate = (
        [member for member in parent.members if random.random() < 0.6] for parent in (parts, mate)
    )
    return _joined(parts, own, mate, from_mate)


Operator = Callable[[Parts, Occasion], Parts]

MUTATIONS: dict[str, Operator] = {
    each.__name__: each for each in (move, add, remove, renew, restyle, widen, tune)
}
CROSSOVERS: dict[str, Operator] = {each.__name__: each for each in (cross_sides, cross_mix)}

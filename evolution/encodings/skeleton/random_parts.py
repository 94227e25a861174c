"""Random members and productions, drawn between a site's loads and supports."""

from collections.abc import Sequence
from random import Random

import numpy as np

from evolution.arrays import FloatArray
from evolution.encodings.skeleton.members import Member, Parts, command
from evolution.encodings.skeleton.settings import Anchors
from evolution.encodings.skeleton.turtle import Point, Strut
from evolution.rules.syntax import (
    Branch,
    Expression,
    Number,
    Operation,
    Parameter,
    Rule,
    Successor,
    Symbol,
)

STYLES = ("to", "fork", "bow", "truss")  # A straight strut, or a production that makes several.
_STYLE_WEIGHTS = (6, 2, 2, 1)
_BRACE_SHARE = 0.6  # Of added members: those that end on the skeleton so far.
_ARCH_SHARE = 0.25  # Of the others: those that end on a plane of symmetry.
_KNEE_SHARE = 0.35  # Of members: those that pass through a third point.
_BRANCH_SHARE = 0.5  # Of those: the ones that branch there.
WIDTHS = (1, 1, 1.5, 2, 2, 3)


def tidy(point: FloatArray | Point) -> Point:
    """Return a point within the site, with one decimal."""
    x, y, z = (round(min(max(float(value), 0.0), 100.0), 1) for value in point)
    return x, y, z


def into_first_half(point: Point, anchors: Anchors) -> Point:
    """Return a point or its mirror image, whichever is nearer to the origin."""
    x, y, z = (
        min(value, 100 - value) if axis in anchors.mirror else value
        for axis, value in enumerate(point)
    )
    return tidy((x, y, z))


def nearest(points: FloatArray, point: Point) -> Point:
    return tidy(points[np.square(points - point).sum(axis=1).argmin()])


def _any_of(points: FloatArray, anchors: Anchors, random: Random) -> Point:
    return into_first_half(tidy(points[random.randrange(len(points))]), anchors)


def _between(start: Point, end: Point, share: float) -> Point:
    return tidy(np.add(start, np.subtract(end, start) * share))


def _target(shift: Sequence[int] = (0, 0, 0)) -> tuple[Expression, ...]:
    """Return the arguments x, y and z, each moved by its shift."""
    return tuple(
        Operation(Parameter(name), "-" if amount < 0 else "+", Number(float(abs(amount))))
        if amount
        else Parameter(name)
        for name, amount in zip("xyz", shift, strict=True)
    )


def _toward(target: tuple[Expression, ...], share: float) -> Symbol:
    return Symbol("toward", (*target, Number(share)))


def random_production(style: str, random: Random) -> Rule:
    """Return a rule that rewrites a strut to (x, y, z) as a fork, a bow or a truss."""
    shift = [0, 0, 0]
    for axis in random.choices(range(3), weights=(1, 1, 2), k=random.randint(1, 2)):
        shift[axis] = random.choice((-1, 1)) * random.randint(10, 30 if style == "fork" else 90)
    end = _target()
    ahead = _target(shift)
    back = _target([-amount for amount in shift])
    share = random.randint(25, 50) / 100
    successor: Successor
    if style == "fork":
        successor = (_toward(end, share), Branch((Symbol(style, ahead),)), Symbol(style, back))
    elif style == "bow":
        successor = (_toward(ahead, share), Symbol(style, end))
    else:
        chord = Branch((Symbol("to", end),))
        successor = (chord, _toward(ahead, 0.2), _toward(back, share), Symbol(style, end))
    return Rule(style, ("x", "y", "z"), None, successor)


def random_style(random: Random) -> str:
    return random.choices(STYLES, _STYLE_WEIGHTS)[0]


def _on_a_strut(struts: list[Strut], random: Random) -> Point:
    strut = random.choice(struts)
    return _between(strut.start, strut.end, random.random())


def _on_a_mirror(anchors: Anchors, random: Random) -> Point:
    """Return a point at which a strut meets its own image, as the halves of an arch do."""
    point = list(_any_of(anchors.room, anchors, random))
    point[random.choice(anchors.mirror)] = 50
    return tidy(np.array(point))


def _random_ends(anchors: Anchors, struts: list[Strut], random: Random) -> tuple[Point, Point]:
    """Return the ends of a member: mostly a support and a load, or else points on other struts."""
    start = _any_of(anchors.supports, anchors, random)
    end = _any_of(anchors.loads, anchors, random)
    if struts and random.random() < _BRACE_SHARE:
        brace = random.choice(("to a load", "to the nearest load", "to a support", "to a strut"))
        if brace != "to a support":
            start = _on_a_strut(struts, random)
        if brace == "to the nearest load":
            end = nearest(anchors.loads, start)
        elif brace != "to a load":
            end = _on_a_strut(struts, random)
    elif anchors.mirror and random.random() < _ARCH_SHARE:
        end = _on_a_mirror(anchors, random)
    return start, end


def random_member(anchors: Anchors, struts: list[Strut], random: Random) -> Member:
    """Return a member to add to a skeleton that has these struts."""
    start, end = _random_ends(anchors, struts, random)
    opening = (command("width", random.choice(WIDTHS)), command("from", *start))
    if random.random() >= _KNEE_SHARE:
        return (*opening, command(random_style(random), *end))
    aside = _any_of(anchors.room, anchors, random)
    knee = _between(_between(start, end, random.random()), aside, random.random())
    if random.random() >= _BRANCH_SHARE:
        return (*opening, command("to", *knee), command("to", *end))
    branch = Branch((command("to", *_any_of(anchors.loads, anchors, random)),))
    return (*opening, command("to", *knee), branch, command("to", *end))


def with_every_style(parts: Parts, random: Random) -> Parts:
    """Return parts with a random production for each style that they lack."""
    known = {rule.name for rule in parts.productions}
    added = (random_production(style, random) for style in STYLES[1:] if style not in known)
    return Parts(parts.opening, parts.members, (*parts.productions, *added), parts.rewrites)


def with_new_member(parts: Parts, anchors: Anchors, random: Random) -> Parts:
    struts = parts.genome().skeleton.struts
    member = random_member(anchors, struts, random)
    return parts.with_member(len(parts.members), member)

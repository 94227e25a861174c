"""The turtle: runs a linked genome depth first and records the strokes that it would draw.

No rewritten string is ever built. Conditions depend only on a symbol's own parameters, so
expanding each symbol to the full depth gives the same commands as rewriting all symbols at once.
"""

import math
from typing import NamedTuple

import numpy as np

from evolution.geometry.form import HIGH, LOW
from evolution.geometry.lattices import TURN_PERIOD
from evolution.kernels import Array, helper, inlined
from evolution.rules import limits, linker
from evolution.rules import tokens as t
from evolution.rules.linker import Program

REAL, INTEGER, CEILING = range(3)

STROKE = np.dtype(
    [(name, "i4") for name in ("x", "y", "z", "heading", "steps", "kind", "depth", "rule")]
)
_POSE = np.dtype([(name, "i4") for name in ("x", "y", "z", "heading")])
_CALLER = np.dtype([("resume", "i4"), ("rule", "i4")])


class World(NamedTuple):
    """What holds for every genome of a batch."""

    steps: Array
    turns: Array
    arithmetic: int
    max_commands: int
    max_calls: int
    max_cells: int
    site_x: int
    site_y: int
    site_z: int
    clips: bool
    revokes: bool


class Turtle(NamedTuple):
    """The turtle's memory. Steps in a stroke are negative if it goes backward."""

    strokes: Array
    poses: Array
    callers: Array
    passes: Array


class Walk(NamedTuple):
    """How an attempt to grow ended, and what it had used by then."""

    status: int
    commands: int
    calls: int
    steps: int
    strokes: int
    deepest: int  # Any number of rewrites from this one up would have walked the same way so far.


def new_turtle(max_commands: int) -> Turtle:
    levels = limits.MAX_REWRITES + 1
    return Turtle(
        strokes=np.empty(max_commands + 1, STROKE),
        poses=np.empty(levels * limits.MAX_NESTING, _POSE),
        callers=np.empty(levels, _CALLER),
        passes=np.empty(levels * limits.MAX_NESTING, np.int32),
    )


@inlined
def _at(array: Array, index: int) -> Array:
    """An unsigned index spares numba's test for counting from the end."""
    item: Array = array[np.uintp(index)]
    return item


@inlined
def _value(values: Array, address: int, frame: int) -> float:
    return float(_at(values, address + frame if address < linker.CONSTANTS else address))


@inlined
def _quotient(left: float, right: float, arithmetic: int) -> float:
    if right == 0:
        return 0.0
    quotient = min(max(left / right, -limits.MAX_VALUE), limits.MAX_VALUE)
    if arithmetic == REAL:
        return quotient
    return float(int(quotient) if arithmetic == INTEGER else math.ceil(quotient))


@inlined
def _calculate(program: Program, first: int, end: int, frame: int, arithmetic: int) -> None:
    while first < end:
        calculation = _at(program.calculations, first)
        operator = calculation["operator"]
        result = _value(program.values, calculation["left"], frame)
        if operator != linker.COPY:
            right = _value(program.values, calculation["right"], frame)
            if operator == t.ADD:
                result += right
            elif operator == t.SUBTRACT:
                result -= right
            elif operator == t.MULTIPLY:
                result *= right
            elif operator == t.DIVIDE:
                result = _quotient(result, right, arithmetic)
            else:
                result = -result
            result = min(max(result, -limits.MAX_VALUE), limits.MAX_VALUE)
        program.values[np.uintp(frame + calculation["result"])] = result
        first += 1


@inlined
def _holds(comparison: int, left: float, right: float) -> bool:
    if comparison == t.GREATER:
        return left > right
    if comparison == t.LESS:
        return left < right
    return left <= right if comparison == t.AT_MOST else left >= right  # ALWAYS has equal sides.


@inlined
def _find_rule(
    program: Program, genome: Array, number: int, frame: int, arithmetic: int
) -> tuple[int, int]:
    """The first rule from `number` on whose condition holds, and the calls spent looking."""
    calls = 0
    while number != linker.NO_RULE:
        rule = _at(program.rules, number)
        if rule["comparison"] == linker.UNLINKED:
            linker.link_condition(program, genome, number)
        calls += 1 + rule["end"] - rule["first"]
        _calculate(program, rule["first"], rule["end"], frame, arithmetic)
        left = _value(program.values, rule["left"], frame)
        if _holds(rule["comparison"], left, _value(program.values, rule["right"], frame)):
            if rule["entry"] == linker.UNLINKED:
                linker.link_successor(program, genome, number)
            rule["used"] = True
            break
        number = rule["next"]
    return number, calls


@inlined
def _room(box: Array, axis: int, site: int, at: int, step: int) -> int:
    """How many steps can be taken from `at` before the box outgrows the site on one axis."""
    least, most = box[HIGH, axis] - site + 1, box[LOW, axis] + site - 1
    if not least <= at + step <= most:
        return 0
    return int(limits.MAX_VALUE if step == 0 else most - at if step > 0 else at - least)


@helper
def _clip(world: World, box: Array, x: int, y: int, z: int, heading: int, count: int) -> int:
    step, sign = world.steps[heading], 1 if count > 0 else -1
    return sign * min(
        abs(count),
        _room(box, 0, world.site_x, x, sign * step[0]),
        _room(box, 1, world.site_y, y, sign * step[1]),
        _room(box, 2, world.site_z, z, sign * step[2]),
    )


@inlined
def _inside(box: Array, x: int, y: int, z: int) -> bool:
    return bool(
        (box[LOW, 0] <= x) & (x <= box[HIGH, 0])
        & (box[LOW, 1] <= y) & (y <= box[HIGH, 1])
        & (box[LOW, 2] <= z) & (z <= box[HIGH, 2])
    )  # fmt: skip


@inlined
def _include(world: World, box: Array, x: int, y: int, z: int) -> bool:
    """Grow the box to hold a cell, and say whether it still fits the site."""
    if _inside(box, x, y, z):
        return True
    for axis, at in enumerate((x, y, z)):
        box[LOW, axis], box[HIGH, axis] = min(box[LOW, axis], at), max(box[HIGH, axis], at)
    return bool(
        box[HIGH, 0] - box[LOW, 0] < world.site_x
        and box[HIGH, 1] - box[LOW, 1] < world.site_y
        and box[HIGH, 2] - box[LOW, 2] < world.site_z
    )


@inlined
def _step(world: World, heading: int, count: int) -> tuple[int, int, int]:
    step = world.steps[np.uintp(heading)]
    return count * step[0], count * step[1], count * step[2]


@helper
def _include_first_cell(world: World, box: Array, stroke: Array) -> bool:
    dx, dy, dz = _step(world, stroke["heading"], 1 if stroke["steps"] > 0 else -1)
    return _include(world, box, stroke["x"] + dx, stroke["y"] + dy, stroke["z"] + dz)


@helper
def walk(
    world: World, turtle: Turtle, program: Program, genome: Array, rewrites: int, box: Array
) -> Walk:
    """Follow the loaded genome until it ends or breaks a limit, growing `box` as it goes.

    This is one loop on purpose: its state lives in registers, which a split would spill.
    """
    x = y = z = heading = 0
    frame = level = deepest = rule = depth = open_repeats = 0
    commands = calls = steps = strokes = 0
    skipped, status, at = False, limits.FITS, program.rules[0]["entry"]
    while commands <= world.max_commands and calls <= world.max_calls:
        instruction = _at(program.instructions, at)
        action, first, end = instruction["action"], instruction["first"], instruction["end"]
        calls += instruction["calls"]
        at += 1
        if action == linker.TURN:
            commands += 1
            _calculate(program, first, end, frame, world.arithmetic)
            count = int(_value(program.values, instruction["count"], frame)) % TURN_PERIOD
            heading = world.turns[np.uintp(heading), np.uintp(instruction["detail"]), np.uintp(count)]
        elif action == linker.MOVE:
            commands += 1
            _calculate(program, first, end, frame, world.arithmetic)
            count = int(_value(program.values, instruction["count"], frame)) * instruction["sign"]
            fills = instruction["detail"] != linker.NO_FILL
            if world.clips and fills:
                count = _clip(world, box, x, y, z, heading, count)
            steps += abs(count)
            if steps > limits.MAX_STEPS:
                status = limits.PAST_STEPS
                break
            dx, dy, dz = _step(world, heading, count)
            if not fills:
                skipped = True
            elif count != 0:
                stroke = _at(turtle.strokes, strokes)
                stroke["x"], stroke["y"], stroke["z"], stroke["heading"] = x, y, z, heading
                stroke["steps"], stroke["kind"] = count, instruction["detail"]
                stroke["depth"], stroke["rule"] = depth, rule
                strokes += 1
                # A stroke can only begin outside the box after a skip.
                begins = not skipped or _include_first_cell(world, box, stroke)
                if not (begins and _include(world, box, x + dx, y + dy, z + dz)):
                    status = limits.PAST_SITE
                    break
            x, y, z = x + dx, y + dy, z + dz
        elif action == linker.CALL:
            if level == rewrites or instruction["detail"] == linker.NO_RULE:
                continue
            deepest = max(deepest, level + 1)
            _calculate(program, first, end, frame, world.arithmetic)
            inner = frame + _at(program.rules, rule)["arity"]
            found, spent = _find_rule(program, genome, instruction["detail"], inner, world.arithmetic)
            calls += spent
            if found != linker.NO_RULE:
                caller = _at(turtle.callers, level)
                caller["resume"], caller["rule"] = instruction["resume"], rule
                level, frame, rule, at = level + 1, inner, found, _at(program.rules, found)["entry"]
        elif action == linker.RETURN:
            if level == 0:
                break
            level -= 1
            caller = _at(turtle.callers, level)
            at, rule = caller["resume"], caller["rule"]
            frame -= _at(program.rules, rule)["arity"]
        elif action == linker.PUSH:
            pose = _at(turtle.poses, depth)
            pose["x"], pose["y"], pose["z"], pose["heading"] = x, y, z, heading
            commands, depth = commands + 1, depth + 1
        elif action == linker.POP:
            commands, depth = commands + 1, depth - 1
            pose = _at(turtle.poses, depth)
            x, y, z, heading = pose["x"], pose["y"], pose["z"], pose["heading"]
        elif action == linker.AGAIN:
            turtle.passes[open_repeats - 1] -= 1
            if turtle.passes[open_repeats - 1] > 0:
                at = instruction["detail"]
            else:
                open_repeats -= 1
        else:
            _calculate(program, first, end, frame, world.arithmetic)
            count = int(_value(program.values, instruction["count"], frame))
            if count < 1:
                at = instruction["detail"]
            else:
                turtle.passes[open_repeats] = count
                open_repeats += 1
    if commands > world.max_commands:
        status = limits.PAST_COMMANDS
    elif calls > world.max_calls:
        status = limits.PAST_CALLS
    return Walk(status, commands, calls, steps, strokes, deepest)

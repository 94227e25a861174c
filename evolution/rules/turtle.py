"""The turtle: runs a linked genome depth first and records the strokes that it would draw.

No rewritten string is ever built. Conditions depend only on a symbol's own parameters, so
expanding each symbol to the full depth gives the same commands as rewriting all symbols at once.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from evolution.geometry.lattices import MAX_HEADINGS, TURN_PERIOD
from evolution.geometry.packing import box_holding, is_within, unpack
from evolution.kernels import Array, helper, inlined
from evolution.rules import limits, linker
from evolution.rules import tokens as t
from evolution.rules.linker import Program

REAL, INTEGER, CEILING = range(3)
_WHOLE_TURNS = TURN_PERIOD * int(limits.MAX_VALUE)  # Added to a count to make it positive.

STROKE = np.dtype(
    [
        ("start", "i8"),  # Packed; the stroke fills the cells after it.
        ("steps", "i4"),  # Negative if it goes backward.
        ("depth", "i4"),
        ("rule", "i4"),
        ("heading", "u1"),
        ("kind", "u1"),
    ],
    align=True,
)
_POSE = np.dtype([("position", "i8"), ("heading", "i8")])
_REPEAT = np.dtype([("left", "i4")])
_CALLER = np.dtype([("resume", "i4"), ("rule", "i4")])


class World(NamedTuple):
    """What holds for every genome of a batch."""

    steps: Array
    turns: Array
    arithmetic: int
    max_commands: int
    max_calls: int
    max_cells: int
    site: tuple[int, int, int]
    clips: bool
    revokes: bool
    traces: bool  # Whether strokes are listed as segments instead of filled.


class Turtle(NamedTuple):
    """The turtle's memory."""

    strokes: Array
    poses: Array
    callers: Array
    repeats: Array


class Walk(NamedTuple):
    """How an attempt to grow ended, and what it had used by then."""

    status: int
    commands: int
    calls: int
    steps: int
    strokes: int
    low: int  # The packed corners of the bounding box.
    high: int
    deepest: int  # Any number of rewrites from this one up would have walked the same way so far.


def new_turtle(max_commands: int) -> Turtle:
    levels = limits.MAX_REWRITES + 1
    return Turtle(
        strokes=np.empty(max_commands + 1, STROKE),
        poses=np.empty(levels * limits.MAX_NESTING, _POSE),
        callers=np.empty(levels, _CALLER),
        repeats=np.empty(levels * limits.MAX_NESTING, _REPEAT),
    )


@inlined
def _at(array: Array, index: int) -> Any:
    """An unsigned index spares numba's test for counting from the end."""
    return array[np.uintp(index)]


@inlined
def _value(values: Array, address: int, frame: int) -> float:
    return float(_at(values, address + frame if address < linker.CONSTANTS else address))


@inlined
def _clamped(value: float) -> float:
    return min(max(value, -limits.MAX_VALUE), limits.MAX_VALUE)


@inlined
def _quotient(left: float, right: float, arithmetic: int) -> float:
    if right == 0:
        return 0.0
    quotient = _clamped(left / right)
    if arithmetic == REAL:
        return quotient
    return float(int(quotient) if arithmetic == INTEGER else math.ceil(quotient))


@inlined
def _calculate(program: Program, first: int, end: int, frame: int, arithmetic: int) -> None:
    while first < end:
        calculation = _at(program.calculations, first)
        left = _value(program.values, calculation["left"], frame)
        right = _value(program.values, calculation["right"], frame)
        if calculation["operator"] == t.DIVIDE:
            result = _quotient(left, right, arithmetic)
        else:
            product, total = left * right, left + calculation["factor"] * right
            result = _clamped(product if calculation["operator"] == t.MULTIPLY else total)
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
    program: Program, genome: Array, place: int, frame: int, arithmetic: int
) -> tuple[int, int]:
    """The first place from `place` on whose rule's condition holds, and the calls spent looking."""
    calls = 0
    while place != linker.NO_RULE:
        rule = _at(program.rules, _at(genome, place))
        if rule["comparison"] == linker.UNLINKED:
            linker.link_condition(program, genome[place], program.places[place]["arity"])
        calls += 1 + rule["end"] - rule["first"]
        _calculate(program, rule["first"], rule["end"], frame, arithmetic)
        left = _value(program.values, rule["left"], frame)
        if _holds(rule["comparison"], left, _value(program.values, rule["right"], frame)):
            break
        place = _at(program.places, place)["next"]
    return place, calls


@inlined
def _entry(program: Program, genome: Array, place: int, is_last: bool) -> int:
    """The first instruction of the successor in a place."""
    rule = _at(program.rules, _at(genome, place))
    entry: int = rule["last_entry"] if is_last else rule["entry"]
    if entry == linker.UNLINKED:
        entry = linker.link_successor(
            program, genome[place], program.places[place]["arity"], is_last
        )
        if is_last:
            rule["last_entry"] = entry
        else:
            rule["entry"] = entry
    return entry


@helper
def _clip(world: World, low: int, high: int, position: int, step: int, count: int) -> int:
    """As much of a move as can be made before the box outgrows the site."""
    sign, room = 1 if count > 0 else -1, abs(count)
    for axis in range(3):
        at, along = unpack(position)[axis], sign * unpack(step)[axis]
        # With the move's first cell, which can lie outside the box after a skip.
        least, most = min(unpack(low)[axis], at + along), max(unpack(high)[axis], at + along)
        spare = world.site[axis] - (most - least + 1)
        if spare < 0:
            return 0
        if along:
            room = min(room, spare + (most - at if along > 0 else at - least))
    return sign * room


@inlined
def _outgrows(world: World, low: int, high: int) -> bool:
    x, y, z = unpack(high - low)
    return x >= world.site[0] or y >= world.site[1] or z >= world.site[2]


@helper
def walk(
    world: World, turtle: Turtle, program: Program, genome: Array, used: Array, rewrites: int
) -> Walk:
    """Follow a genome until it ends or breaks a limit, marking in `used` the rules applied.

    This is one loop on purpose: split into functions, its state would have to live in memory.
    """
    position = heading = low = high = 0
    frame = level = rule = depth = open_repeats = 0
    commands = calls = steps = strokes = 0
    status = limits.FITS
    at, deepest = _entry(program, genome, 0, rewrites == 0), 0
    while commands <= world.max_commands:
        instruction = _at(program.instructions, at)
        action, operand, detail = (
            instruction["action"],
            instruction["operand"],
            instruction["detail"],
        )
        at += 1
        if action & linker.TURN:
            commands += 1
            count = int(_value(program.values, operand, frame)) + _WHOLE_TURNS
            row = detail + np.int64(np.uint32(count) % np.uint32(TURN_PERIOD))
            heading = _at(world.turns, row * MAX_HEADINGS + heading)
        elif action & linker.MOVE:
            commands += 1
            count = int(_value(program.values, operand, frame)) * instruction["sign"]
            start, step = position, _at(world.steps, heading)
            if world.clips and detail != linker.NO_FILL:
                count = _clip(world, low, high, position, step, count)
            position, steps = position + count * step, steps + abs(count)
            if steps > limits.MAX_STEPS:
                status = limits.PAST_STEPS
                break
            stroke = _at(turtle.strokes, strokes)
            stroke["start"], stroke["heading"], stroke["steps"] = start, heading, count
            stroke["kind"], stroke["depth"], stroke["rule"] = detail, depth, rule
            draws = (count != 0) & (detail != linker.NO_FILL)
            strokes += draws
            if not (is_within(position, low, high) & is_within(start, low, high)) and draws:
                # After a skip, a stroke can also begin outside the box.
                low, high = box_holding(start + (step if count > 0 else -step), low, high)
                low, high = box_holding(position, low, high)
                if _outgrows(world, low, high):
                    status = limits.PAST_SITE
                    break
        elif action & linker.PUSH:
            pose = _at(turtle.poses, depth)
            pose["position"], pose["heading"] = position, heading
            commands, depth = commands + 1, depth + 1
        elif action & linker.POP:
            commands, depth = commands + 1, depth - 1
            pose = _at(turtle.poses, depth)
            position, heading = pose["position"], pose["heading"]
        else:
            if calls > world.max_calls:
                status = limits.PAST_CALLS
                break
            if action & linker.AGAIN:
                passes = _at(turtle.repeats, open_repeats - 1)
                calls, passes["left"] = calls + 1, passes["left"] - 1
                if passes["left"]:
                    at = detail
                else:
                    open_repeats -= 1
            elif action & linker.REPEAT:
                count, calls = int(_value(program.values, operand, frame)), calls + 1
                if count < 1:
                    at = detail
                else:
                    _at(turtle.repeats, open_repeats)["left"] = count
                    open_repeats += 1
            elif action & linker.CALCULATE:
                calls += detail - operand
                _calculate(program, operand, detail, frame, world.arithmetic)
            elif action & linker.CALL:
                deepest, inner = max(deepest, level + 1), frame + _at(program.places, rule)["arity"]
                found, spent = _find_rule(program, genome, operand, inner, world.arithmetic)
                calls += spent
                if found != linker.NO_RULE:
                    caller = _at(turtle.callers, level)
                    caller["resume"], caller["rule"] = detail, rule
                    level, frame, rule = level + 1, inner, found
                    at, used[found] = _entry(program, genome, found, level == rewrites), True
            elif level == 0:
                break
            else:
                level -= 1
                at, rule = _at(turtle.callers, level)["resume"], _at(turtle.callers, level)["rule"]
                frame -= _at(program.places, rule)["arity"]
    if commands > world.max_commands:
        status = limits.PAST_COMMANDS
    return Walk(status, commands, calls, steps, strokes, low, high, deepest)

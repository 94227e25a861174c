"""The turtle: runs a linked genome depth first and records the strokes that it would draw.

No rewritten string is ever built. Conditions depend only on a symbol's own parameters, so
expanding each symbol to the full depth gives the same commands as rewriting all symbols at once.

A stroke is one straight move that fills cells. A genome is here a row of `RuleBatch.rules`.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from evolution.arrays import (
    AnyArray,
    BoolArray,
    FloatArray,
    Int32Array,
    Int64Array,
    Record,
    RecordArray,
)
from evolution.geometry.packing import box_holding, is_within, unpack
from evolution.kernels import as_int64, helper, inlined
from evolution.rules import limits, linker
from evolution.rules import tokens as t
from evolution.rules.linker import Program

REAL, INTEGER, CEILING = range(3)

STROKE = np.dtype(
    [
        ("start", "i8"),  # Packed; the stroke fills the cells after it.
        ("steps", "i4"),  # Negative if it goes backward.
        ("depth", "i4"),  # How many brackets are open.
        ("rule", "i4"),  # The place of the rule that drew it.
        ("heading", "u1"),
        ("kind", "u1"),
    ],
    align=True,
)
_POSE = np.dtype([("position", "i8"), ("heading", "i8")])
_REPEAT = np.dtype([("passes_left", "i4")])
_CALLER = np.dtype([("resume", "i4"), ("place", "i4")])


class GrowthConfig(NamedTuple):
    """What holds for every genome of a batch."""

    step_vectors: Int64Array  # The lattice's `steps`.
    arithmetic: int  # REAL, INTEGER or CEILING.
    max_commands: int
    max_calls: int
    max_cells: int
    site: tuple[int, int, int]
    clips: bool  # Whether a move stops at the edge of the site.
    revokes: bool  # Whether a form that breaks a limit is tried with fewer rewrites.
    traces: bool  # Whether strokes are listed as segments instead of filled.


class Turtle(NamedTuple):
    """The turtle's memory: what it has drawn, and three stacks."""

    strokes: RecordArray  # Of STROKE.
    poses: RecordArray  # Of _POSE, one for each open bracket.
    callers: RecordArray  # Of _CALLER, one for each rule that waits for a call to return.
    repeats: RecordArray  # Of _REPEAT, one for each open repeat.


class Walk(NamedTuple):
    """How an attempt to grow ended, and what it had used by then."""

    status: int  # FITS, or the limit that it broke.
    commands: int
    calls: int  # Work that draws nothing: conditions, calculations and passes of repeats.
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
def _at(array: AnyArray, index: int) -> Any:
    """Return an item. An unsigned index spares numba's test for counting from the end."""
    return array[np.uintp(index)]


@inlined
def _value(values: FloatArray, address: int, frame: int) -> float:
    """Return the value at an address, which counts from `frame` unless it is a constant's."""
    return float(_at(values, address + frame if address < linker.CONSTANTS else address))


@inlined
def _clamped(value: float) -> float:
    return min(max(value, -limits.MAX_VALUE), limits.MAX_VALUE)


@inlined
def _quotient(left: float, right: float, arithmetic: int) -> float:
    """Divide, and round as the arithmetic says. Dividing by 0 gives 0."""
    if right == 0:
        return 0.0
    quotient = _clamped(left / right)
    if arithmetic == REAL:
        return quotient
    return float(int(quotient) if arithmetic == INTEGER else math.ceil(quotient))


@inlined
def _calculate(program: Program, first: int, end: int, frame: int, arithmetic: int) -> None:
    """Run the calculations first..end, which leave their results in the frame."""
    while first < end:
        calculation = _at(program.calculations, first)
        left = _value(program.values, calculation["left"], frame)
        right = _value(program.values, calculation["right"], frame)
        if calculation["operator"] == t.DIVIDE:
            result = _quotient(left, right, arithmetic)
        else:
            # Working both out is cheaper than a branch that is hard to predict.
            product = left * right
            total = left + calculation["factor"] * right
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
    program: Program, genome: Int32Array, place: int, frame: int, arithmetic: int
) -> tuple[int, int]:
    """Return the first place from `place` on whose condition holds, and the calls spent.

    Only places with the same head are tried. The place is NO_RULE if no condition holds.
    """
    calls = 0
    while place != linker.NO_RULE:
        rule = _at(program.rules, _at(genome, place))
        if rule["comparison"] == linker.UNLINKED:
            linker.link_condition(program, genome[place], program.places[place]["arity"])
        calls += 1 + rule["end"] - rule["first"]
        _calculate(program, rule["first"], rule["end"], frame, arithmetic)
        left = _value(program.values, rule["left"], frame)
        right = _value(program.values, rule["right"], frame)
        if _holds(rule["comparison"], left, right):
            break
        place = _at(program.places, place)["next"]
    return place, calls


@inlined
def _entry(program: Program, genome: Int32Array, place: int, is_last: bool) -> int:
    """Return the first instruction of the successor in a place, linking it if need be."""
    rule = _at(program.rules, _at(genome, place))
    entry: int = rule["last_entry"] if is_last else rule["entry"]
    if entry == linker.UNLINKED:
        arity = program.places[place]["arity"]
        entry = linker.link_successor(program, genome[place], arity, is_last)
        if is_last:
            rule["last_entry"] = entry
        else:
            rule["entry"] = entry
    return entry


@helper
def _clip(config: GrowthConfig, low: int, high: int, position: int, step: int, count: int) -> int:
    """Return as much of a move's count as can be made before the box outgrows the site."""
    sign = 1 if count > 0 else -1
    allowed = abs(count)
    for axis in range(3):
        coordinate = unpack(position)[axis]
        direction = sign * unpack(step)[axis]
        # The move's first cell counts too, since after a skip it can lie outside the box.
        least = min(unpack(low)[axis], coordinate + direction)
        most = max(unpack(high)[axis], coordinate + direction)
        slack = config.site[axis] - (most - least + 1)
        if slack < 0:
            return 0
        if direction:
            to_edge = most - coordinate if direction > 0 else coordinate - least
            allowed = min(allowed, to_edge + slack)
    return sign * allowed


@inlined
def _outgrows_site(config: GrowthConfig, low: int, high: int) -> bool:
    x, y, z = unpack(high - low)
    return x >= config.site[0] or y >= config.site[1] or z >= config.site[2]


@inlined
def _count(program: Program, address: int, frame: int) -> int:
    """Return the count of a move, a turn or a repeat: its value, rounded towards 0."""
    return int(_value(program.values, address, frame))


@inlined
def _steps_of(program: Program, move: Record, frame: int) -> int:
    """Return how many steps a move takes, negative if it goes backward."""
    if move["operand"] >= linker.CONSTANTS:
        return as_int64(move["factor"])
    return as_int64(move["factor"]) * int(_at(program.values, move["operand"] + frame))


@inlined
def _write_stroke(
    stroke: Record, start: int, heading: int, steps: int, move: Record, depth: int, place: int
) -> None:
    stroke["start"] = start
    stroke["heading"] = heading
    stroke["steps"] = steps
    stroke["kind"] = move["detail"]
    stroke["depth"] = depth
    stroke["rule"] = place


@inlined
def _frame_size(program: Program, place: int) -> int:
    """Return how far the frame of a rule's callee is from its own: its count of parameters."""
    return as_int64(_at(program.places, place)["arity"])


@helper
def walk(
    config: GrowthConfig,
    turtle: Turtle,
    program: Program,
    genome: Int32Array,
    used: BoolArray,
    rewrites: int,
) -> Walk:
    """Run a genome's instructions until they end or break a limit, recording its strokes.

    `genome` and `used` have shape (places,); the rules that are applied are marked in `used`.
    `linker.py` has a table of what each action's operand and detail mean.

    This is one function on purpose: its state stays in registers only while it is in local
    variables. The inner loop has the usual cases, so that they get the registers.
    """
    # The turtle, and the bounding box of what it has drawn. Points are packed.
    position = heading = 0
    low = high = 0
    # How much of each stack is in use.
    open_brackets = open_repeats = open_calls = 0
    # The rule that is running, and where its parameters begin in `program.values`.
    place = frame = 0
    # What the walk has used so far.
    commands = calls = steps = strokes = deepest = 0

    status = limits.FITS
    at = _entry(program, genome, 0, rewrites == 0)
    while True:
        while True:
            instruction = _at(program.instructions, at)
            action = instruction["action"]
            heading = as_int64(_at(program.rotations, instruction["rotation_row"] + heading))
            commands += instruction["commands"]
            at += 1
            if commands > config.max_commands:
                break

            if action & linker.MOVE:
                count = _steps_of(program, instruction, frame)
                end = position + count * _at(config.step_vectors, heading)
                # After a skip, a stroke can begin outside the box as well as end there.
                stays_in_box = is_within(end, low, high) & is_within(position, low, high)
                if not stays_in_box or steps + abs(count) > limits.MAX_STEPS:
                    break
                if count:
                    stroke = _at(turtle.strokes, strokes)
                    _write_stroke(
                        stroke, position, heading, count, instruction, open_brackets, place
                    )
                    strokes += 1
                    steps += abs(count)
                    position = end

            elif action & linker.PUSH:
                pose = _at(turtle.poses, open_brackets)
                pose["position"] = position
                pose["heading"] = heading
                open_brackets += 1

            elif action & linker.POP:
                open_brackets -= 1
                pose = _at(turtle.poses, open_brackets)
                position = pose["position"]
                heading = pose["heading"]

            elif action & linker.TURN:
                count = _count(program, instruction["operand"], frame)
                heading = linker.turned(program.turns, heading, instruction["detail"], count)

            elif action & linker.AGAIN and calls <= config.max_calls:
                calls += 1
                repeat = _at(turtle.repeats, open_repeats - 1)
                if repeat["passes_left"] > 1:
                    repeat["passes_left"] -= 1
                    at = instruction["detail"]  # Back to the first instruction within the repeat.
                else:
                    open_repeats -= 1

            else:
                break

        operand = instruction["operand"]
        detail = instruction["detail"]
        if commands > config.max_commands:
            commands = config.max_commands + 1  # It stops at the first one too many.
            status = limits.PAST_COMMANDS
            break

        if action & (linker.MOVE | linker.SKIP):  # A move that may widen the box, or a skip.
            count = _steps_of(program, instruction, frame)
            step = _at(config.step_vectors, heading)
            if config.clips and action == linker.MOVE:
                count = _clip(config, low, high, position, step, count)
            start = position
            position += count * step
            steps += abs(count)
            if steps > limits.MAX_STEPS:
                status = limits.PAST_STEPS
                break
            if count and action == linker.MOVE:
                stroke = _at(turtle.strokes, strokes)
                _write_stroke(stroke, start, heading, count, instruction, open_brackets, place)
                strokes += 1
                first_cell = start + (step if count > 0 else -step)
                low, high = box_holding(first_cell, low, high)
                low, high = box_holding(position, low, high)
                if _outgrows_site(config, low, high):
                    status = limits.PAST_SITE
                    break

        # The actions below are no commands, so they need a limit of their own.
        elif calls > config.max_calls:
            status = limits.PAST_CALLS
            break

        elif action & linker.REPEAT:
            calls += 1
            passes = _count(program, operand, frame)
            if passes < 1:
                at = detail  # Past the whole repeat.
            else:
                _at(turtle.repeats, open_repeats)["passes_left"] = passes
                open_repeats += 1

        elif action & linker.CALCULATE:
            calls += detail - operand  # One for each calculation.
            _calculate(program, operand, detail, frame, config.arithmetic)

        elif action & linker.CALL:
            deepest = max(deepest, open_calls + 1)
            callee_frame = frame + _frame_size(program, place)
            callee, spent = _find_rule(program, genome, operand, callee_frame, config.arithmetic)
            calls += spent
            if callee != linker.NO_RULE:
                caller = _at(turtle.callers, open_calls)
                caller["resume"] = detail
                caller["place"] = place
                open_calls += 1
                place = callee
                frame = callee_frame
                at = _entry(program, genome, place, open_calls == rewrites)
                used[place] = True

        elif open_calls == 0:  # RETURN from the start line.
            break

        else:  # RETURN from a rule.
            open_calls -= 1
            caller = _at(turtle.callers, open_calls)
            at = caller["resume"]
            place = caller["place"]
            frame -= _frame_size(program, place)

    return Walk(status, commands, calls, steps, strokes, low, high, deepest)

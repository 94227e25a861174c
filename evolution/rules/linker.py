"""Turning a genome's tokens into instructions for the turtle.

A successor is linked when growth first applies it, since most of an evolved genome is never used.
Each instruction, calculation and constant is kept at the position of the token that it came from,
which spares all bookkeeping of free space.
"""

from typing import NamedTuple

import numpy as np

from evolution.geometry.form import PERMEABLE, SPACE, WALL
from evolution.kernels import Array, helper, inlined
from evolution.rules import commands as c
from evolution.rules import tokens as t
from evolution.rules.limits import MAX_OPERATORS, MAX_PARAMETERS, MAX_REWRITES

# What an instruction does.
MOVE, TURN, CALL, PUSH, POP, REPEAT, AGAIN, RETURN = range(8)

NO_RULE = UNLINKED = -1
NO_FILL = -1  # The kind of cell that `skip` leaves.
COPY = 0  # A calculation besides the tokens' arithmetic.

# `values` holds a stack of frames, each a rule's parameters and then its intermediate results.
# An address below CONSTANTS counts from the current frame; the others are absolute.
CONSTANTS = MAX_PARAMETERS * (MAX_REWRITES + 3) + MAX_OPERATORS + 2
_ONE = CONSTANTS  # Token 0 is never a number, so its place holds the default count.

INSTRUCTION = np.dtype(
    [
        ("action", "i4"),
        ("calls", "i4"),  # What it adds to the count of calls.
        ("first", "i4"),  # Its calculations are first..end.
        ("end", "i4"),
        ("count", "i4"),  # The address of a command's or a repeat's count.
        ("detail", "i4"),  # MOVE: cell kind. TURN: which. CALL: first rule. Repeats: other end.
        ("sign", "i4"),  # MOVE: -1 for backward.
        ("resume", "i4"),  # CALL: where to go on after the rule's successor.
    ],
    align=True,
)
CALCULATION = np.dtype([("operator", "i4"), ("left", "i4"), ("right", "i4"), ("result", "i4")])
LINKED_RULE = np.dtype(
    [
        ("at", "i4"),  # The position of its first token.
        ("arity", "i4"),
        ("next", "i4"),  # The next rule with the same head.
        ("comparison", "i4"),
        ("first", "i4"),  # Its condition's calculations are first..end.
        ("end", "i4"),
        ("left", "i4"),
        ("right", "i4"),
        ("entry", "i4"),  # Its successor's first instruction.
        ("used", "i4"),
    ],
    align=True,
)


class Program(NamedTuple):
    """One genome, linked. The arrays are reused from genome to genome."""

    instructions: Array
    calculations: Array
    rules: Array  # Rule 0 is the start line.
    first_rules: Array  # By signature.
    values: Array
    operands: Array  # Scratch: the addresses of the expressions being linked.


def new_program(token_count: int) -> Program:
    """Room for any genome of up to that many tokens."""
    return Program(
        instructions=np.empty(2 * token_count, INSTRUCTION),
        calculations=np.empty(token_count, CALCULATION),
        rules=np.empty(token_count // 3 + 1, LINKED_RULE),
        first_rules=np.full(t.SIGNATURE_COUNT, NO_RULE, np.int32),
        values=np.ones(CONSTANTS + token_count),
        operands=np.empty(MAX_PARAMETERS + MAX_OPERATORS + 2, np.int32),
    )


@helper
def load(program: Program, genome: Array) -> int:
    """Index the genome's rules, and return how many there are with the start line."""
    rules, count, at = program.rules, 0, 0
    while at < len(genome):
        rule = rules[count]
        rule["at"], rule["arity"] = at, t.rule_arity(genome, at)
        rule["comparison"], rule["entry"] = UNLINKED, UNLINKED
        count += 1
        at = t.rule_end(genome, at)
    for number in range(count - 1, 0, -1):
        signature = int(genome[rules[number]["at"] + t.HEAD_AT]["value"])
        rules[number]["next"] = program.first_rules[signature]
        program.first_rules[signature] = number
    return count


@helper
def unload(program: Program, genome: Array, rule_count: int) -> None:
    """Mark the used rules in the genome, and leave the program ready for the next one."""
    for number in range(1, rule_count):
        rule = program.rules[number]
        genome[rule["at"]]["kind"] = t.USED_RULE if rule["used"] else t.RULE
        program.first_rules[int(genome[rule["at"] + t.HEAD_AT]["value"])] = NO_RULE


@inlined
def _calculation(program: Program, at: int, operator: int, left: int, right: int, to: int) -> None:
    calculation = program.calculations[at]
    calculation["operator"], calculation["result"] = operator, to
    calculation["left"], calculation["right"] = left, right


@helper
def _link_expressions(program: Program, genome: Array, first: int, end: int, arity: int) -> int:
    """Link the postfix tokens first..end, and return the end of their calculations.

    The address of each expression's value is left in `program.operands`.
    """
    operands, depth, written = program.operands, 0, first
    for at in range(first, end):
        kind, value = genome[at]["kind"], genome[at]["value"]
        if kind == t.NUMBER:
            program.values[CONSTANTS + at] = value
            operands[depth] = CONSTANTS + at
        elif kind == t.PARAMETER:
            operands[depth] = int(value)
        else:
            right = operands[depth - 1]
            depth -= 1 if kind == t.NEGATE else 2
            _calculation(program, written, kind, operands[depth], right, arity + depth)
            written += 1
            operands[depth] = arity + depth
        depth += 1
    return written


@helper
def link_condition(program: Program, genome: Array, number: int) -> None:
    rule = program.rules[number]
    first, end = rule["at"] + t.CONDITION_AT + 1, t.successor_start(genome, rule["at"])
    rule["comparison"] = genome[first - 1]["kind"]
    rule["first"], rule["end"] = first, _link_expressions(program, genome, first, end, rule["arity"])
    always = rule["comparison"] == t.ALWAYS
    rule["left"] = _ONE if always else program.operands[0]
    rule["right"] = _ONE if always else program.operands[1]


@inlined
def _instruction(program: Program, at: int, action: int, first: int, end: int) -> Array:
    instruction: Array = program.instructions[at]
    instruction["action"], instruction["calls"] = action, end - first
    instruction["first"], instruction["end"] = first, end
    instruction["count"] = program.operands[0]
    return instruction


@helper
def _link_symbol(
    program: Program, written: int, signature: int, first: int, end: int, arity: int
) -> int:
    """Link a call, a command, or both for a command that heads a rule. Return the next position."""
    symbol, argument_count = t.symbol_of(signature), t.arity_of(signature)
    is_command, rule = t.draws(signature), program.first_rules[signature]
    is_call = rule != NO_RULE or not is_command
    if is_call:
        call = _instruction(program, written, CALL, first, end)
        call["calls"] += 1
        call["detail"], call["resume"] = rule, written + (2 if is_command else 1)
        for argument in range(argument_count):  # The callee's frame follows our parameters.
            address = program.operands[argument]
            if address != arity + argument:
                _calculation(program, call["end"], COPY, address, address, arity + argument)
                call["end"] += 1
        written += 1
    if is_command:
        command = _instruction(program, written, MOVE, first, end)
        if is_call:
            command["calls"] = 0
        if argument_count == 0:
            command["count"] = _ONE
        command["sign"] = -1 if symbol == c.BACKWARD else 1
        if symbol >= c.FIRST_TURN:
            command["action"], command["detail"] = TURN, symbol - c.FIRST_TURN
        else:
            command["detail"] = (WALL, WALL, PERMEABLE, SPACE, NO_FILL)[symbol]
        written += 1
    return written


@helper
def link_successor(program: Program, genome: Array, number: int) -> None:
    rule = program.rules[number]
    at, rule_end = t.successor_start(genome, rule["at"]), t.rule_end(genome, rule["at"])
    rule["entry"] = written = 2 * rule["at"]
    open_repeat = -1
    while at < rule_end:
        kind, first = genome[at]["kind"], at + 1
        after = t.after_expressions(genome, at, rule_end)
        end = _link_expressions(program, genome, first, after, rule["arity"])
        if kind == t.SYMBOL:
            signature = int(genome[at]["value"])
            written = _link_symbol(program, written, signature, first, end, rule["arity"])
        else:
            instruction = _instruction(program, written, PUSH if kind == t.PUSH else POP, first, end)
            if kind == t.REPEAT:  # Until it is closed, a repeat points to the one around it.
                instruction["action"], instruction["detail"] = REPEAT, open_repeat
                instruction["calls"] += 1
                open_repeat = written
            elif kind == t.END_REPEAT:
                opening = program.instructions[open_repeat]
                instruction["action"], instruction["calls"] = AGAIN, 1
                instruction["detail"], open_repeat = open_repeat + 1, opening["detail"]
                opening["detail"] = written + 1
            written += 1
        at = after
    _instruction(program, written, RETURN, at, at)

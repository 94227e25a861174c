"""Turning a genome's tokens into instructions for the turtle.

A successor is linked when growth first applies it, since most of an evolved genome is never used.
It has two versions: one for the last rewrite, where most commands are run and calls can be left
out, and one for the rewrites before. Instructions, calculations and constants are kept at places
that follow from their tokens' positions, which spares all bookkeeping of free space.
"""

from typing import NamedTuple

import numpy as np

from evolution.geometry.form import PERMEABLE, SPACE, WALL
from evolution.geometry.lattices import TURN_PERIOD
from evolution.kernels import Array, helper, inlined, keep_apart
from evolution.rules import commands as c
from evolution.rules import tokens as t
from evolution.rules.limits import MAX_OPERATORS, MAX_PARAMETERS, MAX_REWRITES

# What an instruction does. Bits are tested with plain branches; consecutive numbers would be
# compiled into a jump table, which processors predict far worse.
MOVE, TURN, CALL, PUSH, POP, REPEAT, AGAIN, RETURN, CALCULATE = (1 << bit for bit in range(9))

NO_RULE = UNLINKED = -1
NO_FILL = -1  # The kind of cell that `skip` leaves.
_COPY = 0  # A calculation besides the tokens' arithmetic.

# `values` holds a stack of frames, each a rule's parameters and then its intermediate results.
# An address below CONSTANTS counts from the current frame; the others are absolute.
CONSTANTS = MAX_PARAMETERS * (MAX_REWRITES + 3) + MAX_OPERATORS + 2
_INSTRUCTIONS_A_TOKEN = 4  # Two in each version.
_ONE = CONSTANTS  # Token 0 is never a number, so its place holds the default count.

# action     operand            detail
# MOVE       count's address    the kind of cell
# TURN       count's address    its first row in the lattice's turns
# REPEAT     count's address    the instruction after its AGAIN
# AGAIN                         the instruction after its REPEAT
# CALL       the first rule     the instruction to go on with after the rule's successor
# CALCULATE  first calculation  the end of its calculations
INSTRUCTION = np.dtype([(name, "i4") for name in ("action", "operand", "detail", "sign")])
CALCULATION = np.dtype(
    [
        ("operator", "i2"),
        ("factor", "i2"),  # All but * and / are left + factor × right, which needs no branch.
        ("left", "i4"),
        ("right", "i4"),
        ("result", "i4"),
    ],
    align=True,
)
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
        ("last_entry", "i4"),  # The same, for the last rewrite.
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
        instructions=np.empty(_INSTRUCTIONS_A_TOKEN * token_count, INSTRUCTION),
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
        rule["comparison"] = rule["entry"] = rule["last_entry"] = UNLINKED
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
    # A negation has its operand on both sides, and x - 2x is exactly -x.
    negating = 1 if operator == t.SUBTRACT else 2 if operator == t.NEGATE else 0
    calculation["factor"] = 1 if operator == t.ADD else -negating


@helper
def _link_expressions(program: Program, genome: Array, first: int, end: int, arity: int) -> int:
    """Link the postfix tokens first..end, and return the end of their calculations.

    The address of each expression's value is left in `program.operands`.
    """
    keep_apart()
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
    keep_apart()
    rule = program.rules[number]
    first, end = rule["at"] + t.CONDITION_AT + 1, t.successor_start(genome, rule["at"])
    rule["comparison"] = genome[first - 1]["kind"]
    rule["first"], rule["end"] = (
        first,
        _link_expressions(program, genome, first, end, rule["arity"]),
    )
    always = rule["comparison"] == t.ALWAYS
    rule["left"] = _ONE if always else program.operands[0]
    rule["right"] = _ONE if always else program.operands[1]


@inlined
def _emit(program: Program, at: int, action: int, operand: int, detail: int) -> int:
    instruction = program.instructions[at]
    instruction["action"], instruction["operand"], instruction["detail"] = action, operand, detail
    return at + 1


@inlined
def _emit_calculations(program: Program, at: int, first: int, end: int) -> int:
    return _emit(program, at, CALCULATE, first, end) if first < end else at


@helper
def _link_call(program: Program, at: int, signature: int, first: int, end: int, arity: int) -> int:
    """The callee's frame follows the caller's parameters, so arguments are calculated in place."""
    for argument in range(t.arity_of(signature)):
        address = program.operands[argument]
        if address != arity + argument:
            _calculation(program, end, _COPY, address, address, arity + argument)
            end += 1
    at = _emit_calculations(program, at, first, end)
    # A command that heads a rule comes next, to be run only if no rule applies.
    resume = at + (2 if t.draws(signature) else 1)
    return _emit(program, at, CALL, program.first_rules[signature], resume)


@helper
def _link_command(program: Program, at: int, signature: int) -> int:
    symbol, count = t.symbol_of(signature), program.operands[0] if t.arity_of(signature) else _ONE
    if symbol >= c.FIRST_TURN:
        return _emit(program, at, TURN, count, (symbol - c.FIRST_TURN) * TURN_PERIOD)
    program.instructions[at]["sign"] = -1 if symbol == c.BACKWARD else 1
    return _emit(program, at, MOVE, count, (WALL, WALL, PERMEABLE, SPACE, NO_FILL)[symbol])


@helper
def link_successor(program: Program, genome: Array, number: int, is_last: bool) -> int:
    """Link one version of a rule's successor, and return its first instruction."""
    keep_apart()
    start, arity = int(program.rules[number]["at"]), program.rules[number]["arity"]
    after, rule_end = t.successor_start(genome, start), t.rule_end(genome, start)
    entry = at = _INSTRUCTIONS_A_TOKEN * start + (2 * (rule_end - start) if is_last else 0)
    open_repeat = -1
    while after < rule_end:
        kind, signature, first = genome[after]["kind"], int(genome[after]["value"]), after + 1
        after = t.after_expressions(genome, after, rule_end)
        if kind == t.SYMBOL:
            is_call = not is_last and program.first_rules[signature] != NO_RULE
            if is_call or t.draws(signature):
                end = _link_expressions(program, genome, first, after, arity)
                if is_call:
                    at = _link_call(program, at, signature, first, end, arity)
                else:
                    at = _emit_calculations(program, at, first, end)
                if t.draws(signature):
                    at = _link_command(program, at, signature)
        elif kind == t.REPEAT:
            end = _link_expressions(program, genome, first, after, arity)
            at = _emit_calculations(program, at, first, end)
            # Until it is closed, a repeat points to the one around it.
            at, open_repeat = _emit(program, at, REPEAT, program.operands[0], open_repeat), at
        elif kind == t.END_REPEAT:
            opening = program.instructions[open_repeat]
            at = _emit(program, at, AGAIN, 0, open_repeat + 1)
            open_repeat, opening["detail"] = opening["detail"], at
        else:
            at = _emit(program, at, PUSH if kind == t.PUSH else POP, 0, 0)
    _emit(program, at, RETURN, 0, 0)
    return entry

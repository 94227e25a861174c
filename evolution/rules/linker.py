"""Turning pooled rules into instructions for the turtle.

A rule is linked when growth first needs it, since most of an evolved genome is never used, and
stays linked for the other genomes of its batch. A successor has two versions: one for the last
rewrite, where most commands are run and calls can be left out, and one for the rewrites before.
"""

from typing import NamedTuple

import numpy as np

from evolution.geometry.form import PERMEABLE, SPACE, WALL
from evolution.geometry.lattices import TURN_PERIOD
from evolution.kernels import Array, helper, inlined, keep_apart, kernel
from evolution.rules import commands as c
from evolution.rules import tokens as t
from evolution.rules.batches import RuleBatch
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
_ONE = CONSTANTS  # The first constant is the default count.

# The entries of `Program.written`, and the most that linking adds to any of them for one token.
_INSTRUCTIONS, _CALCULATIONS, _VALUES = range(3)
_ENTRIES_A_TOKEN = 4

# action     operand            detail
# MOVE       count's address    the kind of cell
# TURN       count's address    its first row in the lattice's turns
# REPEAT     count's address    the instruction after its AGAIN
# AGAIN                         the instruction after its REPEAT
# CALL       the first place    the instruction to go on with after the rule's successor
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
        ("comparison", "i4"),
        ("first", "i4"),  # Its condition's calculations are first..end.
        ("end", "i4"),
        ("left", "i4"),
        ("right", "i4"),
        ("entry", "i4"),  # Its successor's first instruction.
        ("last_entry", "i4"),  # The same, for the last rewrite.
    ],
    align=True,
)
PLACE = np.dtype([("arity", "i4"), ("next", "i4")])  # `next` is the next place with the same head.


class Program(NamedTuple):
    """What has been linked of a batch of genomes."""

    tokens: Array  # The batch's pool.
    starts: Array
    places: Array
    first_places: Array  # By signature.
    rules: Array  # By number in the pool.
    instructions: Array
    calculations: Array
    values: Array
    written: Array
    operands: Array  # Scratch: the addresses of the expressions being linked.
    reserve: int  # The most room that one genome can take.


class Linker:
    """Makes programs in buffers that it reuses."""

    def __init__(self) -> None:
        self._heads, self._room = b"", 0

    def program_for(self, genomes: RuleBatch) -> Program:
        pool = genomes.pool
        if genomes.heads.tobytes() != self._heads:
            self._index(genomes.heads.tolist())
        largest = _largest_genome(pool.starts, genomes.rules)
        if (needed := _ENTRIES_A_TOKEN * largest + 1) > self._room:
            self._room = 4 * needed + 50_000
            self._buffers = (
                np.empty(self._room, INSTRUCTION),
                np.empty(self._room, CALCULATION),
                np.ones(CONSTANTS + self._room),
                np.empty(3, np.int64),
                np.zeros(MAX_PARAMETERS + MAX_OPERATORS + 2, np.int32),
            )
        self._heads = genomes.heads.tobytes()
        rules = np.empty(len(pool.starts) - 1, LINKED_RULE)
        return Program(*pool, self._places, self._first_places, rules, *self._buffers, needed)

    def _index(self, heads: list[int]) -> None:
        self._places = np.empty(len(heads), PLACE)
        self._first_places = np.full(t.SIGNATURE_COUNT, NO_RULE, np.int32)
        for place, head in reversed(list(enumerate(heads))):
            self._places[place] = t.arity_of(head), self._first_places[head]
            self._first_places[head] = place


@kernel
def _largest_genome(starts: Array, genomes: Array) -> int:
    largest = 0
    for genome in genomes:
        tokens = 0
        for number in genome:
            tokens += starts[np.uintp(number + 1)] - starts[np.uintp(number)]
        largest = max(largest, tokens)
    return largest


@helper
def forget(program: Program) -> None:
    """Unlink everything."""
    for rule in program.rules:
        rule["comparison"] = rule["entry"] = rule["last_entry"] = UNLINKED
    program.written[_INSTRUCTIONS] = program.written[_CALCULATIONS] = 0
    program.written[_VALUES] = 1


@helper
def is_nearly_full(program: Program) -> bool:
    most = max(
        program.written[_INSTRUCTIONS], program.written[_CALCULATIONS], program.written[_VALUES]
    )
    return bool(most + program.reserve > len(program.instructions))


@inlined
def _add_calculation(program: Program, operator: int, left: int, right: int, result: int) -> None:
    calculation = program.calculations[program.written[_CALCULATIONS]]
    program.written[_CALCULATIONS] += 1
    calculation["operator"], calculation["result"] = operator, result
    calculation["left"], calculation["right"] = left, right
    # A negation has its operand on both sides, and x - 2x is exactly -x.
    negating = 1 if operator == t.SUBTRACT else 2 if operator == t.NEGATE else 0
    calculation["factor"] = 1 if operator == t.ADD else -negating


@helper
def _link_expressions(program: Program, postfix: Array, arity: int) -> int:
    """Add the expressions' calculations, and return the first of them.

    The address of each expression's value is left in `program.operands`.
    """
    keep_apart()
    operands, depth, first = program.operands, 0, int(program.written[_CALCULATIONS])
    for token in postfix:
        if token["kind"] == t.NUMBER:
            operands[depth] = CONSTANTS + program.written[_VALUES]
            program.values[operands[depth]] = token["value"]
            program.written[_VALUES] += 1
        elif token["kind"] == t.PARAMETER:
            operands[depth] = int(token["value"])
        else:
            right = operands[depth - 1]
            depth -= 1 if token["kind"] == t.NEGATE else 2
            _add_calculation(program, token["kind"], operands[depth], right, arity + depth)
            operands[depth] = arity + depth
        depth += 1
    return first


@helper
def link_condition(program: Program, number: int, arity: int) -> None:
    keep_apart()
    tokens = program.tokens[program.starts[number] : program.starts[number + 1]]
    rule, always = program.rules[number], tokens[0]["kind"] == t.ALWAYS
    rule["first"] = _link_expressions(program, tokens[1 : t.successor_start(tokens)], arity)
    rule["comparison"], rule["end"] = tokens[0]["kind"], program.written[_CALCULATIONS]
    rule["left"] = _ONE if always else program.operands[0]
    rule["right"] = _ONE if always else program.operands[1]


@inlined
def _emit(program: Program, at: int, action: int, operand: int, detail: int) -> int:
    instruction = program.instructions[at]
    instruction["action"], instruction["operand"], instruction["detail"] = action, operand, detail
    return at + 1


@inlined
def _emit_calculations(program: Program, at: int, first: int) -> int:
    end = program.written[_CALCULATIONS]
    return _emit(program, at, CALCULATE, first, end) if first < end else at


@helper
def _link_call(program: Program, at: int, signature: int, first: int, arity: int) -> int:
    """The callee's frame follows the caller's parameters, so arguments are calculated in place."""
    for argument in range(t.arity_of(signature)):
        address = program.operands[argument]
        if address != arity + argument:
            _add_calculation(program, _COPY, address, address, arity + argument)
    at = _emit_calculations(program, at, first)
    # A command that heads a rule comes next, to be run only if no rule applies.
    resume = at + (2 if t.draws(signature) else 1)
    return _emit(program, at, CALL, program.first_places[signature], resume)


@helper
def _link_command(program: Program, at: int, signature: int) -> int:
    symbol, count = t.symbol_of(signature), program.operands[0] if t.arity_of(signature) else _ONE
    if symbol >= c.FIRST_TURN:
        return _emit(program, at, TURN, count, (symbol - c.FIRST_TURN) * TURN_PERIOD)
    program.instructions[at]["sign"] = -1 if symbol == c.BACKWARD else 1
    return _emit(program, at, MOVE, count, (WALL, WALL, PERMEABLE, SPACE, NO_FILL)[symbol])


@helper
def link_successor(program: Program, number: int, arity: int, is_last: bool) -> int:
    """Link one version of a rule's successor, and return its first instruction."""
    keep_apart()
    tokens = program.tokens[program.starts[number] : program.starts[number + 1]]
    after, open_repeat = t.successor_start(tokens), -1
    entry = at = int(program.written[_INSTRUCTIONS])
    while after < len(tokens):
        kind, signature, own = tokens[after]["kind"], int(tokens[after]["value"]), after
        after = t.after_expressions(tokens, after)
        if kind == t.SYMBOL:
            is_call = not is_last and program.first_places[signature] != NO_RULE
            if is_call or t.draws(signature):
                first = _link_expressions(program, tokens[own + 1 : after], arity)
                if is_call:
                    at = _link_call(program, at, signature, first, arity)
                else:
                    at = _emit_calculations(program, at, first)
                if t.draws(signature):
                    at = _link_command(program, at, signature)
        elif kind == t.REPEAT:
            first = _link_expressions(program, tokens[own + 1 : after], arity)
            at = _emit_calculations(program, at, first)
            # Until it is closed, a repeat points to the one around it.
            at, open_repeat = _emit(program, at, REPEAT, program.operands[0], open_repeat), at
        elif kind == t.END_REPEAT:
            opening = program.instructions[open_repeat]
            at = _emit(program, at, AGAIN, 0, open_repeat + 1)
            open_repeat, opening["detail"] = opening["detail"], at
        else:
            at = _emit(program, at, PUSH if kind == t.PUSH else POP, 0, 0)
    program.written[_INSTRUCTIONS] = _emit(program, at, RETURN, 0, 0)
    return entry

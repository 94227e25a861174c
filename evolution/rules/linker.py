"""Turning pooled rules into instructions for the turtle.

A rule is linked when growth first needs it, since most of an evolved genome is never used, and
stays linked for the other genomes of its batch. A successor has two versions: one for the last
rewrite, where most commands are run and calls can be left out, and one for the rewrites before.

Turns with constant counts need no instructions of their own. Any series of them is one rotation,
which the next instruction makes before its action.
"""

from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray, Int32Array, Int64Array, RecordArray, UInt8Array
from evolution.geometry.form import PERMEABLE, SPACE, WALL
from evolution.geometry.lattices import LATTICES, MAX_HEADINGS, TURN_PERIOD
from evolution.kernels import as_int64, helper, inlined, keep_apart, kernel
from evolution.rules import commands as c
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch, rule_slice
from evolution.rules.limits import MAX_OPERATORS, MAX_PARAMETERS, MAX_REWRITES, MAX_VALUE
from evolution.rules.tokens import Tokens

# What an instruction does. Bits are tested with plain branches; consecutive numbers would be
# compiled into a jump table, which processors predict far worse.
MOVE, SKIP, TURN, CALL, PUSH, POP, REPEAT, AGAIN, RETURN, CALCULATE = (1 << n for n in range(10))

NO_RULE = -1
UNLINKED = -1
_NO_REPEAT = -1
_CELL_KINDS = (WALL, WALL, PERMEABLE, SPACE, WALL)  # For each of `commands.MOVES`.
_COPY = 0  # A calculation besides the tokens' arithmetic.
# A count of any turn that is no turn. Adding it makes any count positive.
_FULL_CIRCLES = TURN_PERIOD * int(MAX_VALUE)

# `values` holds a stack of frames, each a rule's parameters and then its intermediate results.
# An address below CONSTANTS counts from the current frame; the others are absolute.
CONSTANTS = MAX_PARAMETERS * (MAX_REWRITES + 3) + MAX_OPERATORS + 2
_ONE = CONSTANTS  # The first constant is the default count.

# The entries of `Program.written`, and the most that linking adds to any of them for one token.
_INSTRUCTIONS, _CALCULATIONS, _VALUES = range(3)
_ENTRIES_A_TOKEN = 4
_ROTATION, _COMMANDS = range(2)  # The entries of `Program.pending`.

# action     operand            detail
# MOVE       count's address    the kind of cell
# SKIP       count's address
# TURN       count's address    its first row in the lattice's turns
# REPEAT     count's address    the instruction after its AGAIN
# AGAIN                         the instruction after its REPEAT
# CALL       the first place    the instruction to go on with after the rule's successor
# CALCULATE  first calculation  the end of its calculations
INSTRUCTION = np.dtype(
    [
        ("action", "u2"),
        ("rotation_row", "u2"),  # Where its rotation begins in the lattice's `rotations`.
        ("commands", "i4"),  # Its own, and the turns that its rotation stands for.
        ("operand", "i4"),
        ("detail", "i4"),
        ("factor", "i8"),  # Of a move: its steps if they are constant, or else their sign.
    ],
    align=True,
)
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

    pool: Pool
    turns: UInt8Array  # The lattice's.
    rotations: UInt8Array  # The lattice's.
    places: RecordArray  # (places,) of PLACE.
    first_places: Int32Array  # By signature: the first place with that head, or NO_RULE.
    rules: RecordArray  # Of LINKED_RULE, by number in the pool.
    instructions: RecordArray  # (capacity,) of INSTRUCTION.
    calculations: RecordArray  # (capacity,) of CALCULATION.
    values: FloatArray  # (CONSTANTS + capacity,)
    written: Int64Array  # (3,): how many instructions, calculations and constants there are.
    operands: Int32Array  # Scratch: the addresses of the expressions being linked.
    pending: Int64Array  # Scratch, (2,): the next instruction's rotation and commands so far.
    genome_entries: int  # The most entries that one genome can add to any buffer.


class Linker:
    """Makes programs in buffers that it reuses."""

    def __init__(self) -> None:
        self._indexed_heads = b""
        self._capacity = 0
        self._pending = np.zeros(2, np.int64)

    def program_for(self, batch: RuleBatch) -> Program:
        """Return a program for the batch. Call `unlink_all` on it before it is first used."""
        if batch.heads.tobytes() != self._indexed_heads:
            self._index_places(batch.heads)
        genome_entries = _ENTRIES_A_TOKEN * _largest_genome(batch.pool.starts, batch.rules) + 1
        if genome_entries > self._capacity:
            # Ample, so that many genomes can share what is linked before it must be dropped.
            self._allocate(4 * genome_entries + 50_000)
        lattice = LATTICES[batch.lattice]
        return Program(
            pool=batch.pool,
            turns=lattice.turns,
            rotations=lattice.rotations,
            places=self._places,
            first_places=self._first_places,
            rules=np.empty(len(batch.pool.starts) - 1, LINKED_RULE),
            instructions=self._instructions,
            calculations=self._calculations,
            values=self._values,
            written=self._written,
            operands=self._operands,
            pending=self._pending,
            genome_entries=genome_entries,
        )

    def _allocate(self, capacity: int) -> None:
        self._instructions = np.empty(capacity, INSTRUCTION)
        self._calculations = np.empty(capacity, CALCULATION)
        self._values = np.ones(CONSTANTS + capacity)
        self._written = np.empty(3, np.int64)
        self._operands = np.zeros(MAX_PARAMETERS + MAX_OPERATORS + 2, np.int32)
        self._capacity = capacity

    def _index_places(self, heads: Int32Array) -> None:
        """Chain the places that have the same head, in order."""
        self._places = np.empty(len(heads), PLACE)
        self._first_places = np.full(t.SIGNATURE_COUNT, NO_RULE, np.int32)
        for place, head in reversed(list(enumerate(heads.tolist()))):
            self._places[place] = (t.arity_of(head), self._first_places[head])
            self._first_places[head] = place
        self._indexed_heads = heads.tobytes()


@kernel
def _largest_genome(starts: Int64Array, rules: Int32Array) -> int:
    """Return the most tokens that any genome has."""
    largest = 0
    for genome in rules:
        tokens = 0
        for number in genome:
            tokens += starts[np.uintp(number + 1)] - starts[np.uintp(number)]
        largest = max(largest, tokens)
    return largest


@helper
def unlink_all(program: Program) -> None:
    """Empty the buffers, and mark every rule as not yet linked."""
    for rule in program.rules:
        rule["comparison"] = rule["entry"] = rule["last_entry"] = UNLINKED
    program.written[_INSTRUCTIONS] = program.written[_CALCULATIONS] = 0
    program.written[_VALUES] = 1  # _ONE stays.


@helper
def is_nearly_full(program: Program) -> bool:
    """Whether linking one more genome could overrun a buffer."""
    most = max(
        program.written[_INSTRUCTIONS], program.written[_CALCULATIONS], program.written[_VALUES]
    )
    return bool(most + program.genome_entries > len(program.instructions))


@inlined
def _factor_of(operator: int) -> int:
    """Return the factor for which left + factor × right is the operator's result."""
    if operator == t.ADD:
        return 1
    if operator == t.SUBTRACT:
        return -1
    if operator == t.NEGATE:
        return -2  # A negation has its operand on both sides, and x - 2x is exactly -x.
    return 0


@inlined
def _add_calculation(program: Program, operator: int, left: int, right: int, result: int) -> None:
    """Append a calculation. `left`, `right` and `result` are addresses."""
    calculation = program.calculations[program.written[_CALCULATIONS]]
    program.written[_CALCULATIONS] += 1
    calculation["operator"] = operator
    calculation["factor"] = _factor_of(operator)
    calculation["left"] = left
    calculation["right"] = right
    calculation["result"] = result


@inlined
def _add_constant(program: Program, value: float) -> int:
    """Append a constant, and return its address."""
    address = CONSTANTS + int(program.written[_VALUES])
    program.written[_VALUES] += 1
    program.values[address] = value
    return address


@inlined
def _link_expressions(program: Program, postfix: Tokens, arity: int) -> int:
    """Add the expressions' calculations, and return the first of them.

    The address of each expression's value is left in `program.operands`.
    """
    first_calculation = int(program.written[_CALCULATIONS])
    operands = program.operands
    stacked = 0
    for token in postfix:
        kind = token["kind"]
        if kind == t.NUMBER:
            operands[stacked] = _add_constant(program, token["value"])
        elif kind == t.PARAMETER:
            operands[stacked] = int(token["value"])
        else:
            right = operands[stacked - 1]
            stacked -= t.operand_count(kind)
            left = operands[stacked]
            result = arity + stacked  # In a frame, results follow the parameters.
            _add_calculation(program, kind, left, right, result)
            operands[stacked] = result
        stacked += 1
    return first_calculation


@helper
def link_condition(program: Program, number: int, arity: int) -> None:
    """Link the condition of the pooled rule with that number."""
    keep_apart()
    tokens = program.pool.tokens[rule_slice(program.pool, number)]
    comparison = tokens[0]["kind"]
    rule = program.rules[number]
    rule["comparison"] = comparison
    rule["first"] = _link_expressions(program, tokens[1 : t.successor_start(tokens)], arity)
    rule["end"] = program.written[_CALCULATIONS]
    rule["left"] = _ONE if comparison == t.ALWAYS else program.operands[0]
    rule["right"] = _ONE if comparison == t.ALWAYS else program.operands[1]


@inlined
def turned(turns: UInt8Array, heading: int, first_row: int, count: int) -> int:
    """Return the heading after `count` of the turn whose rows begin at `first_row`."""
    # An unsigned 32-bit remainder is the cheapest there is.
    remainder = np.uint32(count + _FULL_CIRCLES) % np.uint32(TURN_PERIOD)
    row = first_row + as_int64(remainder)
    return as_int64(turns[np.uintp(row * MAX_HEADINGS + heading)])


# Each `_emit` function writes instructions from `at` on, and returns the position after them.


@inlined
def _emit(program: Program, at: int, action: int, operand: int, detail: int) -> int:
    """Emit an instruction, which also makes the pending turns."""
    instruction = program.instructions[at]
    instruction["action"] = action
    instruction["rotation_row"] = program.pending[_ROTATION] * MAX_HEADINGS
    instruction["commands"] = program.pending[_COMMANDS]
    instruction["operand"] = operand
    instruction["detail"] = detail
    program.pending[_ROTATION] = program.pending[_COMMANDS] = 0
    return at + 1


@inlined
def _pass_arguments(program: Program, signature: int, arity: int) -> None:
    """Add calculations that put a symbol's arguments, just linked, into its callee's frame."""
    # The callee's frame follows the caller's parameters, where calculated arguments already are.
    for argument in range(t.arity_of(signature)):
        address = program.operands[argument]
        if address != arity + argument:
            _add_calculation(program, _COPY, address, address, arity + argument)


@inlined
def _emit_command(program: Program, at: int, signature: int, is_call: bool) -> int:
    """Emit a move or a turn whose count, if it has one, has just been linked."""
    symbol = t.symbol_of(signature)
    count_address = as_int64(program.operands[0] if t.arity_of(signature) else _ONE)
    is_constant = count_address >= CONSTANTS
    count = int(program.values[count_address]) if is_constant else 1
    program.pending[_COMMANDS] += 1
    if symbol < c.FIRST_TURN:
        program.instructions[at]["factor"] = -count if symbol == c.BACKWARD else count
        action = SKIP if symbol == c.SKIP else MOVE
        return _emit(program, at, action, count_address, _CELL_KINDS[symbol])

    first_row = (symbol - c.FIRST_TURN) * TURN_PERIOD
    if is_call or not is_constant:  # Only the turtle can tell what it does.
        return _emit(program, at, TURN, count_address, first_row)
    program.pending[_ROTATION] = turned(program.turns, program.pending[_ROTATION], first_row, count)
    return at


@helper
def link_successor(program: Program, number: int, arity: int, is_last: bool) -> int:
    """Link one version of a pooled rule's successor, and return its first instruction.

    `is_last` asks for the version for the last rewrite, which has no calls.
    """
    keep_apart()
    tokens = program.pool.tokens[rule_slice(program.pool, number)]
    entry = int(program.written[_INSTRUCTIONS])
    at = entry
    open_repeat = _NO_REPEAT  # The innermost REPEAT instruction that has no AGAIN yet.
    token_at = t.successor_start(tokens)
    while token_at < len(tokens):
        kind = tokens[token_at]["kind"]
        signature = int(tokens[token_at]["value"])
        arguments_end = t.after_expressions(tokens, token_at)
        arguments = tokens[token_at + 1 : arguments_end]
        token_at = arguments_end

        is_call = kind == t.SYMBOL and not is_last and program.first_places[signature] != NO_RULE
        is_command = kind == t.SYMBOL and t.is_command(signature)
        if kind == t.SYMBOL and not (is_call or is_command):
            continue
        first_calculation = _link_expressions(program, arguments, arity)
        if is_call:
            _pass_arguments(program, signature, arity)
        end_calculation = program.written[_CALCULATIONS]
        if first_calculation < end_calculation:
            at = _emit(program, at, CALCULATE, first_calculation, end_calculation)

        if is_call:
            # A command that heads a rule comes next, to be run only if no rule applies.
            resume = at + (2 if is_command else 1)
            first_place = as_int64(program.first_places[signature])
            at = _emit(program, at, CALL, first_place, resume)
        if is_command:
            at = _emit_command(program, at, signature, is_call)
        elif kind == t.REPEAT:
            # Until it is closed, a repeat's detail points to the one around it: that is the stack.
            outer_repeat = open_repeat
            open_repeat = at
            at = _emit(program, at, REPEAT, as_int64(program.operands[0]), outer_repeat)
        elif kind == t.END_REPEAT:
            at = _emit(program, at, AGAIN, 0, open_repeat + 1)
            repeat = program.instructions[open_repeat]
            open_repeat = repeat["detail"]
            repeat["detail"] = at
        elif kind != t.SYMBOL:
            program.pending[_COMMANDS] += 1
            at = _emit(program, at, PUSH if kind == t.PUSH else POP, 0, 0)
    program.written[_INSTRUCTIONS] = _emit(program, at, RETURN, 0, 0)
    return entry

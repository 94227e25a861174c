"""Choosing the rule for a symbol: by context, condition and chance.

Context follows the branches, as in Prusinkiewicz and Lindenmayer (1990, section 1.8).
"""

from typing import NamedTuple

from evolution.arrays import FloatArray, Int32Array, Int64Array, UInt64Array
from evolution.kernels import helper, inlined, kernel
from evolution.randomness import uniform
from evolution.rules.continuous.arithmetic import evaluate
from evolution.rules.continuous.commands import POP, PUSH
from evolution.rules.continuous.compiler import NOTHING, SIGNATURE_MASK, Program


class Word(NamedTuple):
    tokens: Int32Array
    values: FloatArray  # The arguments of all its tokens, in order.


class Workspace(NamedTuple):
    """What one rewrite needs besides its words."""

    # For each token, but only if a rule has a context.
    value_starts: Int32Array
    partners: Int32Array  # A bracket's other half. Without one, the word's end or the ] itself.

    parameters: FloatArray  # The values that the last rule tried has bound.
    stack: FloatArray
    repeats: Int64Array  # (depth, 2): each open repeat's beginning, and the passes that are left.
    stream: UInt64Array
    calls: Int64Array  # (1,): the work that has been done, besides copying symbols.


@kernel
def index_word(program: Program, tokens: Int32Array, workspace: Workspace) -> None:
    """Fill in `value_starts` and `partners`."""
    partners = workspace.partners
    value_at = 0
    opened = (
        NOTHING  # The innermost open bracket. Until it closes, its partner is the next one out.
    )
    for at in range(len(tokens)):
        signature = program.signatures[tokens[at] & SIGNATURE_MASK]
        workspace.value_starts[at] = value_at
        value_at += signature["arity"]
        partners[at] = at
        if signature["command"] == PUSH:
            partners[at] = opened
            opened = at
        elif signature["command"] == POP and opened != NOTHING:
            partners[at] = opened
            opened = partners[opened]
            partners[partners[at]] = at
    while opened != NOTHING:
        outer = partners[opened]
        partners[opened] = len(tokens)
        opened = outer


@inlined
def value_of(program: Program, expression: int, workspace: Workspace) -> float:
    """Work out an expression with the parameters that are bound."""
    code = program.code[program.code_starts[expression] : program.code_starts[expression + 1]]
    workspace.calls[0] += len(code)
    return evaluate(code, workspace.parameters, workspace.stack, workspace.stream)


@inlined
def bind(word: Word, value_at: int, arity: int, workspace: Workspace, slot: int) -> int:
    """Copy a symbol's arguments to the parameters from `slot` on, and return the next slot."""
    for index in range(arity):
        workspace.parameters[slot + index] = word.values[value_at + index]
    return slot + arity


@helper
def _symbol_before(program: Program, word: Word, at: int, workspace: Workspace) -> int:
    """Return the position of the next symbol toward the root, or -1."""
    at -= 1
    while at >= 0:
        workspace.calls[0] += 1
        signature = program.signatures[word.tokens[at] & SIGNATURE_MASK]
        if signature["command"] == POP:
            at = workspace.partners[at]
        elif signature["command"] != PUSH and not signature["is_ignored"]:
            break
        at -= 1
    return at


@helper
def _symbol_after(program: Program, word: Word, at: int, wanted: int, workspace: Workspace) -> int:
    """Return the position to compare with the next signature of a right context.

    Branches are passed over unless one is wanted, and so is the rest of a branch whose end is.
    """
    wanted_command = program.signatures[wanted]["command"]
    at += 1
    while at < len(word.tokens):
        workspace.calls[0] += 1
        signature = program.signatures[word.tokens[at] & SIGNATURE_MASK]
        if signature["command"] == PUSH and wanted_command != PUSH:
            at = workspace.partners[at]
        elif signature["command"] == POP or not (signature["is_ignored"] or wanted_command == POP):
            break
        at += 1
    return at


@helper
def _applies(
    program: Program, number: int, word: Word, at: int, value_at: int, workspace: Workspace
) -> bool:
    """Bind a rule's parameters, and return whether its contexts match and its condition holds."""
    rule = program.rules[number]
    workspace.calls[0] += 1
    left = program.contexts[rule["left"] : rule["right"]]
    head_slot = 0
    for wanted in left:
        head_slot += program.signatures[wanted]["arity"]

    slot = head_slot
    beside = at
    for wanted in left[::-1]:
        beside = _symbol_before(program, word, beside, workspace)
        if beside < 0 or word.tokens[beside] & SIGNATURE_MASK != wanted:
            return False
        arity = program.signatures[wanted]["arity"]
        slot -= arity
        bind(word, workspace.value_starts[beside], arity, workspace, slot)

    arity = program.signatures[word.tokens[at] & SIGNATURE_MASK]["arity"]
    slot = bind(word, value_at, arity, workspace, head_slot)
    beside = at
    for wanted in program.contexts[rule["right"] : rule["contexts_end"]]:
        beside = _symbol_after(program, word, beside, wanted, workspace)
        if beside >= len(word.tokens) or word.tokens[beside] & SIGNATURE_MASK != wanted:
            return False
        arity = program.signatures[wanted]["arity"]
        slot = bind(word, workspace.value_starts[beside], arity, workspace, slot)
    return rule["condition"] == NOTHING or value_of(program, rule["condition"], workspace) != 0


@helper
def choose_rule(
    program: Program, number: int, word: Word, at: int, value_at: int, workspace: Workspace
) -> int:
    """Return the rule for a symbol, from rule `number` on, with its parameters bound, or NOTHING.

    It is the first that applies. If that has a chance, it is drawn from all such that apply.
    """
    chosen = NOTHING
    total = 0.0
    while number != NOTHING:
        rule = program.rules[number]
        has_chance = rule["chance"] != NOTHING
        is_in_the_running = has_chance or chosen == NOTHING
        workspace.calls[0] += 1
        if is_in_the_running and _applies(program, number, word, at, value_at, workspace):
            if not has_chance:
                return number
            # Each takes the place of those before it, by its share of the weights so far.
            weight = max(value_of(program, rule["chance"], workspace), 0.0)
            total += weight
            if uniform(workspace.stream) * total < weight:
                chosen = number
        number = rule["next"]
    if chosen != NOTHING:
        _applies(program, chosen, word, at, value_at, workspace)
    return chosen

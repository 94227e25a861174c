"""One rewrite of a word: every symbol at once."""

import numpy as np

from evolution.arrays import Int32Array
from evolution.kernels import as_int64, helper, keep_apart, kernel
from evolution.rules.continuous.commands import CUT, POP, PUSH
from evolution.rules.continuous.compiler import (
    BEGIN_REPEAT,
    END_REPEAT,
    NOTHING,
    SIGNATURE_MASK,
    Program,
)
from evolution.rules.continuous.matching import Word, Workspace, bind, choose_rule, value_of

PAST_A_CAP = -1  # In place of a count of tokens.

_BEGINNING, _PASSES_LEFT = range(2)


@helper
def _end_of_branch(program: Program, word: Word, at: int, value_at: int) -> tuple[int, int]:
    """Return where the bracket is that closes the branch of `at`, among tokens and among values."""
    depth = 0
    while at < len(word.tokens):
        signature = program.signatures[word.tokens[at] & SIGNATURE_MASK]
        depth += (signature["command"] == PUSH) - (signature["command"] == POP)
        if depth < 0:
            break
        at += 1
        value_at += signature["arity"]
    return at, value_at


@helper
def _write_successor(
    program: Program,
    number: int,
    origin: int,
    workspace: Workspace,
    most_calls: int,
    into: Word,
    count: int,
    value_count: int,
) -> tuple[int, int]:
    """Append a rule's successor to a word, and return its new counts of tokens and values.

    `origin` is added to each token.
    """
    keep_apart()
    repeats = workspace.repeats
    depth = -1
    at = program.rules[number]["first"]
    while at < program.rules[number]["end"]:
        if workspace.calls[0] > most_calls:
            return PAST_A_CAP, 0
        token = program.tokens[at]
        if token == BEGIN_REPEAT:
            depth += 1
            repeats[depth, _BEGINNING] = at
            repeats[depth, _PASSES_LEFT] = int(value_of(program, program.arguments[at], workspace))
            at = program.repeat_ends[at]
            continue
        if token == END_REPEAT:
            workspace.calls[0] += 1
            if repeats[depth, _PASSES_LEFT] > 0:
                repeats[depth, _PASSES_LEFT] -= 1
                at = repeats[depth, _BEGINNING]
            else:
                depth -= 1
        else:
            arity = program.signatures[token & SIGNATURE_MASK]["arity"]
            if count == len(into.tokens) or value_count + arity > len(into.values):
                return PAST_A_CAP, 0
            into.tokens[count] = token | origin
            count += 1
            for expression in range(program.arguments[at], program.arguments[at] + arity):
                into.values[value_count] = value_of(program, expression, workspace)
                value_count += 1
        at += 1
    return count, value_count


@kernel
def rewrite(
    program: Program,
    table: Int32Array,
    keeps_origins: bool,
    word: Word,
    workspace: Workspace,
    most_calls: int,
    into: Word,
) -> tuple[int, int]:
    """Write the next word into `into`, and return its counts of tokens and values.

    `table` gives each signature's first rule. With `keeps_origins`, new tokens take the rule number
    of the one that they replace. The count is PAST_A_CAP if the word or the work is too much.
    """
    origin_mask = ~SIGNATURE_MASK if keeps_origins else 0
    count = 0
    value_count = 0
    at = 0
    value_at = 0
    while at < len(word.tokens):
        token = word.tokens[np.uintp(at)]
        signature = program.signatures[np.uintp(token & SIGNATURE_MASK)]
        arity = signature["arity"]
        number = as_int64(table[np.uintp(token & SIGNATURE_MASK)])
        if number != NOTHING and program.rules[number]["always_applies"]:
            if arity:
                bind(word, value_at, arity, workspace, 0)
        elif number != NOTHING:
            number = choose_rule(program, number, word, at, value_at, workspace)
            if workspace.calls[0] > most_calls:
                return PAST_A_CAP, 0

        if number == NOTHING:
            if signature["command"] == CUT:
                at, value_at = _end_of_branch(program, word, at, value_at)
                continue
            if count == len(into.tokens) or value_count + arity > len(into.values):
                return PAST_A_CAP, 0
            into.tokens[np.uintp(count)] = token
            count += 1
            for index in range(arity):
                into.values[value_count] = word.values[value_at + index]
                value_count += 1
        elif program.rules[number]["is_literal"]:
            first = np.uintp(program.rules[number]["first"])
            length = as_int64(program.rules[number]["end"]) - as_int64(first)
            if count + length > len(into.tokens):
                return PAST_A_CAP, 0
            for index in range(length):
                new_token = program.tokens[first + np.uintp(index)]
                into.tokens[np.uintp(count + index)] = new_token | token & origin_mask
            count += length
        else:
            count, value_count = _write_successor(
                program,
                number,
                token & origin_mask,
                workspace,
                most_calls,
                into,
                count,
                value_count,
            )
            if count == PAST_A_CAP:
                return PAST_A_CAP, 0
        at += 1
        value_at += arity
    return count, value_count

"""A branching rule as a tree: bytes, which Python splices quickly.

Each byte is the code of a command or a bracket.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from evolution.geometry.lattices import LatticeName
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch
from evolution.rules.commands import COMMAND_COUNT, COMMANDS, FORWARD
from evolution.rules.compiler import compile_rules
from evolution.rules.limits import MAX_NESTING
from evolution.rules.syntax import Arithmetic, RuleSet

Tree = bytes  # A command's code is its position in `COMMANDS`.
OPEN, CLOSE, _ALWAYS = range(COMMAND_COUNT, COMMAND_COUNT + 3)
TURNS = bytes(COMMANDS.index(f"POS{number}") for number in range(1, 7))

# The token for each code.
_TOKENS = np.array(
    [(t.SYMBOL, t.signature_of(command, 0)) for command in range(COMMAND_COUNT)]
    + [(t.PUSH, 0), (t.POP, 0), (t.ALWAYS, 0)],
    t.TOKEN,
)
_START_PLACE, _RULE_PLACE = range(2)
_HEADS = np.array([t.START, t.signature_of(FORWARD, 0)], np.int32)
_DEPTH_CHANGES = np.zeros(len(_TOKENS), np.int8)
_DEPTH_CHANGES[[OPEN, CLOSE]] = 1, -1


class Chromosome(NamedTuple):
    """One species' part of a genome: its rule, and how often that is applied."""

    tree: Tree
    rewrites: int


def tree_of(batch: RuleBatch, index: int) -> Tree:
    """Return the successor of one genome's rule."""
    tokens = batch.tokens_of(index, _RULE_PLACE)[1:]
    commands = tokens["value"].astype(np.int32) // t.signature_of(1, 0)
    brackets = np.where(tokens["kind"] == t.PUSH, OPEN, CLOSE)
    codes = np.where(tokens["kind"] == t.SYMBOL, commands, brackets)
    return codes.astype(np.uint8).tobytes()


def tree_in(rule_set: RuleSet) -> Tree | None:
    """Return a rule set's tree, or None if it does not have the shape of a branching genome."""
    batch = compile_rules(rule_set)
    if batch.heads.tolist() != _HEADS.tolist():
        return None
    plain_tokens = _TOKENS.tolist()
    start_line = batch.tokens_of(0, _START_PLACE).tolist()
    if start_line != [plain_tokens[_ALWAYS], plain_tokens[FORWARD]]:
        return None
    condition, *successor = batch.tokens_of(0, _RULE_PLACE).tolist()
    if condition != plain_tokens[_ALWAYS] or not set(successor) <= set(plain_tokens):
        return None
    return tree_of(batch, 0)


def are_trees(batch: RuleBatch) -> bool:
    """Whether sound batch of one species all have the shape of branching ones."""
    tokens = batch.pool.tokens
    is_plain = (
        np.isin(tokens["kind"], _TOKENS["kind"]).all()
        and np.isin(tokens["value"], _TOKENS["value"]).all()
    )
    rule_lengths = np.diff(batch.pool.starts)[batch.rules[:, _RULE_PLACE:]]
    has_successors = (rule_lengths > 1).all()
    return bool(batch.heads.tolist() == _HEADS.tolist() and is_plain and has_successors)


def batch_of(
    trees: Sequence[Tree], rewrites: Sequence[int], lattice: LatticeName, arithmetic: Arithmetic
) -> RuleBatch:
    """Return a genome `start F`, `F -> tree` for each tree. Equal trees share one pooled rule."""
    numbers = {tree: number for number, tree in enumerate(dict.fromkeys(trees), start=1)}
    rules = [bytes([_ALWAYS]) + tree for tree in (bytes([FORWARD]), *numbers)]
    tokens = _TOKENS.take(np.frombuffer(b"".join(rules), np.uint8))
    return RuleBatch(
        lattice=lattice,
        arithmetic=arithmetic,
        heads=_HEADS,
        pool=Pool(tokens, np.cumsum([0, *map(len, rules)], dtype=np.int64)),
        rules=np.array([(0, numbers[tree]) for tree in trees], np.int32),
        rewrites=np.array(rewrites, np.int32),
        used=np.zeros((len(trees), 2), bool),
    )


@lru_cache(maxsize=256)
def branches(tree: Tree) -> list[tuple[int, int]]:
    """Return where the inside of each pair of brackets begins and ends."""
    opened = []
    found = []
    for at, code in enumerate(tree):
        if code == OPEN:
            opened.append(at + 1)
        elif code == CLOSE:
            found.append((opened.pop(), at))
    return found


def nests_too_deep(tree: Tree) -> bool:
    if tree.count(OPEN) < MAX_NESTING:
        return False
    depths = _DEPTH_CHANGES.take(np.frombuffer(tree, np.uint8)).cumsum()
    return bool(depths.max() >= MAX_NESTING)

"""A branching rule as bytes, one for each command or bracket, which Python splices quickly."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from evolution.geometry.lattices import LatticeName
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch
from evolution.rules.commands import COMMAND_COUNT, COMMANDS, FORWARD
from evolution.rules.compiler import compile_rules
from evolution.rules.limits import MAX_NESTING
from evolution.rules.syntax import Arithmetic, RuleSet

Tree = bytes  # A command is its position in `COMMANDS`.
OPEN, CLOSE, _ALWAYS = range(COMMAND_COUNT, COMMAND_COUNT + 3)
TURNS = bytes(COMMANDS.index(f"POS{number}") for number in range(1, 7))

_TOKENS = np.array(
    [(t.SYMBOL, t.signature_of(command, 0)) for command in range(COMMAND_COUNT)]
    + [(t.PUSH, 0), (t.POP, 0), (t.ALWAYS, 0)],
    t.TOKEN,
)
_HEADS = np.array([t.START, t.signature_of(FORWARD, 0)], np.int32)
_DEPTH_STEPS = np.zeros(len(_TOKENS), np.int8)
_DEPTH_STEPS[[OPEN, CLOSE]] = 1, -1


def tree_of(genomes: RuleBatch, index: int) -> Tree:
    tokens = genomes.tokens_of(index, 1)[1:]
    commands = tokens["value"].astype(np.int32) // t.signature_of(1, 0)
    codes = np.where(tokens["kind"] == t.SYMBOL, commands, tokens["kind"] + (OPEN - t.PUSH))
    return codes.astype(np.uint8).tobytes()


def tree_in(rule_set: RuleSet) -> Tree | None:
    """The rule of one species, if it has the shape of a branching genome."""
    genome = compile_rules(rule_set)
    if genome.heads.tolist() != _HEADS.tolist():
        return None
    start, (condition, *words) = (genome.tokens_of(0, place).tolist() for place in (0, 1))
    plain = [condition] == _TOKENS[_ALWAYS:].tolist() and set(words) <= set(_TOKENS.tolist())
    return tree_of(genome, 0) if plain and start == _TOKENS[[_ALWAYS, FORWARD]].tolist() else None


def are_trees(genomes: RuleBatch) -> bool:
    """Whether sound genomes of one species all have the shape of branching ones."""
    tokens = genomes.pool.tokens
    is_plain = (
        np.isin(tokens["kind"], _TOKENS["kind"]).all()
        and np.isin(tokens["value"], _TOKENS["value"]).all()
    )
    has_moves = (np.diff(genomes.pool.starts)[genomes.rules[:, 1:]] > 1).all()
    return bool(genomes.heads.tolist() == _HEADS.tolist() and is_plain and has_moves)


def genomes_of(
    trees: Sequence[Tree], rewrites: Sequence[int], lattice: LatticeName, arithmetic: Arithmetic
) -> RuleBatch:
    """Equal trees share one pooled rule."""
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
    """Where the inside of each pair of brackets begins and ends."""
    opened, found = [], []
    for at, word in enumerate(tree):
        if word == OPEN:
            opened.append(at + 1)
        elif word == CLOSE:
            found.append((opened.pop(), at))
    return found


def nests_too_deep(tree: Tree) -> bool:
    if tree.count(OPEN) < MAX_NESTING:
        return False
    return bool(_DEPTH_STEPS.take(np.frombuffer(tree, np.uint8)).cumsum().max() >= MAX_NESTING)

"""Making and varying the rules of one species."""

from collections.abc import Callable
from itertools import accumulate
from random import Random
from typing import NamedTuple

from evolution.encodings import base
from evolution.encodings.branching import twigs
from evolution.encodings.branching.settings import MAX_REWRITES, TreeSettings
from evolution.encodings.branching.trees import CLOSE, OPEN, TURNS, Tree, branches, nests_too_deep
from evolution.encodings.branching.unfolding import unfolded
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.rules.commands import COMMANDS, FORWARD

MUTATIONS = (
    "edit_symbol",
    "replace_subtree",
    "change_ball",
    "add_twig",
    "prune",
    "change_rewrites",
    "unfold",
)
OPERATORS = (*base.COMMON_OPERATORS, *MUTATIONS, "cross_subtree")

_RANDOM_DEPTH = 2
_TRIES = 8
_TWIGGING = {"add_twig": 0.7, "prune": 0.3}
_OTHER_BALLS = {
    "wall": (),
    "wall-permeable": ("F1",),
    "wall-space": ("F2",),
    "wall-permeable-space": ("F1", "F1", "F2"),
}
_OTHER_BALL_SHARE = 0.3
_BALLS = bytes(COMMANDS.index(name) for name in ("forward", "F1", "F2"))
_REPAINTING = {kind: bytes.maketrans(_BALLS, bytes([kind]) * len(_BALLS)) for kind in _BALLS}
_LONGEST_STRETCH = 100


class Plant(NamedTuple):
    """One species' genome."""

    tree: Tree
    rewrites: int


def _pick_subtree(tree: Tree, random: Random) -> tuple[int, int]:
    """What a pair of brackets holds, or the whole rule, which the paper also brackets."""
    found = branches(tree)
    return (0, len(tree)) if not found or random.random() < 0.1 else random.choice(found)


def _spliced(tree: Tree, part: tuple[int, int], new: Tree) -> Tree:
    return tree[: part[0]] + new + tree[part[1] :]


class Habit(NamedTuple):
    """How a species differs from its partner."""

    rewrites: int
    length: int
    balls: str
    twigs: float = 0  # The chance that a mutation is drawn from `_TWIGGING`.


class Species:
    def __init__(self, settings: TreeSettings, lattice: LatticeName, habit: Habit) -> None:
        self.rewrites, self.length, self._lattice = habit.rewrites, habit.length, lattice
        is_flat = LATTICES[lattice].dimensions == 2
        self._turns = TURNS[: (min if is_flat else max)(settings.turns, 4)]
        self._branching = settings.branching
        self._other_balls = [COMMANDS.index(name) for name in _OTHER_BALLS[habit.balls]]
        weights = [getattr(settings, f"weight_{name}") for name in MUTATIONS]
        rest = (1 - habit.twigs) / (sum(weights) or 1)
        self._weights = list(
            accumulate(
                rest * weight + habit.twigs * _TWIGGING.get(name, 0)
                for name, weight in zip(MUTATIONS, weights, strict=True)
            )
        )

    def _move(self, random: Random) -> int:
        is_other = self._other_balls and random.random() < _OTHER_BALL_SHARE
        return random.choice(self._other_balls) if is_other else FORWARD

    def _random_tree(self, random: Random, depth: int) -> Tree:
        """At least one move, with turns and branches between."""
        words = []
        for _ in range(random.randint(1, 2 + depth)):
            if random.random() < (0.35 if depth == _RANDOM_DEPTH else 0.7):
                words.append(random.choice(self._turns))
            words.append(self._move(random))
            if depth and random.random() < (0.25 * depth + 0.1) * self._branching:
                words += [OPEN, *self._random_tree(random, depth - 1), CLOSE]
        return bytes(words)

    def random(self, random: Random) -> Plant:
        while True:
            tree = self._random_tree(random, _RANDOM_DEPTH)
            if FORWARD in tree and len(tree) <= self.length:
                return Plant(tree, self.rewrites)

    def _edit_symbol(self, tree: Tree, random: Random) -> Tree:
        at = random.randrange(len(tree) + 1)
        dropped = at < len(tree) and tree[at] < OPEN and random.random() < 0.5
        added = random.choice([self._move(random), random.choice(self._turns)])
        kept = b"" if dropped and random.random() < 0.5 else bytes([added])
        return _spliced(tree, (at, at + dropped), kept)

    def _replace_subtree(self, tree: Tree, random: Random) -> Tree:
        part = _pick_subtree(tree, random)
        depth = _RANDOM_DEPTH if part[0] == 0 else random.randrange(_RANDOM_DEPTH)
        return _spliced(tree, part, self._random_tree(random, depth))

    def _change_ball(self, tree: Tree, random: Random) -> Tree:
        """The balls in a stretch of the rule, which is mostly short, become one kind."""
        start, kind = random.randrange(len(tree)), random.choice([FORWARD, *self._other_balls])
        end = start + int(2 * (_LONGEST_STRETCH / 2) ** random.random() ** 2)
        return _spliced(tree, (start, end), tree[start:end].translate(_REPAINTING[kind]))

    def _add_twig(self, tree: Tree, random: Random) -> Tree:
        return twigs.with_twig(tree, self._move(random), self._turns, self._lattice, random)

    def _prune(self, tree: Tree, random: Random) -> Tree:
        if random.random() < 0.5 or not (found := branches(tree)):
            return twigs.without_twig(tree, random)
        start, end = random.choice(found)
        return _spliced(tree, (start - 1, end + 1), b"")

    def _try(self, request: int, own: Plant, mate: Plant, random: Random) -> tuple[str, Plant]:
        if request == base.CROSS:
            gift = mate.tree[slice(*_pick_subtree(mate.tree, random))]
            tree = _spliced(own.tree, _pick_subtree(own.tree, random), gift)
            return "cross_subtree", Plant(tree, own.rewrites)
        [operator] = random.choices(MUTATIONS, cum_weights=self._weights)
        if operator == "change_rewrites":
            rewrites = min(max(own.rewrites + random.choice((-1, 1)), 1), MAX_REWRITES)
            return operator, Plant(own.tree, rewrites)
        if operator == "unfold":
            flat = unfolded(*own, self._turns, self._lattice, random)
            return operator, Plant(flat, 1) if flat else own
        mutate: Callable[[Tree, Random], Tree] = getattr(self, f"_{operator}")
        return operator, Plant(mutate(own.tree, random), own.rewrites)

    def child(self, request: int, own: Plant, mate: Plant, random: Random) -> tuple[str, Plant]:
        """The operator that made a sound change and its result, or else a copy."""
        if request == base.COPY or (request == base.MUTATE and not self._weights[-1]):
            return "copy", own
        longest = max(self.length, len(own.tree))
        for _ in range(_TRIES):
            operator, child = self._try(request, own, mate, random)
            tree = child.tree
            if (
                child != own
                and FORWARD in tree
                and len(tree) <= longest
                and not nests_too_deep(tree)
            ):
                return operator, child
        return "copy", own

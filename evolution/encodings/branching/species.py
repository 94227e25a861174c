"""Making and varying the rules of one species.

A ball, in the paper's word, is a move that fills a cell: F, F1 or F2.
"""

from collections.abc import Callable
from itertools import accumulate
from random import Random
from typing import NamedTuple

from evolution.encodings import base
from evolution.encodings.branching import rods, twigs
from evolution.encodings.branching.room_moves import ROOM_MOVES, has_room, with_rooms_changed
from evolution.encodings.branching.settings import MAX_LENGTH, MAX_REWRITES, TreeSettings
from evolution.encodings.branching.space_moves import SPACE_MOVES, with_space_changed
from evolution.encodings.branching.trees import (
    CLOSE,
    OPEN,
    TURNS,
    Chromosome,
    Tree,
    branches,
    nests_too_deep,
)
from evolution.encodings.branching.unfolding import unfolded
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.rules.commands import COMMANDS, FORWARD

_RULE_MUTATIONS = (
    "edit_symbol",
    "replace_subtree",
    "change_ball",
    "add_twig",
    "prune",
    "change_rewrites",
    "unfold",
    "add_rod",
)
_FORM_MUTATIONS = (*ROOM_MOVES, *SPACE_MOVES)
MUTATIONS = (*_RULE_MUTATIONS, *_FORM_MUTATIONS)
OPERATORS = (*base.COMMON_OPERATORS, *MUTATIONS, "cross_subtree")

_RANDOM_DEPTH = 2
_TRIES = 8
_TWIG_WEIGHTS = {"add_twig": 0.7, "prune": 0.3}
_OTHER_BALLS = {
    "wall": (),
    "wall-permeable": ("F1",),
    "wall-space": ("F2",),
    "wall-permeable-space": ("F1", "F1", "F2"),
}
_OTHER_BALL_SHARE = 0.3
_BALLS = bytes(COMMANDS.index(name) for name in ("forward", "F1", "F2"))
_BALL_TRANSLATIONS = {kind: bytes.maketrans(_BALLS, bytes([kind]) * len(_BALLS)) for kind in _BALLS}
_LONGEST_STRETCH = 100
_WHOLE_RULE_CHANCE = 0.1


def _pick_subtree(tree: Tree, random: Random) -> tuple[int, int]:
    """Pick what a pair of brackets holds, or the whole rule, which the paper also brackets."""
    found = branches(tree)
    if not found or random.random() < _WHOLE_RULE_CHANCE:
        return 0, len(tree)
    return random.choice(found)


def _spliced(tree: Tree, span: tuple[int, int], new: Tree) -> Tree:
    start, end = span
    return tree[:start] + new + tree[end:]


def _is_sound(tree: Tree, max_length: int) -> bool:
    return FORWARD in tree and len(tree) <= max_length and not nests_too_deep(tree)


class SpeciesConfig(NamedTuple):
    """How a species differs from its partner."""

    rewrites: int
    max_length: int
    balls: str  # As the setting of that name.
    twig_chance: float = 0  # The chance that a mutation is drawn from `_TWIG_WEIGHTS`.
    is_space: bool = False  # A space has `SPACE_MOVES` in place of `ROOM_MOVES`.


def _running_weights(settings: TreeSettings, config: SpeciesConfig) -> list[float]:
    """Return the running totals of the chances of `MUTATIONS`."""
    twig_chance = config.twig_chance
    foreign = ROOM_MOVES if config.is_space else SPACE_MOVES
    weights = [0 if name in foreign else getattr(settings, f"weight_{name}") for name in MUTATIONS]
    scale = (1 - twig_chance) / (sum(weights) or 1)
    chances = (
        scale * weight + twig_chance * _TWIG_WEIGHTS.get(name, 0)
        for name, weight in zip(MUTATIONS, weights, strict=True)
    )
    return list(accumulate(chances))


class Species:
    """Makes one kind of chromosome at random, and varies it."""

    def __init__(self, settings: TreeSettings, lattice: LatticeName, config: SpeciesConfig) -> None:
        self.rewrites = config.rewrites
        self.max_length = config.max_length
        self._lattice = lattice
        is_flat = LATTICES[lattice].dimensions == 2
        turn_count = min(settings.turns, 4) if is_flat else max(settings.turns, 4)
        self._turns = TURNS[:turn_count]
        self._branching = settings.branching
        self._other_balls = [COMMANDS.index(name) for name in _OTHER_BALLS[config.balls]]
        self._running_weights = _running_weights(settings, config)

    def _random_move(self, random: Random) -> int:
        is_other = self._other_balls and random.random() < _OTHER_BALL_SHARE
        return random.choice(self._other_balls) if is_other else FORWARD

    def _random_tree(self, random: Random, depth: int) -> Tree:
        """Return at least one move, with turns between and branches up to `depth` deep."""
        turn_chance = 0.35 if depth == _RANDOM_DEPTH else 0.7
        branch_chance = (0.25 * depth + 0.1) * self._branching
        codes = []
        for _ in range(random.randint(1, 2 + depth)):
            if random.random() < turn_chance:
                codes.append(random.choice(self._turns))
            codes.append(self._random_move(random))
            if depth and random.random() < branch_chance:
                codes += [OPEN, *self._random_tree(random, depth - 1), CLOSE]
        return bytes(codes)

    def random(self, random: Random) -> Chromosome:
        """Return a random chromosome that places a wall and is not too long."""
        while True:
            tree = self._random_tree(random, _RANDOM_DEPTH)
            if FORWARD in tree and len(tree) <= self.max_length:
                return Chromosome(tree, self.rewrites)

    def _edit_symbol(self, tree: Tree, random: Random) -> Tree:
        """Insert, drop or replace one command."""
        at = random.randrange(len(tree) + 1)
        is_command = at < len(tree) and tree[at] not in (OPEN, CLOSE)
        removes = is_command and random.random() < 0.5
        command = random.choice([self._random_move(random), random.choice(self._turns)])
        if not removes:
            return _spliced(tree, (at, at), bytes([command]))
        replacement = b"" if random.random() < 0.5 else bytes([command])
        return _spliced(tree, (at, at + 1), replacement)

    def _replace_subtree(self, tree: Tree, random: Random) -> Tree:
        """Replace a subtree with a random one."""
        span = _pick_subtree(tree, random)
        is_whole_rule = span[0] == 0
        depth = _RANDOM_DEPTH if is_whole_rule else random.randrange(_RANDOM_DEPTH)
        return _spliced(tree, span, self._random_tree(random, depth))

    def _change_ball(self, tree: Tree, random: Random) -> Tree:
        """Make the balls in a stretch of the rule, which is mostly short, all one kind."""
        start = random.randrange(len(tree))
        kind = random.choice([FORWARD, *self._other_balls])
        exponent = random.random() ** 2  # Mostly near 0, for a length near 2.
        end = start + int(2 * (_LONGEST_STRETCH / 2) ** exponent)
        return _spliced(tree, (start, end), tree[start:end].translate(_BALL_TRANSLATIONS[kind]))

    def _add_twig(self, tree: Tree, random: Random) -> Tree:
        return twigs.with_twig(tree, self._random_move(random), self._turns, self._lattice, random)

    def _add_rod(self, tree: Tree, random: Random) -> Tree:
        return rods.with_rod(tree, self._random_move(random), self._turns, self._lattice, random)

    def _prune(self, tree: Tree, random: Random) -> Tree:
        """Drop a branch, or the last move of one."""
        if random.random() < 0.5 or OPEN not in tree:
            return twigs.without_twig(tree, random)
        start, end = random.choice(branches(tree))
        return _spliced(tree, (start - 1, end + 1), b"")

    def _try_operator(
        self,
        request: int,
        parent: Chromosome,
        mate: Chromosome,
        enclosure: Chromosome,
        random: Random,
    ) -> tuple[str, Chromosome]:
        """Apply one operator, and return its name and its result, which may not be sound."""
        if request == base.CROSS:
            start, end = _pick_subtree(mate.tree, random)
            replaced = _pick_subtree(parent.tree, random)
            tree = _spliced(parent.tree, replaced, mate.tree[start:end])
            return "cross_subtree", Chromosome(tree, parent.rewrites)
        [operator] = random.choices(MUTATIONS, cum_weights=self._running_weights)
        if operator == "change_rewrites":
            rewrites = min(max(parent.rewrites + random.choice((-1, 1)), 1), MAX_REWRITES)
            return operator, Chromosome(parent.tree, rewrites)
        if operator == "unfold":
            flat = unfolded(parent.tree, parent.rewrites, self._turns, self._lattice, random)
            return operator, Chromosome(flat, 1) if flat else parent
        if operator in ROOM_MOVES:
            if not has_room(parent, self._lattice):
                operator = "add_room"  # The others have nothing to work on.
            flat = with_rooms_changed(operator, parent, self._turns, self._lattice, random)
            return operator, Chromosome(flat, 1) if flat else parent
        if operator in SPACE_MOVES:
            flat = with_space_changed(
                operator, parent, enclosure, self._turns, self._lattice, random
            )
            return operator, Chromosome(flat, 1) if flat else parent
        mutate: Callable[[Tree, Random], Tree] = getattr(self, f"_{operator}")
        return operator, Chromosome(mutate(parent.tree, random), parent.rewrites)

    def child(
        self,
        request: int,
        parent: Chromosome,
        mate: Chromosome,
        enclosure: Chromosome,
        random: Random,
    ) -> tuple[str, Chromosome]:
        """Try operators until one makes a sound change, and return its name and its result.

        If none does, or none is asked for, return "copy" and the parent. `enclosure` is the first
        chromosome of the parent's genome, whose walls a space has to go by.
        """
        if request == base.COPY or (request == base.MUTATE and not self._running_weights[-1]):
            return "copy", parent
        longest = max(self.max_length, len(parent.tree))
        for _ in range(_TRIES):
            operator, child = self._try_operator(request, parent, mate, enclosure, random)
            # A redrawn form takes a symbol or more for each cell, so the site is what limits it.
            limit = MAX_LENGTH if operator in _FORM_MUTATIONS else longest
            if child != parent and _is_sound(child.tree, limit):
                return operator, child
        return "copy", parent

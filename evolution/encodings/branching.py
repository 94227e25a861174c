"""Branching genomes (Coates, Broughton and Jackson 1999): one rule, `F -> tree`.

A tree is short, so it is varied in plain Python, as a list of words with its brackets.
"""

from contextlib import suppress
from itertools import accumulate
from random import Random
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, model_validator

from evolution.encodings import base
from evolution.encodings.base import NO_PARENT, Brood, Encoding, StartRulesSettings, weight
from evolution.errors import RuleError, SettingsError
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.kernels import Array
from evolution.rules import tokens as t
from evolution.rules.commands import COMMANDS, FORWARD
from evolution.rules.compiler import compile_rules
from evolution.rules.genomes import Genomes, Pool
from evolution.rules.limits import MAX_NESTING
from evolution.rules.parser import parse
from evolution.rules.syntax import Arithmetic, RuleSet
from evolution.settings import setting

Word = tuple[int, float]  # A token.
Tree = list[Word]

_OPEN, _CLOSE, _ALWAYS = (t.PUSH, 0.0), (t.POP, 0.0), (t.ALWAYS, 0.0)
_F = (t.SYMBOL, float(t.signature_of(FORWARD, 0)))
_TURNS = [(t.SYMBOL, float(t.signature_of(COMMANDS.index(f"POS{n}"), 0))) for n in range(1, 7)]
_HEADS = np.array([t.START, _F[1]], np.int32)

_RANDOM_DEPTH = 2
_TRIES = 8


def _as_number(value: Any) -> Any:
    return int(value) if value in ("4", "6") else value


class BranchingSettings(StartRulesSettings):
    encoding: Literal["branching"] = setting(
        "branching", "Encoding", "One rule of moves, turns and branches.", group="Genome"
    )
    turns: Annotated[Literal[4, 6], BeforeValidator(_as_number)] = setting(
        4,
        "Turns",
        "Use POS1 to POS4, or all six. A flat lattice has four.",
        group="Genome",
        main=True,
    )
    rewrites: int = setting(
        3, "Rewrites", "How often the rule is applied.", group="Genome", main=True, ge=1, le=5
    )
    successor_length: int = setting(
        60,
        "Rule length",
        "The longest rule; brackets count.",
        group="Genome",
        unit="symbols",
        ge=12,
        le=200,
    )
    weight_replace_subtree: float = weight("Mutation", "Replace a branch", "With a random one.")
    weight_edit_symbol: float = weight("Mutation", "Edit a symbol", "Add, drop or replace one.", 0)

    @model_validator(mode="before")
    @classmethod
    def _take_rewrites_from_start_rules(cls, values: Any) -> Any:
        if "rewrites" not in values and isinstance(values.get("start_rules"), str):
            with suppress(RuleError):  # The field's own check reports it.
                return {**values, "rewrites": parse(values["start_rules"]).rewrites}
        return values


def _depths(tree: Tree) -> list[int]:
    return list(accumulate((word == _OPEN) - (word == _CLOSE) for word in tree))


def _subtrees(tree: Tree) -> list[slice]:
    """What each pair of brackets holds, and the whole rule, which the paper also brackets."""
    opened, found = [], [slice(0, len(tree))]
    for at, word in enumerate(tree):
        if word == _OPEN:
            opened.append(at + 1)
        elif word == _CLOSE:
            found.append(slice(opened.pop(), at))
    return found


def _pick_subtree(tree: Tree, random: Random) -> slice:
    whole, *branches = _subtrees(tree)
    return whole if not branches or random.random() < 0.1 else random.choice(branches)


def _spliced(tree: Tree, part: slice, new: Tree) -> Tree:
    return [*tree[: part.start], *new, *tree[part.stop :]]


def _tree_of(genomes: Genomes, index: int) -> Tree:
    tree: Tree = genomes.tokens_of(index, 1)[1:].tolist()
    return tree


class Branching(Encoding):
    settings_model = BranchingSettings
    operators = (*base.COMMON_OPERATORS, "replace_subtree", "edit_symbol", "cross_subtree")

    def __init__(
        self, settings: BranchingSettings, lattice: LatticeName, arithmetic: Arithmetic
    ) -> None:
        self._settings, self._lattice, self._arithmetic = settings, lattice, arithmetic
        self._turns = _TURNS[: settings.turns if LATTICES[lattice].dimensions == 3 else 4]
        rule_set = settings.given_rules(lattice)
        self._given = self._read_given(rule_set) if rule_set else None

    def _read_given(self, rule_set: RuleSet) -> Tree:
        genome = compile_rules(rule_set)
        if genome.heads.tolist() == _HEADS.tolist():
            start, rule = genome.tokens_of(0, 0).tolist(), genome.tokens_of(0, 1).tolist()
            plain = all(
                t.draws(value) and kind in (t.SYMBOL, t.PUSH, t.POP) for kind, value in rule[1:]
            )
            if start == [_ALWAYS, _F] and rule[0] == _ALWAYS and plain and len(rule) <= 200:
                return _tree_of(genome, 0)
        cause = "a branching genome is 'start F' and one rule 'F -> ...' of commands with no counts"
        raise SettingsError({"start_rules": f"{cause}, and brackets, under 200 symbols in all"})

    def genome_bytes(self) -> int:
        return self._settings.successor_length * t.TOKEN.itemsize

    def _random_tree(self, random: Random, depth: int) -> Tree:
        """At least one move, with turns and branches between."""
        tree: Tree = []
        for _ in range(random.randint(1, 2 + depth)):
            if random.random() < (0.35 if depth == _RANDOM_DEPTH else 0.7):
                tree.append(random.choice(self._turns))
            tree.append(_F)
            if depth and random.random() < 0.25 * depth + 0.1:
                tree += [_OPEN, *self._random_tree(random, depth - 1), _CLOSE]
        return tree

    def _edit_symbol(self, tree: Tree, random: Random) -> Tree:
        at = random.randrange(len(tree) + 1)
        on_symbol = at < len(tree) and tree[at][0] == t.SYMBOL
        dropped = on_symbol and random.random() < 0.5
        added = random.choice([_F, random.choice(self._turns)])
        return _spliced(
            tree, slice(at, at + dropped), [] if dropped and random.random() < 0.5 else [added]
        )

    def _try(self, request: int, tree: Tree, mate: Tree, random: Random) -> tuple[str, Tree]:
        if request == base.CROSS:
            gift = mate[_pick_subtree(mate, random)]
            return "cross_subtree", _spliced(tree, _pick_subtree(tree, random), gift)
        replacing, editing = (
            self._settings.weight_replace_subtree,
            self._settings.weight_edit_symbol,
        )
        if request == base.COPY or replacing + editing == 0:
            return "copy", tree
        if random.random() * (replacing + editing) < editing:
            return "edit_symbol", self._edit_symbol(tree, random)
        part = _pick_subtree(tree, random)
        depth = _RANDOM_DEPTH if part.start == 0 else random.randrange(_RANDOM_DEPTH)
        return "replace_subtree", _spliced(tree, part, self._random_tree(random, depth))

    def _is_sound(self, tree: Tree, longest: int) -> bool:
        return _F in tree and len(tree) <= longest and max(_depths(tree)) < MAX_NESTING

    def _child(self, request: int, tree: Tree, mate: Tree, random: Random) -> tuple[str, Tree]:
        longest = max(self._settings.successor_length, len(tree))
        for _ in range(_TRIES):
            operator, child = self._try(request, tree, mate, random)
            if child != tree and self._is_sound(child, longest):
                return operator, child
        return "copy", tree

    def _brood(self, made: list[tuple[str, Tree]], parents: Array) -> Brood:
        rules = [[_ALWAYS, _F], *([_ALWAYS, *tree] for _, tree in made)]
        tokens = np.array([word for rule in rules for word in rule], t.TOKEN)
        genomes = Genomes(
            lattice=self._lattice,
            arithmetic=self._arithmetic,
            heads=_HEADS,
            pool=Pool(tokens, np.cumsum([0, *map(len, rules)], dtype=np.int64)),
            rules=np.array([(0, number) for number in range(1, len(rules))], np.int32),
            rewrites=np.full(len(made), self._settings.rewrites, np.int32),
            used=np.zeros((len(made), 2), bool),
        )
        operators = np.array([self.operators.index(name) for name, _ in made], np.uint8)
        return Brood(genomes, parents, operators)

    def _first_tree(self, slot: int, random: Random) -> tuple[str, Tree]:
        if self._given is not None:
            request = base.MUTATE if slot else base.COPY
            operator, tree = self._child(request, self._given, [], random)
            return "given" if operator == "copy" else operator, tree
        while True:
            tree = self._random_tree(random, _RANDOM_DEPTH)
            if self._is_sound(tree, self._settings.successor_length):
                return "random", tree

    def first(self, streams: Array) -> Brood:
        made = [self._first_tree(slot, _random_from(each)) for slot, each in enumerate(streams)]
        return self._brood(made, np.full((len(made), 2), NO_PARENT, np.int32))

    def vary(self, genomes: Genomes, parents: Array, requests: Array, streams: Array) -> Brood:
        trees = {
            index: _tree_of(genomes, index) for index in np.unique(parents).tolist() if index >= 0
        }
        made = [
            self._child(request, trees[parent], trees.get(mate, []), _random_from(stream))
            for (parent, mate), request, stream in zip(
                parents.tolist(), requests.tolist(), streams, strict=True
            )
        ]
        parents = parents.copy()
        parents[[operator != "cross_subtree" for operator, _ in made], 1] = NO_PARENT
        return self._brood(made, parents)


def _random_from(stream: Array) -> Random:
    """Python's generator, seeded from a stream, which moves on."""
    random = Random(int(stream[0]))
    stream[0] = random.getrandbits(64)
    return random

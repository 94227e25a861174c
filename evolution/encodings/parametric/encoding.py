"""The parametric encoding as a search sees it."""

from itertools import count, islice

import numpy as np

from evolution.encodings import base
from evolution.encodings.base import NO_PARENT, Brood, Encoding
from evolution.encodings.parametric import breeding
from evolution.encodings.parametric.draft import Draft, Shape
from evolution.encodings.parametric.settings import MAX_FLAT_LENGTH, ParametricSettings
from evolution.errors import SettingsError
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.kernels import Array
from evolution.rules import tokens as t
from evolution.rules.compiler import compile_rules
from evolution.rules.growth import Grower
from evolution.rules.limits import MAX_PARAMETERS, Limits
from evolution.rules.parser import parse
from evolution.rules.syntax import Arithmetic, Repeat, RuleSet

_FREE_NESTING = 8
_NEED_NO_RULES = {
    "replace_symbol",
    "nudge_constant",
    "change_expression",
    "insert_block",
    "delete_block",
    "change_repeat",
    "cross_insert_block",
    "cross_replace_block",
}
# Upper bounds for what `random_parts` writes: a symbol with a repeat of its own, and so on.
_SYMBOL_TOKENS = 4 + 3 * MAX_PARAMETERS
_RULE_TOKENS = 5 + 8 * _SYMBOL_TOKENS
_START_TOKENS = 3 + 104 * _SYMBOL_TOKENS


class Parametric(Encoding):
    settings_model = ParametricSettings
    operators = breeding.OPERATORS

    def __init__(
        self, settings: ParametricSettings, lattice: LatticeName, arithmetic: Arithmetic
    ) -> None:
        self._settings, self._lattice, self._arithmetic = settings, lattice, arithmetic
        self._given = np.empty(0, t.TOKEN)
        if settings.start_rules:
            rule_set = parse(settings.start_rules)
            self._check_given(rule_set)
            self._given, self._arithmetic = compile_rules(rule_set).tokens, rule_set.arithmetic
        self._heads, self._new_heads = self._choose_heads()
        self._running_weights = self._weigh_operators()
        self._shape = Shape(
            has_rules=settings.has_rules,
            has_repeats=settings.has_repeats,
            planar=LATTICES[lattice].dimensions == 2,
            parameters=settings.parameters,
            pairs=settings.pairs,
            successor_length=settings.successor_length if settings.has_rules else MAX_FLAT_LENGTH,
            max_nesting=_FREE_NESTING if settings.nesting == "free" else 1,
            constant_min=settings.constant_min,
            constant_max=settings.constant_max,
            max_rewrites=settings.max_rewrites,
        )

    def _check_given(self, rule_set: RuleSet) -> None:
        encoding = self._settings.encoding
        if rule_set.lattice != self._lattice:
            cause = (
                f"this problem needs lattice {self._lattice}; these rules use {rule_set.lattice}"
            )
        elif rule_set.rules and not self._settings.has_rules:
            cause = f"encoding {encoding} allows only a start line, and these have rules"
        elif not self._settings.has_repeats and any(
            isinstance(i, Repeat) for i in rule_set.items()
        ):
            cause = f"encoding {encoding} allows no repeats, and these rules have some"
        else:
            return
        raise SettingsError({"start_rules": cause})

    def _choose_heads(self) -> tuple[Array, Array]:
        """The signatures that have rules, and those of them whose rules are drawn at random."""
        kinds, values = self._given["kind"], self._given["value"]
        own = list(dict.fromkeys(values[kinds == t.HEAD].astype(int).tolist()))
        named = {t.symbol_of(value) for value in values[(kinds == t.HEAD) | (kinds == t.SYMBOL)]}
        wanted = max(self._settings.rules - len(own), 0) if self._settings.has_rules else 0
        free = islice((symbol for symbol in count(t.FIRST_NAME) if symbol not in named), wanted)
        new = [t.signature_of(symbol, self._settings.parameters) for symbol in free]
        return np.array(own + new, np.int64), np.array(new, np.int64)

    def _weigh_operators(self) -> Array:
        weights = np.zeros((3, len(self.operators)))
        for request, names in (base.MUTATE, breeding.MUTATIONS), (base.CROSS, breeding.CROSSOVERS):
            for name in filter(self._applies, names):
                weight = getattr(self._settings, f"weight_{name}")
                weights[request, self.operators.index(name)] = weight
        return weights.cumsum(axis=1)

    def _applies(self, operator: str) -> bool:
        if operator == "change_repeat":
            return self._settings.has_repeats
        return self._settings.has_rules or operator in _NEED_NO_RULES

    def genome_bytes(self) -> int:
        rule_tokens = 24 + 6 * self._settings.parameters
        random_tokens = len(self._new_heads) * self._settings.pairs * rule_tokens
        return (len(self._given) + random_tokens + 150) * t.TOKEN.itemsize

    def _bench(self, child_tokens: int, piece_tokens: int, streams: Array) -> Draft:
        child, piece = np.empty(child_tokens, t.TOKEN), np.empty(piece_tokens, t.TOKEN)
        return Draft(child, piece, np.zeros(2, np.int64), streams[0], self._heads, self._shape)

    def _create(self, streams: Array) -> t.Genomes:
        rule_tokens = len(self._new_heads) * self._settings.pairs * _RULE_TOKENS
        most = len(self._given) + _START_TOKENS + rule_tokens
        bench = self._bench(most * len(streams), _START_TOKENS, streams)
        offsets = np.zeros(len(streams) + 1, np.int64)
        breeding.create(bench, self._given, self._new_heads, streams, offsets)
        return t.Genomes(self._lattice, self._arithmetic, bench.child[: offsets[-1]], offsets)

    def first(self, streams: Array) -> Brood:
        size = len(streams)
        orphans = np.full((size, 2), NO_PARENT, np.int32)
        if not len(self._given):
            return Brood(self._create(streams), orphans, np.full(size, base.RANDOM, np.uint8))
        given = self._create(streams[:1])
        next(Grower(Limits()).grow(given))  # Marks the rules that mutations pick among.
        requests = np.full(size, base.MUTATE, np.uint8)
        requests[0] = base.COPY
        genomes, _, operators = self.vary(given, np.zeros_like(orphans), requests, streams)
        operators[operators == base.COPIED] = base.GIVEN
        return Brood(genomes, orphans, operators)

    def vary(self, genomes: t.Genomes, parents: Array, requests: Array, streams: Array) -> Brood:
        # No operator adds more than a whole genome and a random block.
        longest = int((genomes.offsets[1:] - genomes.offsets[:-1]).max())
        most_added = longest + 4 * _SYMBOL_TOKENS
        bench = self._bench((longest + most_added) * len(requests), most_added, streams)
        offsets, operators = (
            np.zeros(len(requests) + 1, np.int64),
            np.empty(len(requests), np.uint8),
        )
        breeding.breed(
            bench,
            genomes.tokens,
            genomes.offsets,
            parents,
            requests,
            self._running_weights,
            streams,
            offsets,
            operators,
        )
        parents = parents.copy()
        parents[(requests != base.CROSS) | (operators == base.COPIED), 1] = NO_PARENT
        children = t.Genomes(
            genomes.lattice, genomes.arithmetic, bench.child[: offsets[-1]], offsets
        )
        return Brood(children, parents, operators)

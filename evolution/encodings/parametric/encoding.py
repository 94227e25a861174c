"""The parametric encoding as a search sees it."""

from functools import lru_cache
from itertools import count, islice

import numpy as np

from evolution.encodings import base
from evolution.encodings.base import NO_PARENT, Encoding, Offspring, register_encoding
from evolution.encodings.genomes import Genomes
from evolution.encodings.parametric import breeding
from evolution.encodings.parametric.draft import Draft, Shape
from evolution.encodings.parametric.nursery import Nursery
from evolution.encodings.parametric.settings import MAX_FLAT_LENGTH, ParametricSettings
from evolution.errors import SettingsError
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.kernels import Array
from evolution.rules import tokens as t
from evolution.rules.batches import Pool, RuleBatch, compact
from evolution.rules.compiler import compile_rules
from evolution.rules.growth import Grower
from evolution.rules.limits import MAX_PARAMETERS, Limits
from evolution.rules.syntax import Arithmetic, Repeat, RuleSet

_FREE_NESTING = 8
_NEED_NO_RULES = {
    "replace_symbol",
    "nudge_constant",
    "change_expression",
    "insert_block",
    "delete_block",
    "change_repeat",
    "add_branch",
    "shift_moves",
    "cut_stretch",
    "cross_insert_block",
    "cross_replace_block",
}
# Upper bounds for what `random_parts` writes: a symbol with a repeat of its own, and so on.
_SYMBOL_TOKENS = 4 + 3 * MAX_PARAMETERS
_RULE_TOKENS = 3 + 8 * _SYMBOL_TOKENS
_START_TOKENS = 1 + 104 * _SYMBOL_TOKENS
_EMPTY_POOL = Pool(np.empty(0, t.TOKEN), np.zeros(1, np.int64))


@lru_cache(maxsize=16)
def _signatures(heads: bytes) -> Array:
    """Each that heads a rule, once."""
    return np.array(list(dict.fromkeys(np.frombuffer(heads, np.int32)[1:].tolist())), np.int32)


@register_encoding
class Parametric(Encoding):
    name = "parametric"
    settings_model = ParametricSettings
    operators = breeding.OPERATORS
    general_settings = {
        "nesting": "free",
        "constant_max": 10,
        "successor_length": 100,
        "weight_add_branch": 3,
        "weight_shift_moves": 2,
        "weight_nudge_constant": 2,
        "weight_delete_block": 2,
        "weight_split_repeat": 0.5,
        "weight_cut_stretch": 0.5,
    }

    def __init__(
        self, settings: ParametricSettings, lattice: LatticeName, arithmetic: Arithmetic
    ) -> None:
        self._settings, self._lattice, self._arithmetic = settings, lattice, arithmetic
        self._given: RuleBatch | None = None
        if genome := settings.start_genome(self.genome_type, lattice):
            [rule_set] = genome.rule_sets
            self._check_given(rule_set)
            self._given, self._arithmetic = compile_rules(rule_set), rule_set.arithmetic
        self._heads = self._choose_heads()
        self._running_weights = self._weigh_operators()
        self._shape = Shape(
            has_rules=settings.has_rules,
            has_repeats=settings.has_repeats,
            planar=LATTICES[lattice].dimensions == 2,
            constant_turns=settings.counts == "moves",
            successor_length=settings.successor_length if settings.has_rules else MAX_FLAT_LENGTH,
            max_nesting=_FREE_NESTING if settings.nesting == "free" else 1,
            constant_min=settings.constant_min,
            constant_max=settings.constant_max,
            min_rewrites=settings.min_rewrites,
            max_rewrites=settings.max_rewrites,
        )

    def _check_given(self, rule_set: RuleSet) -> None:
        encoding = self._settings.encoding
        if rule_set.rules and not self._settings.has_rules:
            cause = f"encoding {encoding} allows only a start line, and these have rules"
        elif not self._settings.has_repeats and any(
            isinstance(i, Repeat) for i in rule_set.items()
        ):
            cause = f"encoding {encoding} allows no repeats, and these rules have some"
        else:
            return
        raise SettingsError({"start_rules": cause})

    def _choose_heads(self) -> Array:
        """Those of the given rules, then new symbols, for as many in all as the settings ask."""
        settings, given = self._settings, self._given
        heads = given.heads.tolist() if given else [t.START]
        tokens = given.pool.tokens if given else _EMPTY_POOL.tokens
        called = tokens["value"][tokens["kind"] == t.SYMBOL].tolist()
        named = {t.symbol_of(signature) for signature in (*heads, *called)}
        wanted = max(settings.rules - len(set(heads[1:])), 0) if settings.has_rules else 0
        for symbol in islice((each for each in count(t.FIRST_NAME) if each not in named), wanted):
            heads += [t.signature_of(symbol, settings.parameters)] * settings.pairs
        return np.array(heads, np.int32)

    def _weigh_operators(self) -> Array:
        weights = np.zeros((3, len(self.operators)))
        for request, names in (base.MUTATE, breeding.MUTATIONS), (base.CROSS, breeding.CROSSOVERS):
            for name in filter(self._applies, names):
                weight = getattr(self._settings, f"weight_{name}")
                weights[request, self.operators.index(name)] = weight
        return weights.cumsum(axis=1)

    def _applies(self, operator: str) -> bool:
        if operator in ("change_repeat", "split_repeat"):
            return self._settings.has_repeats
        return self._settings.has_rules or operator in _NEED_NO_RULES

    def genome_bytes(self) -> int:
        """A random genome shares nothing, and one bred from given rules may copy the longest."""
        settings = self._settings
        places = 1 + settings.rules * settings.pairs * settings.has_rules
        tokens = places * (24 + 6 * settings.parameters) + 150
        if self._given:
            tokens = max(tokens, int(np.diff(self._given.pool.starts).max()) + len(self._heads))
        return tokens * t.TOKEN.itemsize

    def can_vary(self, genomes: Genomes) -> bool:
        if type(genomes) is not self.genomes_type or genomes.lattice != self._lattice:
            return False
        has_rules = len(genomes.parts[0].heads) > 1
        return has_rules == self._settings.has_rules

    def _bench(self, pool: Pool, heads: Array, rules: int, longest: int) -> tuple[Nursery, Draft]:
        """Room beside `pool` for so many more rules of up to `longest` tokens."""
        tokens = np.empty(len(pool.tokens) + rules * longest, t.TOKEN)
        starts = np.empty(len(pool.starts) + rules, np.int64)
        tokens[: len(pool.tokens)].view(np.uint8)[:] = pool.tokens.view(np.uint8)
        starts[: len(pool.starts)] = pool.starts
        nursery = Nursery(tokens, starts, np.array([len(pool.starts) - 1], np.int64), heads)
        piece, length, stream = (
            np.empty(longest, t.TOKEN),
            np.zeros(1, np.int64),
            np.zeros(1, np.uint64),
        )
        return nursery, Draft(piece, length, stream, _signatures(heads.tobytes()), self._shape)

    def _blank(self, size: int, heads: Array) -> breeding.Rows:
        shape = size, len(heads)
        return breeding.Rows(
            np.empty(shape, np.int32), np.empty(size, np.int32), np.zeros(shape, bool)
        )

    def _finish(self, nursery: Nursery, rows: breeding.Rows, arithmetic: Arithmetic) -> Genomes:
        pool = compact(Pool(nursery.tokens, nursery.starts[: nursery.size[0] + 1]), rows.rules)
        return Genomes((RuleBatch(self._lattice, arithmetic, nursery.heads, pool, *rows),))

    def _create(self, streams: Array) -> Genomes:
        rows, given = self._blank(len(streams), self._heads), self._given
        given_places = len(given.heads) if given else 0
        if given:
            rows.rules[:, :given_places], rows.rewrites[:] = given.rules, given.rewrites
        longest = _RULE_TOKENS if self._settings.has_rules else _START_TOKENS
        pool = given.pool if given else _EMPTY_POOL
        nursery, draft = self._bench(pool, self._heads, rows.rules.size, longest)
        breeding.create(nursery, draft, given_places, streams, rows)
        return self._finish(nursery, rows, self._arithmetic)

    def first(self, streams: Array) -> Offspring:
        size = len(streams)
        orphans = np.full((size, 2), NO_PARENT, np.int32)
        if not self._given:
            return Offspring(self._create(streams), orphans, np.full(size, base.RANDOM, np.uint8))
        given = self._create(streams[:1])
        next(given.grow(Grower(Limits())))  # Marks the rules that mutations pick among.
        requests = np.full(size, base.MUTATE, np.uint8)
        requests[0] = base.COPY
        genomes, _, operators = self.vary(given, np.zeros_like(orphans), requests, streams)
        operators[operators == base.COPIED] = base.GIVEN
        return Offspring(genomes, orphans, operators)

    def vary(self, genomes: Genomes, parents: Array, requests: Array, streams: Array) -> Offspring:
        [batch] = genomes.parts
        # A child has at most two new rules, each at most two old ones and a random block long.
        starts, size = batch.pool.starts, len(requests)
        longest = 2 * int((starts[1:] - starts[:-1]).max()) + 4 * _SYMBOL_TOKENS
        nursery, draft = self._bench(batch.pool, batch.heads, 2 * size, longest)
        elders = breeding.Rows(batch.rules, batch.rewrites, batch.used)
        children, operators, weights = (
            self._blank(size, batch.heads),
            np.empty(size, np.uint8),
            self._running_weights,
        )
        breeding.breed(
            nursery, draft, elders, parents, requests, weights, streams, children, operators
        )
        parents = parents.copy()
        parents[(requests != base.CROSS) | (operators == base.COPIED), 1] = NO_PARENT
        return Offspring(self._finish(nursery, children, batch.arithmetic), parents, operators)

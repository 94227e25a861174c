"""The parametric encoding as a search sees it."""

from functools import lru_cache
from itertools import count, islice

import numpy as np

from evolution.arrays import FloatArray, Int32Array, UInt8Array, UInt64Array
from evolution.encodings import base
from evolution.encodings.base import NO_PARENT, Encoding, Offspring, register_encoding
from evolution.encodings.genomes import Genomes, joined
from evolution.encodings.parametric import breeding
from evolution.encodings.parametric.pool_builder import PoolBuilder
from evolution.encodings.parametric.settings import MAX_FLAT_LENGTH, ParametricSettings
from evolution.encodings.parametric.writer import KernelSettings, TokenWriter
from evolution.errors import SettingsError
from evolution.geometry.lattices import LATTICES, LatticeName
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
    "sidestep",
    "move_branch",
    "shift_count",
    "extend_count",
    "replace_count",
    "cross_insert_block",
    "cross_replace_block",
}
# Upper bounds for what `random_parts` writes: a symbol with a repeat of its own, and so on.
_SYMBOL_TOKENS = 4 + 3 * MAX_PARAMETERS
_RULE_TOKENS = 3 + 8 * _SYMBOL_TOKENS
_START_TOKENS = 1 + 104 * _SYMBOL_TOKENS
_EMPTY_POOL = Pool(np.empty(0, t.TOKEN), np.zeros(1, np.int64))


@lru_cache(maxsize=16)
def _rule_signatures(heads: bytes) -> Int32Array:
    """Return each signature that heads a rule, once. `heads` comes as bytes to be a cache key."""
    rule_heads = np.frombuffer(heads, np.int32)[1:].tolist()
    return np.array(list(dict.fromkeys(rule_heads)), np.int32)


def _pool_builder(pool: Pool, heads: Int32Array, new_rules: int, longest: int) -> PoolBuilder:
    """Return a copy of a pool, with the capacity for `new_rules` more of up to `longest` tokens."""
    tokens = np.empty(len(pool.tokens) + new_rules * longest, t.TOKEN)
    starts = np.empty(len(pool.starts) + new_rules, np.int64)
    # numpy copies bytes much faster than records.
    tokens[: len(pool.tokens)].view(np.uint8)[:] = pool.tokens.view(np.uint8)
    starts[: len(pool.starts)] = pool.starts
    size = np.array([len(pool.starts) - 1], np.int64)
    return PoolBuilder(Pool(tokens, starts), size, heads)


def _blank_rows(size: int, places: int) -> breeding.GenomeRows:
    return breeding.GenomeRows(
        rules=np.empty((size, places), np.int32),
        rewrites=np.empty(size, np.int32),
        used=np.zeros((size, places), bool),
    )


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
        self._settings = settings
        self._lattice = lattice
        self._arithmetic = arithmetic
        self._given: RuleBatch | None = None
        genome = settings.start_genome(self.genome_type, lattice)
        if genome:
            [rule_set] = genome.rule_sets
            self._check_given(rule_set)
            self._given = compile_rules(rule_set)
            self._arithmetic = rule_set.arithmetic
        self._heads = self._choose_heads()
        self._running_weights = self._weigh_operators()
        self._kernel_settings = KernelSettings(
            has_rules=settings.has_rules,
            has_repeats=settings.has_repeats,
            planar=LATTICES[lattice].dimensions == 2,
            turns_vary=settings.counts == "any",
            repeats_vary=settings.counts != "moves",
            moves_take_expressions=settings.move_counts == "expressions",
            successor_length=settings.successor_length if settings.has_rules else MAX_FLAT_LENGTH,
            max_nesting=_FREE_NESTING if settings.nesting == "free" else 1,
            constant_min=settings.constant_min,
            constant_max=settings.constant_max,
            min_rewrites=settings.min_rewrites,
            max_rewrites=settings.max_rewrites,
        )

    def _check_given(self, rule_set: RuleSet) -> None:
        encoding = self._settings.encoding
        has_repeats = any(isinstance(item, Repeat) for item in rule_set.items())
        if rule_set.rules and not self._settings.has_rules:
            cause = f"encoding {encoding} allows only a start line, and these have rules"
        elif has_repeats and not self._settings.has_repeats:
            cause = f"encoding {encoding} allows no repeats, and these rules have some"
        else:
            return
        raise SettingsError({"start_rules": cause})

    def _choose_heads(self) -> Int32Array:
        """Return the given rules' heads, then new ones up to the settings' count of symbols."""
        settings = self._settings
        given = self._given
        heads = given.heads.tolist() if given else [t.START]
        tokens = given.pool.tokens if given else _EMPTY_POOL.tokens
        called = tokens["value"][tokens["kind"] == t.SYMBOL].tolist()
        named = {t.symbol_of(signature) for signature in (*heads, *called)}
        wanted = max(settings.rules - len(set(heads[1:])), 0) if settings.has_rules else 0
        free_symbols = (symbol for symbol in count(t.FIRST_NAME) if symbol not in named)
        for symbol in islice(free_symbols, wanted):
            heads += [t.signature_of(symbol, settings.parameters)] * settings.pairs
        return np.array(heads, np.int32)

    def _weigh_operators(self) -> FloatArray:
        """Return the running totals of the weights, of shape (kinds of request, operators)."""
        weights = np.zeros((3, len(self.operators)))
        for request, names in (base.MUTATE, breeding.MUTATIONS), (base.CROSS, breeding.CROSSOVERS):
            for name in filter(self._applies, names):
                weight = getattr(self._settings, f"weight_{name}")
                weights[request, self.operators.index(name)] = weight
        return weights.cumsum(axis=1)

    def _applies(self, operator: str) -> bool:
        if operator in ("change_repeat", "split_repeat", "repeat_move", "sweep_block"):
            return self._settings.has_repeats
        return self._settings.has_rules or operator in _NEED_NO_RULES

    def genome_bytes(self) -> int:
        """Return about how much memory a genome of the first generation takes.

        A random genome shares nothing, and one bred from given rules may copy the longest.
        """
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

    def adopt(self, genomes: Genomes, before: ParametricSettings, streams: UInt64Array) -> Genomes:
        """Keep every rule. If more rules are asked for, each genome gets some at random."""
        settings = self._settings
        [batch] = genomes.parts
        if (len(batch.heads) > 1) != settings.has_rules:
            held = "only a start line" if settings.has_rules else "rules"
            needed = "needs rules" if settings.has_rules else "allows only a start line"
            cause = f"{settings.encoding} {needed}, and these genomes have {held}"
            raise SettingsError({"encoding": cause})
        if not settings.has_repeats and (batch.pool.tokens["kind"] == t.REPEAT).any():
            cause = f"{settings.encoding} allows no repeats, and these genomes have some"
            raise SettingsError({"encoding": cause})
        if not settings.has_rules:
            return genomes

        for name in ("pairs", "parameters"):
            if getattr(settings, name) != getattr(before, name):
                cause = f"these genomes' rules were written with {getattr(before, name)}"
                raise SettingsError({name: f"{cause}, and cannot have {getattr(settings, name)}"})
        if settings.rules < before.rules:
            cause = f"these genomes have {before.rules}, and cannot do with {settings.rules}"
            raise SettingsError({"rules": cause})
        if settings.rules == before.rules:
            return genomes
        [both] = joined([genomes, self._create(streams)]).parts
        added = slice(len(batch.heads), None)
        both.rules[: len(batch), added] = both.rules[len(batch) :, added]
        return joined([Genomes((both[: len(batch)],))])

    def _writer(self, heads: Int32Array, longest: int) -> TokenWriter:
        """Return an empty writer for rules of up to `longest` tokens."""
        return TokenWriter(
            buffer=np.empty(longest, t.TOKEN),
            length=np.zeros(1, np.int64),
            stream=np.zeros(1, np.uint64),
            rule_signatures=_rule_signatures(heads.tobytes()),
            settings=self._kernel_settings,
        )

    def _finish(
        self, builder: PoolBuilder, rows: breeding.GenomeRows, arithmetic: Arithmetic
    ) -> Genomes:
        """Return the rows as genomes, with a pool of only the rules that they name."""
        starts = builder.pool.starts[: builder.size[0] + 1]
        pool = compact(Pool(builder.pool.tokens, starts), rows.rules)
        return Genomes((RuleBatch(self._lattice, arithmetic, builder.heads, pool, *rows),))

    def _create(self, streams: UInt64Array) -> Genomes:
        """Return a genome for each stream: the given rules, if any, and random ones after them."""
        rows = _blank_rows(len(streams), len(self._heads))
        pool = _EMPTY_POOL
        given_places = 0
        if self._given:
            pool = self._given.pool
            given_places = len(self._given.heads)
            rows.rules[:, :given_places] = self._given.rules
            rows.rewrites[:] = self._given.rewrites
        longest = _RULE_TOKENS if self._settings.has_rules else _START_TOKENS
        builder = _pool_builder(pool, self._heads, rows.rules.size, longest)
        writer = self._writer(self._heads, longest)
        breeding.create(builder, writer, given_places, streams, rows)
        return self._finish(builder, rows, self._arithmetic)

    def first(self, streams: UInt64Array) -> Offspring:
        """Make random genomes or, with start rules, those rules and mutations of them."""
        size = len(streams)
        no_parents = np.full((size, 2), NO_PARENT, np.int32)
        if not self._given:
            operators = np.full(size, base.RANDOM, np.uint8)
            return Offspring(self._create(streams), no_parents, operators)
        given = self._create(streams[:1])
        next(given.grow(Grower(Limits())))  # Marks the rules that mutations pick among.
        requests = np.full(size, base.MUTATE, np.uint8)
        requests[0] = base.COPY
        genomes, _, operators = self.vary(given, np.zeros_like(no_parents), requests, streams)
        operators[operators == base.COPIED] = base.GIVEN
        return Offspring(genomes, no_parents, operators)

    def vary(
        self, genomes: Genomes, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        [batch] = genomes.parts
        size = len(requests)
        # A child has at most two new rules, each at most two old ones and a random block long.
        starts = batch.pool.starts
        longest = 2 * int((starts[1:] - starts[:-1]).max()) + 4 * _SYMBOL_TOKENS
        builder = _pool_builder(batch.pool, batch.heads, 2 * size, longest)
        writer = self._writer(batch.heads, longest)
        population = breeding.GenomeRows(batch.rules, batch.rewrites, batch.used)
        children = _blank_rows(size, len(batch.heads))
        operators = np.empty(size, np.uint8)
        weights = self._running_weights
        breeding.breed(
            builder, writer, population, parents, requests, weights, streams, children, operators
        )

        has_one_parent = (requests != base.CROSS) | (operators == base.COPIED)
        parents = parents.copy()
        parents[has_one_parent, 1] = NO_PARENT
        return Offspring(self._finish(builder, children, batch.arithmetic), parents, operators)

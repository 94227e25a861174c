"""The skeleton encoding as a search sees it."""

from contextlib import suppress
from random import Random
from typing import Any, NamedTuple

import numpy as np

from evolution.arrays import Int32Array, UInt8Array, UInt64Array
from evolution.encodings import base
from evolution.encodings.adapted import Entry
from evolution.encodings.base import NO_PARENT, Encoding, Offspring, register_encoding
from evolution.encodings.genomes import Genomes
from evolution.encodings.skeleton import random_parts
from evolution.encodings.skeleton.genomes import SkeletonGenome, SkeletonGenomes
from evolution.encodings.skeleton.members import Parts, command
from evolution.encodings.skeleton.operators import CROSSOVERS, MUTATIONS, Occasion, add
from evolution.encodings.skeleton.settings import Anchors, SkeletonSettings
from evolution.errors import RuleError
from evolution.geometry.lattices import LatticeName
from evolution.randomness import python_random
from evolution.rules.syntax import Arithmetic

OPERATORS = (*base.COMMON_OPERATORS, *MUTATIONS, *CROSSOVERS)

_TRIES = 8
_TEXT_BYTES = 3000
_SEARCHES_OVER_SIZES = ("trade-offs", "atlas")


class _Child(NamedTuple):
    operator: str
    entry: Entry


def _parts_of(entry: Entry) -> Parts:
    return Parts.of(SkeletonGenome.read(entry.text))


@register_encoding
class SkeletonEncoding(Encoding):
    """Its settings also have the site's `shape` and `anchors`, and the run's `search`."""

    name = "skeleton"
    settings_model = SkeletonSettings
    operators = OPERATORS
    genome_type = SkeletonGenome
    genomes_type = SkeletonGenomes

    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        self._settings = settings
        self._anchors: Anchors = settings.anchors
        self._shape: tuple[int, ...] = settings.shape
        self._varies_size = settings.search in _SEARCHES_OVER_SIZES
        given = settings.start_genome(SkeletonGenome, lattice)
        self._given: Entry | None = given and given.entry()

    def genome_bytes(self) -> int:
        return _TEXT_BYTES + int(np.prod(self._shape)) // 8

    def can_vary(self, genomes: Genomes) -> bool:
        if not isinstance(genomes, SkeletonGenomes):
            return False
        adapted = (entry.adapted for entry in genomes.entries if entry.adapted)
        return all(each.solid.shape == self._shape for each in adapted)

    def _with_size(self, parts: Parts, random: Random) -> Parts:
        """Give a skeleton a count of cells if the search wants all sizes, and it has none."""
        if not self._varies_size or parts.genome().skeleton.cells:
            return parts
        least, most = self._anchors.cell_range
        return parts.with_setting("cells", round(least * (most / least) ** random.random()))

    def _random_child(self, random: Random) -> _Child:
        opening = (
            command("rounds", self._settings.rounds),
            command("blur", round(0.2 * 8 ** random.random(), 2)),
            command("tension", round(random.random(), 2)),
            command("prune", round(0.01 * 100 ** random.random(), 2)),
        )
        parts = Parts(opening, members=(), productions=(), rewrites=random.randint(2, 3))
        parts = random_parts.with_every_style(parts, random)
        for _ in range(random.randint(1, self._settings.members)):
            parts = random_parts.with_new_member(parts, self._anchors, random)
        return _Child("random", self._with_size(parts, random).genome().entry())

    def _child(self, request: int, parent: Entry, mate: Entry, random: Random) -> _Child:
        """Draw operators until one changes the rules. If no crossover does, mutate."""
        kinds = {base.CROSS: (CROSSOVERS, MUTATIONS), base.MUTATE: (MUTATIONS,)}.get(request, ())
        if not kinds:
            return _Child("copy", parent)
        parts = random_parts.with_every_style(_parts_of(parent), random)
        occasion = Occasion(self._anchors, random, _parts_of(mate))
        for operators in kinds:
            weights = [getattr(self._settings, f"weight_{name}") for name in operators]
            for _ in range(_TRIES if any(weights) else 0):
                [name] = random.choices(list(operators), weights)
                operator = operators[name] if parts.members else add
                with suppress(RuleError):  # Rules that were written by hand can be made to explode.
                    entry = self._with_size(operator(parts, occasion), random).genome().entry()
                    if entry.text != parent.text:
                        return _Child(name, entry)
        return _Child("copy", parent)

    def _offspring(self, children: list[_Child], parents: Int32Array) -> Offspring:
        genomes = SkeletonGenomes.of([child.entry for child in children])
        operators = np.array([OPERATORS.index(child.operator) for child in children], np.uint8)
        return Offspring(genomes, parents, operators)

    def first(self, streams: UInt64Array) -> Offspring:
        """Make random skeletons or, with start rules, that one and mutations of it."""
        randoms = [python_random(stream) for stream in streams]
        if self._given is None:
            children = [self._random_child(random) for random in randoms]
        else:
            mutants = (self._child(base.MUTATE, self._given, self._given, r) for r in randoms[1:])
            children = [_Child("given", self._given), *mutants]
        return self._offspring(children, np.full((len(streams), 2), NO_PARENT, np.int32))

    def vary(
        self, genomes: Genomes, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        assert isinstance(genomes, SkeletonGenomes)
        children = []
        for slot, request in enumerate(requests.tolist()):
            parent, mate = (genomes.entries[index] for index in parents[slot])
            children.append(self._child(request, parent, mate, python_random(streams[slot])))

        has_one_parent = [child.operator not in CROSSOVERS for child in children]
        parents = parents.copy()
        parents[has_one_parent, 1] = NO_PARENT
        return self._offspring(children, parents)

"""What encodings share whose genomes keep their cells, and are varied one at a time in Python."""

from abc import abstractmethod
from math import prod
from random import Random
from typing import Any, ClassVar, NamedTuple

import numpy as np

from evolution.arrays import Int32Array, UInt8Array, UInt64Array
from evolution.encodings.adapted import AdaptedGenomes, Entry
from evolution.encodings.base import CROSS, MUTATE, NO_PARENT, Encoding, Offspring
from evolution.encodings.genomes import Genomes
from evolution.geometry.lattices import LatticeName
from evolution.randomness import python_random
from evolution.rules.syntax import Arithmetic

_TEXT_BYTES = 3000


class Child(NamedTuple):
    operator: str
    entry: Entry


class EntryEncoding(Encoding):
    """Its settings also have the site's `shape`, and a `weight_` for each operator."""

    mutations: ClassVar[tuple[str, ...]]
    crossovers: ClassVar[tuple[str, ...]]
    genomes_type: ClassVar[type[AdaptedGenomes]]

    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        self.settings = settings
        self.shape: tuple[int, ...] = settings.shape
        given = settings.start_genome(self.genome_type, lattice)
        self._given: Entry | None = given and given.entry()

    @abstractmethod
    def random_entry(self, random: Random) -> Entry:
        """Make a genome with no parents."""

    @abstractmethod
    def child_of(self, request: int, parent: Entry, mate: Entry, random: Random) -> Child:
        """Make one child as a request (COPY, MUTATE or CROSS) says."""

    def draw_operator(self, request: int, random: Random) -> str | None:
        """Draw an operator for a request by the weights. None if it has none."""
        names = {MUTATE: self.mutations, CROSS: self.crossovers}.get(request, ())
        weights = [getattr(self.settings, f"weight_{name}") for name in names]
        return random.choices(names, weights)[0] if any(weights) else None

    def genome_bytes(self) -> int:
        return _TEXT_BYTES + prod(self.shape) // 8

    def can_vary(self, genomes: Genomes) -> bool:
        if not isinstance(genomes, self.genomes_type):
            return False
        adapted = (entry.adapted for entry in genomes.entries if entry.adapted)
        return all(each.solid.shape == self.shape for each in adapted)

    def _offspring(self, children: list[Child], parents: Int32Array) -> Offspring:
        genomes = self.genomes_type.of([child.entry for child in children])
        operators = [self.operators.index(child.operator) for child in children]
        return Offspring(genomes, parents, np.array(operators, np.uint8))

    def first(self, streams: UInt64Array) -> Offspring:
        """Make random genomes or, with start rules, that one and mutations of it."""
        randoms = [python_random(stream) for stream in streams]
        given = self._given
        if given is None:
            children = [Child("random", self.random_entry(random)) for random in randoms]
        else:
            mutants = (self.child_of(MUTATE, given, given, random) for random in randoms[1:])
            children = [Child("given", given), *mutants]
        return self._offspring(children, np.full((len(streams), 2), NO_PARENT, np.int32))

    def vary(
        self, genomes: Genomes, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        assert isinstance(genomes, AdaptedGenomes)
        children = []
        for slot, request in enumerate(requests.tolist()):
            parent, mate = (genomes.entries[index] for index in parents[slot])
            children.append(self.child_of(request, parent, mate, python_random(streams[slot])))

        has_one_parent = [child.operator not in self.crossovers for child in children]
        parents = parents.copy()
        parents[has_one_parent, 1] = NO_PARENT
        return self._offspring(children, parents)

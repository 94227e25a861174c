"""The branching and pair encodings as a search sees them."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import ClassVar

import numpy as np

from evolution.encodings import base
from evolution.encodings.base import NO_PARENT, Encoding, Offspring
from evolution.encodings.branching.settings import (
    MAX_LENGTH,
    BranchingSettings,
    PairSettings,
    TreeSettings,
)
from evolution.encodings.branching.species import OPERATORS, Habit, Plant, Species
from evolution.encodings.branching.trees import are_trees, genomes_of, tree_in, tree_of
from evolution.errors import SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.rules.genomes import Genomes
from evolution.rules.syntax import Arithmetic, RuleSet
from evolution.rules.tokens import TOKEN
from evolution.settings import Settings

Genome = tuple[Plant, ...]  # One for each species.


def _random_from(stream: Array) -> Random:
    """Python's generator, seeded from a stream, which moves on."""
    random = Random(int(stream[0]))
    stream[0] = random.getrandbits(64)
    return random


def _given_plant(rule_set: RuleSet, species: Species) -> Plant:
    tree = tree_in(rule_set)
    if not tree or len(tree) > MAX_LENGTH:
        cause = "a branching genome is 'start F' and one rule 'F -> ...' of commands with no counts"
        raise SettingsError({"start_rules": f"{cause}, and brackets, {MAX_LENGTH:,} at most"})
    return Plant(tree, species.rewrites)


class Branching(Encoding):
    settings_model: ClassVar[type[Settings]] = BranchingSettings
    operators = OPERATORS

    def __init__(
        self, settings: TreeSettings, lattice: LatticeName, arithmetic: Arithmetic
    ) -> None:
        self._lattice, self._arithmetic = lattice, arithmetic
        self._species = self._species_for(settings)
        rule_set = settings.given_rules(lattice, paired=self.paired)
        self._given = tuple(
            map(_given_plant, rule_set.species() if rule_set else (), self._species)
        )

    def _species_for(self, settings: TreeSettings) -> tuple[Species, ...]:
        habit = Habit(settings.rewrites, settings.successor_length, settings.balls)
        return (Species(settings, self._lattice, habit),)

    def _requests_for(self, request: int, random: Random) -> Sequence[int]:
        """What is asked of each species of a child."""
        return (request,)

    def genome_bytes(self) -> int:
        return sum(species.length for species in self._species) * TOKEN.itemsize

    def can_vary(self, genomes: Genomes) -> bool:
        species = genomes.species()
        are_ours = all(are_trees(each) and each.lattice == self._lattice for each in species)
        return are_ours and len(species) == len(self._species)

    def _child(self, request: int, own: Genome, mate: Genome, random: Random) -> tuple[str, Genome]:
        """A pair is named after the first operator that changed it."""
        name, plants = "copy", []
        requests = self._requests_for(request, random)
        for species, asked, plant, mates in zip(self._species, requests, own, mate, strict=True):
            operator, child = species.child(asked, plant, mates, random)
            name = operator if name == "copy" else name
            plants.append(child)
        return name, tuple(plants)

    def _offspring(self, made: list[tuple[str, Genome]], parents: Array) -> Offspring:
        own, *partner = (
            genomes_of(
                [plant.tree for plant in plants],
                [plant.rewrites for plant in plants],
                self._lattice,
                self._arithmetic,
            )
            for plants in zip(*(genome for _, genome in made), strict=True)
        )
        operators = np.array([OPERATORS.index(name) for name, _ in made], np.uint8)
        return Offspring(replace(own, partner=partner[0]) if partner else own, parents, operators)

    def _first_genome(self, slot: int, random: Random) -> tuple[str, Genome]:
        """An enclosure that is given alone gets random spaces."""
        rest = (species.random(random) for species in self._species[len(self._given) :])
        genome = (*self._given, *rest)
        if not self._given:
            return "random", genome
        operator, genome = self._child(base.MUTATE if slot else base.COPY, genome, genome, random)
        return "given" if operator == "copy" else operator, genome

    def first(self, streams: Array) -> Offspring:
        made = [self._first_genome(slot, _random_from(each)) for slot, each in enumerate(streams)]
        return self._offspring(made, np.full((len(made), 2), NO_PARENT, np.int32))

    def vary(self, genomes: Genomes, parents: Array, requests: Array, streams: Array) -> Offspring:
        mates = np.where(requests == base.CROSS, parents[:, 1], parents[:, 0]).tolist()
        own, batches = parents[:, 0].tolist(), genomes.species()
        elders = {
            index: tuple(Plant(tree_of(each, index), int(each.rewrites[index])) for each in batches)
            for index in {*own, *mates}
        }
        made = [
            self._child(request, elders[parent], elders[mate], _random_from(stream))
            for parent, mate, request, stream in zip(
                own, mates, requests.tolist(), streams, strict=True
            )
        ]
        parents = parents.copy()
        parents[[operator != "cross_subtree" for operator, _ in made], 1] = NO_PARENT
        return self._offspring(made, parents)


class Pair(Branching):
    """An enclosure and a space, selected together. Each is crossed only with its own species."""

    settings_model = PairSettings
    paired = True

    def __init__(
        self, settings: PairSettings, lattice: LatticeName, arithmetic: Arithmetic
    ) -> None:
        self._settings = settings
        super().__init__(settings, lattice, arithmetic)

    def _species_for(self, settings: TreeSettings) -> tuple[Species, ...]:
        own = self._settings
        habit = Habit(own.space_rewrites, own.space_length, "wall", own.space_twigs)
        return (*super()._species_for(settings), Species(settings, self._lattice, habit))

    def _requests_for(self, request: int, random: Random) -> Sequence[int]:
        if self._settings.partners == "both":
            return request, request
        varies_space = random.random() < self._settings.space_share
        return (base.COPY, request) if varies_space else (request, base.COPY)

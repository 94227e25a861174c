"""The branching encoding as a search sees it."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import Any, ClassVar

import numpy as np

from evolution.encodings import base
from evolution.encodings.base import NO_PARENT, Encoding, Offspring, register_encoding
from evolution.encodings.branching.settings import (
    MAX_LENGTH,
    BranchingSettings,
    TreeSettings,
)
from evolution.encodings.branching.species import OPERATORS, Habit, Plant, Species
from evolution.encodings.branching.trees import are_trees, genomes_of, tree_in, tree_of
from evolution.encodings.genomes import Genomes
from evolution.errors import SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.rules.syntax import Arithmetic, RuleSet
from evolution.rules.tokens import TOKEN
from evolution.settings import Settings

Plants = tuple[Plant, ...]  # One for each species.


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


@register_encoding
class Branching(Encoding):
    """A genome has one tree for each species. A subclass may have more than one species."""

    name = "branching"
    settings_model: ClassVar[type[Settings]] = BranchingSettings
    operators = OPERATORS
    general_settings: ClassVar[Mapping[str, Any] | None] = {
        "turns": 6,
        "successor_length": 200,
        "weight_edit_symbol": 3,
        "weight_add_twig": 1,
        "weight_prune": 1,
    }

    def __init__(
        self, settings: TreeSettings, lattice: LatticeName, arithmetic: Arithmetic
    ) -> None:
        self._lattice, self._arithmetic = lattice, arithmetic
        self._species = self._species_for(settings)
        given = settings.start_genome(self.genome_type, lattice)
        self._given = tuple(map(_given_plant, given.rule_sets if given else (), self._species))

    def _species_for(self, settings: TreeSettings) -> tuple[Species, ...]:
        habit = Habit(settings.rewrites, settings.successor_length, settings.balls)
        return (Species(settings, self._lattice, habit),)

    def _requests_for(self, request: int, random: Random) -> Sequence[int]:
        """What is asked of each species of a child."""
        return (request,)

    def genome_bytes(self) -> int:
        return sum(species.length for species in self._species) * TOKEN.itemsize

    def can_vary(self, genomes: Genomes) -> bool:
        are_ours = all(are_trees(part) and part.lattice == self._lattice for part in genomes.parts)
        return are_ours and len(genomes.parts) == len(self._species)

    def _child(self, request: int, own: Plants, mate: Plants, random: Random) -> tuple[str, Plants]:
        """Return a child, with the first operator that changed any of its species."""
        name, plants = "copy", []
        requests = self._requests_for(request, random)
        for species, asked, plant, mates in zip(self._species, requests, own, mate, strict=True):
            operator, child = species.child(asked, plant, mates, random)
            name = operator if name == "copy" else name
            plants.append(child)
        return name, tuple(plants)

    def _offspring(self, made: list[tuple[str, Plants]], parents: Array) -> Offspring:
        parts = tuple(
            genomes_of(
                [plant.tree for plant in plants],
                [plant.rewrites for plant in plants],
                self._lattice,
                self._arithmetic,
            )
            for plants in zip(*(genome for _, genome in made), strict=True)
        )
        operators = np.array([OPERATORS.index(name) for name, _ in made], np.uint8)
        return Offspring(self.genomes_type(parts), parents, operators)

    def _first_genome(self, slot: int, random: Random) -> tuple[str, Plants]:
        """Return the given genome or a mutation of it. Species that are not given are random."""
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
        own, batches = parents[:, 0].tolist(), genomes.parts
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

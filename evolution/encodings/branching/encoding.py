"""The branching encoding as a search sees it."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import Any, ClassVar, NamedTuple

import numpy as np

from evolution.arrays import Int32Array, UInt8Array, UInt64Array
from evolution.encodings import base
from evolution.encodings.base import NO_PARENT, Encoding, Offspring, register_encoding
from evolution.encodings.branching.settings import (
    MAX_LENGTH,
    BranchingSettings,
    TreeSettings,
)
from evolution.encodings.branching.species import OPERATORS, Species, SpeciesConfig
from evolution.encodings.branching.trees import Chromosome, are_trees, batch_of, tree_in, tree_of
from evolution.encodings.genomes import Genomes
from evolution.errors import SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.randomness import python_random
from evolution.rules.syntax import Arithmetic, RuleSet
from evolution.rules.tokens import TOKEN
from evolution.settings import Settings

Chromosomes = tuple[Chromosome, ...]  # One for each species.


class _Child(NamedTuple):
    operator: str
    chromosomes: Chromosomes


def _chromosomes_of(genomes: Genomes, index: int) -> Chromosomes:
    return tuple(
        Chromosome(tree_of(part, index), int(part.rewrites[index])) for part in genomes.parts
    )


def _given_chromosome(rule_set: RuleSet, species: Species) -> Chromosome:
    tree = tree_in(rule_set)
    if not tree or len(tree) > MAX_LENGTH:
        cause = "a branching genome is 'start F' and one rule 'F -> ...' of commands with no counts"
        raise SettingsError({"start_rules": f"{cause}, and brackets, {MAX_LENGTH:,} at most"})
    return Chromosome(tree, species.rewrites)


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
        self._lattice = lattice
        self._arithmetic = arithmetic
        self._species = self._species_for(settings)
        given = settings.start_genome(self.genome_type, lattice)
        given_rule_sets = given.rule_sets if given else ()
        self._given = tuple(map(_given_chromosome, given_rule_sets, self._species))

    def _species_for(self, settings: TreeSettings) -> tuple[Species, ...]:
        config = SpeciesConfig(settings.rewrites, settings.successor_length, settings.balls)
        return (Species(settings, self._lattice, config),)

    def _requests_for(self, request: int, random: Random) -> Sequence[int]:
        """Return what is asked of each species of a child."""
        return (request,)

    def genome_bytes(self) -> int:
        return sum(species.max_length for species in self._species) * TOKEN.itemsize

    def can_vary(self, genomes: Genomes) -> bool:
        are_ours = all(are_trees(part) and part.lattice == self._lattice for part in genomes.parts)
        return are_ours and len(genomes.parts) == len(self._species)

    def adopt(self, genomes: Genomes, before: TreeSettings, streams: UInt64Array) -> Genomes:
        """Give every genome the new count of rewrites, if that has been changed."""
        for part, species, name in zip(
            genomes.parts, self._species, before.rewrites_settings, strict=True
        ):
            if species.rewrites != getattr(before, name):
                part.rewrites[:] = species.rewrites
        return genomes

    def _child(
        self, request: int, parent: Chromosomes, mate: Chromosomes, random: Random
    ) -> _Child:
        """Return a child, credited to the first operator that changed any of its species."""
        first_operator = "copy"
        chromosomes = []
        requests = self._requests_for(request, random)
        for index, species in enumerate(self._species):
            operator, chromosome = species.child(
                requests[index], parent[index], mate[index], parent[0], random
            )
            chromosomes.append(chromosome)
            if first_operator == "copy":
                first_operator = operator
        return _Child(first_operator, tuple(chromosomes))

    def _offspring(self, children: list[_Child], parents: Int32Array) -> Offspring:
        parts = []
        for of_one_species in zip(*(child.chromosomes for child in children), strict=True):
            trees = [chromosome.tree for chromosome in of_one_species]
            rewrites = [chromosome.rewrites for chromosome in of_one_species]
            parts.append(batch_of(trees, rewrites, self._lattice, self._arithmetic))
        operators = np.array([OPERATORS.index(child.operator) for child in children], np.uint8)
        return Offspring(self.genomes_type(tuple(parts)), parents, operators)

    def _first_genome(self, slot: int, random: Random) -> _Child:
        """Return the given genome or a mutation of it. Species that are not given are random."""
        rest = (species.random(random) for species in self._species[len(self._given) :])
        genome = (*self._given, *rest)
        if not self._given:
            return _Child("random", genome)
        request = base.COPY if slot == 0 else base.MUTATE
        child = self._child(request, genome, genome, random)
        return _Child("given", child.chromosomes) if child.operator == "copy" else child

    def first(self, streams: UInt64Array) -> Offspring:
        children = [
            self._first_genome(slot, python_random(stream)) for slot, stream in enumerate(streams)
        ]
        return self._offspring(children, np.full((len(children), 2), NO_PARENT, np.int32))

    def vary(
        self, genomes: Genomes, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        first_parents = parents[:, 0].tolist()
        mates = np.where(requests == base.CROSS, parents[:, 1], parents[:, 0]).tolist()
        decoded = {index: _chromosomes_of(genomes, index) for index in {*first_parents, *mates}}
        children = []
        for slot, request in enumerate(requests.tolist()):
            parent = decoded[first_parents[slot]]
            mate = decoded[mates[slot]]
            children.append(self._child(request, parent, mate, python_random(streams[slot])))

        has_one_parent = [child.operator != "cross_subtree" for child in children]
        parents = parents.copy()
        parents[has_one_parent, 1] = NO_PARENT
        return self._offspring(children, parents)

"""The encoding of continuous systems as a search sees it."""

from copy import copy
from random import Random
from typing import Any, NamedTuple, Self

import numpy as np

from evolution.arrays import Int32Array, UInt8Array, UInt64Array
from evolution.encodings import base
from evolution.encodings.base import CROSS, MUTATE, NO_PARENT, Encoding, Offspring
from evolution.encodings.continuous import (
    ContinuousGenome,
    ContinuousGenomes,
    Text,
    system_of,
    with_constants,
)
from evolution.encodings.genomes import Genomes
from evolution.encodings.plants.architectures import ARCHITECTURES, TREES
from evolution.encodings.plants.crossovers import CROSSOVERS
from evolution.encodings.plants.mutations import MUTATIONS
from evolution.encodings.plants.numbers import step_constants
from evolution.encodings.plants.random_plants import random_plant
from evolution.encodings.plants.roles import Role, roles_in
from evolution.encodings.plants.settings import PlantSettings
from evolution.errors import RuleError
from evolution.geometry.lattices import LatticeName
from evolution.randomness import python_random
from evolution.rules.continuous.printer import to_text
from evolution.rules.continuous.syntax import System
from evolution.rules.syntax import Arithmetic

_GENOME_BYTES = 4000
_TRIES = 4  # Of operators that find nothing to change, for one child.

# The mutation that changes the numbers of each role.
_MUTATION_OF = {
    Role.COUNT: "branching",
    Role.ANGLE: "angle",
    Role.BEND: "angle",
    Role.LENGTH: "ratio",
    Role.WIDTH: "width",
    Role.LEAF: "leaves",
    Role.LIMIT: "branching",
}
_SMOOTH_SIZES = (0.3, 1.2)  # As shares of the usual step, so that some children only refine.
_STEPPED_SHARE = 0.55  # Of the constants whose mutation has the highest weight.


class _Strength(NamedTuple):
    size: float  # Of each step, where 1 is ordinary.
    mutations: int  # For a child of one parent.
    mutations_after_crossing: int
    smooth_share: float = 0  # Of mutated children: those in which only constants change.


_IN_A_SEARCH = _Strength(size=0.8, mutations=2, mutations_after_crossing=0)


class _Child(NamedTuple):
    operator: str
    text: Text


@base.register_encoding
class PlantEncoding(Encoding):
    name = "plants"
    settings_model = PlantSettings
    operators = (*base.COMMON_OPERATORS, *MUTATIONS, *CROSSOVERS)
    genome_type = ContinuousGenome
    genomes_type = ContinuousGenomes

    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        self._settings = settings
        self._strength = _IN_A_SEARCH
        given = settings.start_genome(ContinuousGenome, lattice)
        self._given: str | None = given and given.text()

    def genome_bytes(self) -> int:
        return _GENOME_BYTES + len(self._given or "")

    def can_vary(self, genomes: Genomes) -> bool:
        return isinstance(genomes, ContinuousGenomes)

    def with_change(self, change: float) -> Self:
        changed = copy(self)
        changed._strength = _Strength(
            size=0.35 + 1.9 * change,
            mutations=2 + round(7 * change),
            mutations_after_crossing=2 + round(4 * change),
        )
        return changed

    def with_smooth_share(self, share: float) -> Self:
        """Return it with a share of its mutations made by stepping many constants at once.

        Such a child keeps its parent's build, with another outline, and is much quicker to make.
        """
        changed = copy(self)
        changed._strength = self._strength._replace(smooth_share=share)
        return changed

    def _smooth_child(self, parent: Text, random: Random) -> _Child | None:
        """Return a child with other constants, or None if none has changed."""
        weights = {role: getattr(self._settings, f"weight_{_MUTATION_OF[role]}") for role in Role}
        highest = max(weights.values()) or 1
        chances = {role: _STEPPED_SHARE * weights[role] / highest for role in Role}
        system = system_of(parent.text)
        size = self._strength.size * random.uniform(*_SMOOTH_SIZES)
        values = step_constants(system, chances, size, random)
        if not values:
            return None
        role = roles_in(system).constants[random.choice(list(values))].role
        return _Child(_MUTATION_OF[role], Text(with_constants(parent.text, values)))

    def _apply_one(self, system: System, mate: System | None, random: Random) -> tuple[str, System]:
        """Return an operator, drawn by weight, and its result. With a mate it is a crossover."""
        names = list(MUTATIONS if mate is None else CROSSOVERS)
        weights = [getattr(self._settings, f"weight_{name}") for name in names]
        size = self._strength.size
        for _ in range(_TRIES if any(weights) else 0):
            [name] = random.choices(names, weights)
            if mate is None:
                changed = MUTATIONS[name](system, size, random)
            else:
                changed = CROSSOVERS[name](system, mate, size, random)
            if changed != system:
                return name, changed
        return "copy", system

    def _child(self, request: int, parent: Text, mate: Text, random: Random) -> _Child:
        """Return a child, with the first operator that changed it."""
        if request not in (MUTATE, CROSS):
            return _Child("copy", parent)
        share = self._strength.smooth_share if request == MUTATE else 0
        if share and random.random() < share and (child := self._smooth_child(parent, random)):
            return child
        system = system_of(parent.text)
        operator = "copy"
        mutations = self._strength.mutations
        if request == CROSS:
            operator, system = self._apply_one(system, system_of(mate.text), random)
            if operator != "copy":
                mutations = self._strength.mutations_after_crossing
        for _ in range(mutations):
            name, system = self._apply_one(system, None, random)
            operator = name if operator == "copy" else operator

        text = to_text(system)
        try:
            system_of(text)
        except RuleError:  # It has passed one of the language's limits, such as that on nesting.
            return _Child("copy", parent)
        return _Child(operator, Text(text))

    def _offspring(self, children: list[_Child], parents: Int32Array) -> Offspring:
        operators = [self.operators.index(child.operator) for child in children]
        genomes = ContinuousGenomes.of([child.text for child in children])
        return Offspring(genomes, parents, np.array(operators, np.uint8))

    def _random_children(self, randoms: list[Random]) -> list[_Child]:
        """Deal out the architectures in a random order, so that none repeats before it must."""
        known = TREES if self._settings.architectures == "trees" else ARCHITECTURES
        order = randoms[0].sample(list(known.values()), len(known))
        texts = (random_plant(order[slot % len(order)], each) for slot, each in enumerate(randoms))
        return [_Child("random", Text(text)) for text in texts]

    def first(self, streams: UInt64Array) -> Offspring:
        """Make random plants or, with start rules, that system and mutations of it."""
        randoms = [python_random(stream) for stream in streams]
        if self._given is None:
            children = self._random_children(randoms)
        else:
            given = Text(self._given)
            mutants = (self._child(MUTATE, given, given, random) for random in randoms[1:])
            children = [_Child("given", given), *mutants]
        return self._offspring(children, np.full((len(streams), 2), NO_PARENT, np.int32))

    def vary(
        self, genomes: Genomes, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        assert isinstance(genomes, ContinuousGenomes)
        children = []
        for slot, request in enumerate(requests.tolist()):
            parent, mate = (genomes.texts[index] for index in parents[slot])
            children.append(self._child(request, parent, mate, python_random(streams[slot])))
        parents = parents.copy()
        parents[[child.operator not in CROSSOVERS for child in children], 1] = NO_PARENT
        return self._offspring(children, parents)

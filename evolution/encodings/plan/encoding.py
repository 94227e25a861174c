"""The plan encoding as a search sees it."""

from dataclasses import replace
from math import ceil
from random import Random
from typing import Any, NamedTuple

import numpy as np

from evolution.arrays import Int32Array, UInt8Array, UInt64Array
from evolution.encodings import base
from evolution.encodings.adapted import Entry
from evolution.encodings.base import NO_PARENT, Encoding, Offspring, register_encoding
from evolution.encodings.genomes import Genomes
from evolution.encodings.plan import trees
from evolution.encodings.plan.doors import doors_for
from evolution.encodings.plan.genomes import PlanGenome, PlanGenomes, entry_of
from evolution.encodings.plan.layout import gross_cells_of
from evolution.encodings.plan.operators import (
    CROSSOVERS,
    MUTATIONS,
    Occasion,
    Sketch,
    grafted,
    random_sketch,
)
from evolution.encodings.plan.plans import Plan
from evolution.encodings.plan.programme import AREA_TOLERANCE, Programme
from evolution.encodings.plan.settings import PlanSettings
from evolution.encodings.plan.trees import GARDEN, Leaf, Tree
from evolution.errors import SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.randomness import python_random
from evolution.rules.syntax import Arithmetic

OPERATORS = (*base.COMMON_OPERATORS, *MUTATIONS, *CROSSOVERS)

_TRIES = 8
_LEAST_SIDE_M = 1.5
_GENOME_BYTES = 40_000  # With its cells.


class _Child(NamedTuple):
    operator: str
    entry: Entry


@register_encoding
class PlanEncoding(Encoding):
    """Its settings also have the `programme`."""

    name = "plan"
    settings_model = PlanSettings
    operators = OPERATORS
    genome_type = PlanGenome
    genomes_type = PlanGenomes

    def __init__(self, settings: Any, lattice: LatticeName, arithmetic: Arithmetic) -> None:
        self._programme: Programme = settings.programme
        self._weights = [getattr(settings, f"weight_{name}") for name in MUTATIONS]
        given = settings.start_genome(PlanGenome, lattice)
        self._given: Plan | None = given and given.plan

    def genome_bytes(self) -> int:
        return _GENOME_BYTES

    def can_vary(self, genomes: Genomes) -> bool:
        return isinstance(genomes, PlanGenomes)

    def adopt(self, genomes: Genomes, before: Any, streams: UInt64Array) -> Genomes:
        """Lay each plan out again for a changed list or plot, with its rooms in the same order."""
        assert isinstance(genomes, PlanGenomes)
        if before.programme == self._programme:
            return genomes
        if not before.programme.by_name.keys() & self._programme.by_name.keys():
            raise SettingsError({"rooms": "these plans have none of the rooms in this list"})
        sketches = (
            self._sketch_of(genomes.plan(index), python_random(stream))
            for index, stream in enumerate(streams)
        )
        return PlanGenomes.of([entry_of(self._finished(sketch)) for sketch in sketches])

    def _sketch_of(self, plan: Plan, random: Random) -> Sketch:
        """Return a plan, which may come from another list or grid, in this one's terms."""
        width = round(plan.width * plan.cell_m / self._programme.cell_m)
        return Sketch(self._with_listed_rooms(plan.tree, random), width)

    def _with_listed_rooms(self, tree: Tree, random: Random) -> Tree:
        """Return a tree, which may come from another list, with this list's rooms and areas."""
        listed = self._programme.by_name
        areas = {leaf.name: leaf.area_m2 for leaf in trees.leaves(tree) if leaf.name != GARDEN}
        if areas.keys() - listed.keys():
            kept = trees.pruned(tree, lambda leaf: leaf.name in listed)
            tree = kept or Leaf(GARDEN, 1)
        for name, room in listed.items():
            wanted = Leaf(name, room.area_m2)
            if name not in areas:
                tree = grafted(tree, wanted, random)
            elif abs(areas[name] - room.area_m2) > AREA_TOLERANCE * room.area_m2:
                stale = Leaf(name, areas[name])
                [path] = [at for at, part in trees.subtrees(tree) if part == stale]
                tree = trees.replaced(tree, path, wanted)
        return tree

    def _finished(self, sketch: Sketch) -> Plan:
        """Return a sketch as deep as its rooms need, within the plot, and with doors."""
        programme = self._programme
        tree = trees.pruned(sketch.tree, lambda leaf: True)
        assert tree is not None
        cells = gross_cells_of(tree, programme.cell_m)
        least_side = ceil(_LEAST_SIDE_M / programme.cell_m)
        least_width = max(round(cells / (programme.depth - 1)) + 1, least_side)
        width = min(max(sketch.width, least_width), programme.width)
        depth = min(max(round(cells / (width - 1)) + 1, least_side), programme.depth)
        plan = Plan(tree, width, depth, programme.cell_m)
        return replace(plan, doors=doors_for(plan, programme))

    def _child(self, request: int, parent: Plan, mate: Plan, random: Random) -> _Child:
        """Draw operators until one changes the plan. If no crossover does, mutate."""
        sketch = self._sketch_of(parent, random)
        occasion = Occasion(self._programme, random, mate.tree)
        names = list(CROSSOVERS) if request == base.CROSS else []
        if any(self._weights):
            names += random.choices(list(MUTATIONS), self._weights, k=_TRIES)
        for name in names:
            plan = self._finished((MUTATIONS | CROSSOVERS)[name](sketch, occasion))
            if plan != parent:
                return _Child(name, entry_of(plan))
        return _Child("copy", entry_of(parent))

    def _offspring(self, children: list[_Child], parents: Int32Array) -> Offspring:
        genomes = PlanGenomes.of([child.entry for child in children])
        operators = np.array([OPERATORS.index(child.operator) for child in children], np.uint8)
        return Offspring(genomes, parents, operators)

    def first(self, streams: UInt64Array) -> Offspring:
        """Make random plans or, with start rules, that one and mutations of it."""
        randoms = [python_random(stream) for stream in streams]
        if self._given is None:
            sketches = (random_sketch(self._programme, random) for random in randoms)
            children = [_Child("random", entry_of(self._finished(each))) for each in sketches]
        else:
            mutants = (self._child(base.MUTATE, self._given, self._given, r) for r in randoms[1:])
            children = [_Child("given", entry_of(self._given)), *mutants]
        return self._offspring(children, np.full((len(streams), 2), NO_PARENT, np.int32))

    def vary(
        self, genomes: Genomes, parents: Int32Array, requests: UInt8Array, streams: UInt64Array
    ) -> Offspring:
        assert isinstance(genomes, PlanGenomes)
        children = []
        for slot, request in enumerate(requests.tolist()):
            parent, mate = parents[slot].tolist()
            if request == base.COPY:
                children.append(_Child("copy", genomes.entries[parent]))
            else:
                random = python_random(streams[slot])
                child = self._child(request, genomes.plan(parent), genomes.plan(mate), random)
                children.append(child)

        has_one_parent = [child.operator not in CROSSOVERS for child in children]
        parents = parents.copy()
        parents[has_one_parent, 1] = NO_PARENT
        return self._offspring(children, parents)

"""A design's family tree, followed back through generations and forks."""

from dataclasses import dataclass
from functools import lru_cache
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from evolution.search.generation import Generation
from server.runs.models import Origin, Run
from server.runs.queries import stored_generation, undeleted_runs

_MOST_STEPS = 3_000  # Through unchanged designs, in one request.


class DesignKey(NamedTuple):
    """Names a design in a lineage. Keys sort from the youngest design to the oldest."""

    forks_back: int
    negated_generation: int
    design: int


@dataclass(frozen=True)
class _LoadedGeneration:
    generation: Generation
    source: int | None
    is_fork: bool


class FamilyTree(NamedTuple):
    parents: dict[DesignKey, list[DesignKey]]  # Of each design, from the youngest to the oldest.
    goes_further: bool  # Whether the limit left ancestors out.


class Lineage:
    """Follows designs back from one run. `runs` grows by the source of each fork it crosses."""

    def __init__(self, run: Run) -> None:
        self.runs = [run]
        self._steps = 0
        self._load = lru_cache(maxsize=16)(self._load_uncached)

    def _load_uncached(self, forks_back: int, number: int) -> _LoadedGeneration:
        row = stored_generation(self.runs[forks_back], number)
        return _LoadedGeneration(row.unpack(), row.source, row.origin == Origin.FORK)

    def generation(self, key: DesignKey) -> Generation:
        return self._load(key.forks_back, -key.negated_generation).generation

    def parents(self, key: DesignKey) -> list[DesignKey]:
        loaded = self._load(key.forks_back, -key.negated_generation)
        if loaded.is_fork:
            return self._across_fork(key)
        indices = dict.fromkeys(loaded.generation.parents_of(key.design))
        return [DesignKey(key.forks_back, -(loaded.source or 0), index) for index in indices]

    def _across_fork(self, key: DesignKey) -> list[DesignKey]:
        """Return the design that a fork copied, or nothing if its run is deleted."""
        fork = self.runs[key.forks_back]
        if len(self.runs) == key.forks_back + 1:
            if (source := undeleted_runs().filter(id=fork.forked_from_id).first()) is None:
                return []
            self.runs.append(source)
        if places := fork.credit.get("places"):
            generation, design = places[key.design]
            return [DesignKey(key.forks_back + 1, -generation, design)]
        design = key.design if fork.credit["design"] is None else fork.credit["design"]
        return [DesignKey(key.forks_back + 1, -fork.credit["generation"], design)]

    def _is_unchanged_from(self, key: DesignKey, parent: DesignKey) -> bool:
        """Return whether a design is its parent over again.

        A copy is. In a problem with a fitness, so is a child whose measures are all the same.
        """
        designs = self.generation(key)
        if designs.operator_of(key.design) == "copy":
            return True
        if not self.runs[0].has_fitness:
            return False
        parent_measures = self.generation(parent).measures[parent.design]
        return np.array_equal(designs.measures[key.design], parent_measures, equal_nan=True)

    def first_appearance(self, key: DesignKey) -> DesignKey:
        """Return the earliest ancestor from which a design has come down unchanged."""
        while self._steps < _MOST_STEPS and (parents := self.parents(key)):
            if not self._is_unchanged_from(key, parents[0]):
                break
            key = parents[0]
            self._steps += 1
        return key

    def tree(self, generation: int, index: int, limit: int) -> FamilyTree:
        """Return a design and its nearest ancestors, at most `limit` designs in all.

        Each design is listed where it first appeared, so copies and elites take no place.
        """
        to_visit = [self.first_appearance(DesignKey(0, -generation, index))]
        parents_of: dict[DesignKey, list[DesignKey]] = {}
        while to_visit and len(parents_of) < limit:
            key = heappop(to_visit)
            parents = [self.first_appearance(parent) for parent in self.parents(key)]
            parents_of[key] = list(dict.fromkeys(parents))
            for parent in parents_of[key]:
                if parent not in to_visit:
                    heappush(to_visit, parent)
        return FamilyTree(parents_of, goes_further=bool(to_visit))

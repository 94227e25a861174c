"""A design's family tree, followed back through generations and forks."""

from dataclasses import dataclass
from functools import lru_cache
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from pydantic import Field

from evolution.search.designs import looks_in
from evolution.search.generation import Generation
from evolution.warming import warm_up
from server.accounts.models import Person
from server.rooms.queries import roles_in
from server.runs.models import Origin, Run
from server.runs.queries import stored_generation, undeleted_runs
from server.web.schemas.common import Out
from server.web.schemas.forms import FormOut, form_out

_MOST_STEPS = 3_000  # Through unchanged designs, in one request.


class Ancestor(Out):
    id: int
    parents: list[int] = Field(description="Ids in this list.")
    generation: int
    fitness: float | None
    operator: str
    author: str | None = Field(description="Only in another run than the design's own.")
    url: str | None = Field(description="Only if the caller may open it.")
    form: FormOut


class FamilyOut(Out):
    designs: list[Ancestor] = Field(description="The design itself, then each before its parents.")
    more: bool = Field(description="Whether the tree goes further back than `limit` allowed.")


class _Key(NamedTuple):
    """Sorts from the youngest design to the oldest."""

    forks_back: int
    negated_generation: int
    design: int


@dataclass(frozen=True)
class _Read:
    generation: Generation
    source: int | None
    is_fork: bool


class _Family:
    def __init__(self, run: Run) -> None:
        self.runs = [run]
        self._steps = 0
        self._read = lru_cache(maxsize=16)(self._read_now)

    def _read_now(self, forks_back: int, number: int) -> _Read:
        row = stored_generation(self.runs[forks_back], number)
        return _Read(row.unpack(), row.source, row.origin == Origin.FORK)

    def generation(self, key: _Key) -> Generation:
        return self._read(key.forks_back, -key.negated_generation).generation

    def parents(self, key: _Key) -> list[_Key]:
        read = self._read(key.forks_back, -key.negated_generation)
        if read.is_fork:
            return self._across_fork(key)
        indices = dict.fromkeys(read.generation.parents_of(key.design))
        return [_Key(key.forks_back, -(read.source or 0), index) for index in indices]

    def _across_fork(self, key: _Key) -> list[_Key]:
        fork = self.runs[key.forks_back]
        if len(self.runs) == key.forks_back + 1:
            if (source := undeleted_runs().filter(id=fork.forked_from_id).first()) is None:
                return []
            self.runs.append(source)
        design = key.design if fork.credit["design"] is None else fork.credit["design"]
        return [_Key(key.forks_back + 1, -fork.credit["generation"], design)]

    def _is_unchanged_from(self, key: _Key, parent: _Key) -> bool:
        """A copy; or, where fitness guides a machine, a change that no measure noticed."""
        own = self.generation(key)
        if own.operator_names[own.operators[key.design]] == "copy":
            return True
        measures = self.generation(parent).measures[parent.design]
        return self.runs[0].has_fitness and np.array_equal(
            own.measures[key.design], measures, equal_nan=True
        )

    def first_appearance(self, key: _Key) -> _Key:
        while self._steps < _MOST_STEPS and (parents := self.parents(key)):
            if not self._is_unchanged_from(key, parents[0]):
                break
            key, self._steps = parents[0], self._steps + 1
        return key


def family_of(
    run: Run, generation: int, index: int, limit: int, caller: Person | None
) -> FamilyOut:
    """Each design stands where it first appeared, so copies and elites take no place."""
    stored_generation(run, generation, index)
    warm_up(run.preset)
    family = _Family(run)
    waiting, found = (
        [family.first_appearance(_Key(0, -generation, index))],
        dict[_Key, list[_Key]](),
    )
    while waiting and len(found) < limit:
        key = heappop(waiting)
        found[key] = list(dict.fromkeys(map(family.first_appearance, family.parents(key))))
        for parent in found[key]:
            if parent not in waiting:
                heappush(waiting, parent)

    ids = {key: number for number, key in enumerate(found)}
    open_to_caller = [bool(caller and roles_in(each).get(caller.id)) for each in family.runs]

    def described(key: _Key) -> Ancestor:
        own_run, own = family.runs[key.forks_back], family.generation(key)
        url = f"{own_run.url}/generations/{own.number}/designs/{key.design}"
        return Ancestor(
            id=ids[key],
            parents=[ids[parent] for parent in found[key] if parent in ids],
            generation=own.number,
            fitness=own.fitness[key.design] if run.has_fitness else None,
            operator=own.operator_names[own.operators[key.design]],
            author=own_run.project.owner.shown_name if key.forks_back else None,
            url=url if open_to_caller[key.forks_back] else None,
            form=form_out(looks_in(own, [key.design], own_run.problem())[0]),
        )

    return FamilyOut(designs=list(map(described, found)), more=bool(waiting))

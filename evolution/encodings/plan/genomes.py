"""A plan as a genome, as a batch of genomes, and as forms that know their rooms."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from cachetools import LRUCache, cached
from cachetools.keys import hashkey

from evolution.arrays import BoolArray
from evolution.encodings.adapted import Adapted, AdaptedGenomes, Entry
from evolution.encodings.genomes import Genome
from evolution.encodings.plan.plans import Plan
from evolution.encodings.plan.text import FIRST_LINE, from_text, to_text
from evolution.errors import RuleError
from evolution.geometry.form import HIGH, Form, Forms, X, Y
from evolution.geometry.lattices import LatticeName
from evolution.geometry.voxels import PackedSolid
from evolution.rules.growth import OUTCOME, Grower, Grown
from evolution.rules.parser import code_lines

# A plan regrows exactly and at once, so only its text is stored, beside an empty grid.
_NO_CELLS = Adapted(PackedSolid.of(np.zeros((1, 1, 1), bool)), commands=0, rewrites=0)
_GROWN_AT_ONCE = 128

# A run reads the same parents again and again.
_recent: LRUCache[object, Plan] = LRUCache(1000)
_recent_lock = threading.Lock()
_read_plan = cached(_recent, lock=_recent_lock)(from_text)


def entry_of(plan: Plan) -> Entry:
    text = to_text(plan)
    with _recent_lock:
        _recent[hashkey(text)] = plan
    return Entry(text, _NO_CELLS)


@dataclass(frozen=True, eq=False, kw_only=True)
class PlanForm(Form):
    """Walls and doors with the plan that they come from, since cells do not name their rooms."""

    plan: Plan


@dataclass(frozen=True, eq=False, kw_only=True)
class PlanForms(Forms):
    plans: Sequence[Plan]

    @classmethod
    def of(cls, plans: Sequence[Plan]) -> Self:
        offsets = np.cumsum([0, *(len(plan.cells) for plan in plans)], dtype=np.int64)
        boxes = np.zeros((len(plans), 2, 3), np.int32)
        boxes[:, HIGH, X] = [plan.width - 1 for plan in plans]
        boxes[:, HIGH, Y] = [plan.depth - 1 for plan in plans]
        cells = np.concatenate([plan.cells for plan in plans])
        return cls("square", cells, offsets, boxes, plans=plans)

    def __getitem__(self, index: int) -> PlanForm:
        plan = self.plans[index]
        return PlanForm("square", plan.cells.copy(), plan=plan)


@dataclass(frozen=True, kw_only=True)
class PlanGenome(Genome):
    """It has a plan in place of rule sets."""

    written_as = "a plan"
    subjects = ()

    plan: Plan

    @classmethod
    def recognises(cls, text: str) -> bool:
        _, first_line = next(code_lines(text), (0, ""))
        return first_line.strip() == FIRST_LINE

    @classmethod
    def read(cls, text: str) -> Self:
        if not cls.recognises(text):
            raise RuleError(f"expected a first line that says '{FIRST_LINE}'", 1, 1)
        return cls((), plan=_read_plan(text))

    @property
    def lattice(self) -> LatticeName:
        return "square"

    def text(self) -> str:
        return to_text(self.plan)

    def compile(self) -> "PlanGenomes":
        return PlanGenomes.of([entry_of(self.plan)])

    def rule_labels(self) -> list[str]:
        return ["start"]  # A wall between two rooms comes from no one rule.


class PlanGenomes(AdaptedGenomes):
    kind = "plan"
    genome_type = PlanGenome

    @property
    def lattice(self) -> LatticeName:
        return "square"

    def plan(self, index: int) -> Plan:
        return _read_plan(self.entries[index].text)

    def sketch(self, index: int) -> tuple[BoolArray, int]:
        raise NotImplementedError("a plan grows its cells with no problem to adapt it")

    def grow(self, grower: Grower) -> Iterator[Grown]:
        for first in range(0, len(self), _GROWN_AT_ONCE):
            plans = [self.plan(index) for index in range(len(self))[first : first + _GROWN_AT_ONCE]]
            outcomes = np.zeros(len(plans), OUTCOME)
            outcomes["fits"] = True
            outcomes["commands"] = [len(plan.layout.rooms) + len(plan.doors) for plan in plans]
            outcomes["executed"] = outcomes["commands"]
            yield Grown(PlanForms.of(plans), outcomes)

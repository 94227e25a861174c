"""How far a run has come, and whether it should end."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from evolution.encodings.base import COMMON_OPERATORS
from evolution.search.evaluation import Work
from evolution.search.generation import Generation
from evolution.search.settings import SearchSettings

Ending = Literal["generations", "target_fitness", "time_limit_s", "plateau"]


class Step(NamedTuple):
    """What one step of a search has made. `kept` is the generation that goes on."""

    previous: Generation | None
    children: Generation
    kept: Generation
    work: Work
    search_state: dict[str, Any]


@dataclass(frozen=True)
class Progress:
    """How far a run has come. With its last generation, this is all that is needed to resume.

    Of equally fit designs, the best is the one that was found first.
    """

    generation: int = -1
    designs: int = 0
    commands: int = 0
    seconds: float = 0.0
    best_fitness: float | None = None
    best_generation: int = 0
    best_index: int = 0
    best_feasible: bool = True
    total_length: int = 0
    total_rewrites: int = 0
    # For each operator: the children that it made, and those that were fitter than their parent.
    operator_tally: dict[str, list[int]] = field(default_factory=dict)
    search_state: dict[str, Any] = field(default_factory=dict)

    def _with(self, changes: dict[str, Any]) -> "Progress":
        return Progress(**vars(self) | changes)  # Thrice as quick as `dataclasses.replace`.

    def _is_beaten_by(self, fitness: float, feasible: bool) -> bool:
        if self.best_fitness is None:
            return True
        return (feasible, fitness) > (self.best_feasible, self.best_fitness)

    def _changes(self, generation: Generation, commands: int, seconds: float) -> dict[str, Any]:
        """Return the fields that a new generation changes, with their new values."""
        changes = {
            "generation": generation.number,
            "designs": self.designs + len(generation),
            "commands": self.commands + commands,
            "seconds": self.seconds + seconds,
        }
        index, feasible = generation.best()
        fitness = generation.fitness_of(index)
        if fitness is None or not self._is_beaten_by(fitness, feasible):
            return changes
        return changes | {
            "best_fitness": fitness,
            "best_generation": generation.number,
            "best_index": index,
            "best_feasible": feasible,
        }

    def after(self, generation: Generation, commands: int, seconds: float) -> "Progress":
        """Return the progress after a generation that people asked for."""
        return self._with(self._changes(generation, commands, seconds))

    def after_step(self, step: Step, seconds: float) -> "Progress":
        """Return the progress after a generation that a search made."""
        work = step.work
        return self._with(
            self._changes(step.kept, work.commands, seconds)
            | {
                "designs": self.designs + len(step.children),
                "total_length": self.total_length + work.length,
                "total_rewrites": self.total_rewrites + work.rewrites,
                "operator_tally": self._tally(step.previous, step.children),
                "search_state": step.search_state,
            }
        )

    def _tally(self, previous: Generation | None, children: Generation) -> dict[str, list[int]]:
        """Return the operators' tally with these children counted in."""
        tally = dict(self.operator_tally)
        if previous is None:
            return tally
        names = children.operator_names
        is_fitter = children.fitness > previous.fitness[children.parents[:, 0]]
        made = np.bincount(children.operators, minlength=len(names)).tolist()
        fitter = np.bincount(children.operators[is_fitter], minlength=len(names)).tolist()
        for name, made_now, fitter_now in zip(names, made, fitter, strict=True):
            if made_now and name not in COMMON_OPERATORS:
                made_before, fitter_before = tally.get(name, (0, 0))
                tally[name] = [made_before + made_now, fitter_before + fitter_now]
        return tally

    def endings(self, settings: SearchSettings) -> list[Ending]:
        """Return the settings whose end conditions are met, the most telling first."""
        if self.generation < 0:
            return []
        reached: dict[Ending, float | None] = {
            "target_fitness": self.best_fitness,
            "generations": self.generation,
            "plateau": self.generation - self.best_generation,
            "time_limit_s": self.seconds,
        }
        met = []
        for name, value in reached.items():
            limit = getattr(settings, name)
            if value is not None and limit is not None and value >= limit:
                met.append(name)
        return met

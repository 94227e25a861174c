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
    elders: Generation | None
    children: Generation
    kept: Generation
    work: Work
    search_state: dict[str, Any]


@dataclass(frozen=True)
class Progress:
    """With the last generation, all that is needed to resume. The best is the first found."""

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

    def _changes(self, generation: Generation, commands: int, seconds: float) -> dict[str, Any]:
        changes = {
            "generation": generation.number,
            "designs": self.designs + len(generation),
            "commands": self.commands + commands,
            "seconds": self.seconds + seconds,
        }
        index, feasible = generation.best()
        fitness = float(generation.fitness[index])
        so_far = self.best_feasible, self.best_fitness or 0
        if self.best_fitness is not None and (feasible, fitness) <= so_far:
            return changes
        return changes | {
            "best_fitness": fitness,
            "best_generation": generation.number,
            "best_index": index,
            "best_feasible": feasible,
        }

    def after(self, generation: Generation, commands: int, seconds: float) -> "Progress":
        """With a generation that people asked for."""
        return self._with(self._changes(generation, commands, seconds))

    def after_step(self, step: Step, seconds: float) -> "Progress":
        """With a generation that a search made."""
        work = step.work
        return self._with(
            self._changes(step.kept, work.commands, seconds)
            | {
                "designs": self.designs + len(step.children),
                "total_length": self.total_length + work.length,
                "total_rewrites": self.total_rewrites + work.rewrites,
                "operator_tally": self._tally(step.elders, step.children),
                "search_state": step.search_state,
            }
        )

    def _tally(self, elders: Generation | None, children: Generation) -> dict[str, list[int]]:
        tally, names = dict(self.operator_tally), children.operator_names
        if elders is not None:
            won = children.fitness > elders.fitness[children.parents[:, 0]]
            counts = np.bincount(2 * children.operators + won, minlength=2 * len(names))
            for name, (lost, wins) in zip(names, counts.reshape(-1, 2).tolist(), strict=True):
                if lost + wins and name not in COMMON_OPERATORS:
                    made, better = tally.get(name, (0, 0))
                    tally[name] = [made + lost + wins, better + wins]
        return tally

    def endings(self, settings: SearchSettings) -> list[Ending]:
        """The settings whose end conditions are met, the most telling first."""
        if self.best_fitness is None:
            return []
        reached: dict[Ending, float] = {
            "target_fitness": self.best_fitness,
            "generations": self.generation,
            "plateau": self.generation - self.best_generation,
            "time_limit_s": self.seconds,
        }
        return [
            name
            for name, value in reached.items()
            if (limit := getattr(settings, name)) is not None and value >= limit
        ]

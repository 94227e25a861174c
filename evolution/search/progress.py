"""How far a run has come, and whether it should end."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from evolution.encodings.base import COMMON_OPERATORS
from evolution.search.generation import Generation
from evolution.search.scoring import Work
from evolution.search.settings import SearchSettings

Ending = Literal["generations", "target_fitness", "time_limit_s", "plateau"]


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

    def after(self, generation: Generation, commands: int, seconds: float) -> "Progress":
        progress = replace(
            self,
            generation=generation.number,
            designs=self.designs + len(generation),
            commands=self.commands + commands,
            seconds=self.seconds + seconds,
        )
        index, feasible = generation.best()
        fitness = float(generation.fitness[index])
        so_far = self.best_feasible, self.best_fitness or 0
        if self.best_fitness is not None and (feasible, fitness) <= so_far:
            return progress
        return replace(
            progress,
            best_fitness=fitness,
            best_generation=generation.number,
            best_index=index,
            best_feasible=feasible,
        )

    def counting(
        self, work: Work, generation: Generation, elders: Generation | None, state: dict[str, Any]
    ) -> "Progress":
        """With the statistics of a generation that the machine bred from `elders`, and the
        search's state after it."""
        tally, names = dict(self.operator_tally), generation.operator_names
        if elders is not None:
            won = generation.fitness > elders.fitness[generation.parents[:, 0]]
            counts = np.bincount(2 * generation.operators + won, minlength=2 * len(names))
            for name, (lost, wins) in zip(names, counts.reshape(-1, 2).tolist(), strict=True):
                if lost + wins and name not in COMMON_OPERATORS:
                    made, better = tally.get(name, (0, 0))
                    tally[name] = [made + lost + wins, better + wins]
        return replace(
            self,
            total_length=self.total_length + work.length,
            total_rewrites=self.total_rewrites + work.rewrites,
            operator_tally=tally,
            search_state=state,
        )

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

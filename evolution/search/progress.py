"""How far a run has come, and whether it should end."""

from dataclasses import dataclass, replace
from typing import Literal

from evolution.search.generation import Generation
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

    def after(self, generation: Generation, commands: int, seconds: float) -> "Progress":
        progress = replace(
            self,
            generation=generation.number,
            designs=self.designs + len(generation),
            commands=self.commands + commands,
            seconds=self.seconds + seconds,
        )
        index = int(generation.fitness.argmax())
        fitness = float(generation.fitness[index])
        if self.best_fitness is not None and fitness <= self.best_fitness:
            return progress
        return replace(
            progress, best_fitness=fitness, best_generation=generation.number, best_index=index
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

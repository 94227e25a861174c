"""What a finished run gives back."""

from dataclasses import dataclass, replace
from typing import TypedDict

from evolution.problems.measures import Measures
from evolution.search.atlas import atlas_of
from evolution.search.config import RunConfig
from evolution.search.designs import Design
from evolution.search.generation import Generation, Summary
from evolution.search.growing import design_in
from evolution.search.progress import Progress
from evolution.search.trade_offs import pareto_ranking


class FinalDesign(TypedDict):
    """A design of the last generation. `grow` gives its cells."""

    fitness: float
    measures: Measures
    genome: str


class AtlasDesign(FinalDesign):
    cell: list[int]  # Column and row.


@dataclass(frozen=True, eq=False)
class Result:
    """A finished run. `designs` and `commands` count the work done, revoked attempts included."""

    best: Design
    history: list[Summary]
    designs: int
    commands: int
    seconds: float
    seed: int
    ended_by: str  # The setting whose end condition was met, or "hand".
    front: list[FinalDesign]  # After a search for trade-offs, the designs that none dominates.
    atlas: list[AtlasDesign]  # After a search for an atlas, its filled cells.


def _final_design(generation: Generation, index: int) -> FinalDesign:
    return {
        "fitness": float(generation.fitness[index]),
        "measures": generation.measures_of(index),
        "genome": generation.genomes.genome(index).text(),
    }


def _pareto_front(generation: Generation, config: RunConfig) -> list[FinalDesign]:
    ranking = pareto_ranking(generation, config)
    indices = ranking.indices[ranking.fronts == 0]
    return [_final_design(generation, index) for index in indices.tolist()]


def _atlas(generation: Generation, config: RunConfig) -> list[AtlasDesign]:
    atlas = atlas_of(generation, config)
    filled = zip(atlas.indices.tolist(), atlas.cells.tolist(), strict=True)
    return [{"cell": cell, **_final_design(generation, index)} for index, cell in filled]


def result_of(
    config: RunConfig,
    seed: int,
    progress: Progress,
    history: list[Summary],
    with_best: Generation,
    last: Generation,
) -> Result:
    """Return a run's result. `with_best` is the generation that holds its best design."""
    best = design_in(with_best, progress.best_index, config.problem)
    if config.own_fitness is not None:  # The problem itself may have no fitness.
        best = replace(best, fitness=progress.best_fitness)
    search = config.settings.search
    return Result(
        best=best,
        history=history,
        designs=progress.designs,
        commands=progress.commands,
        seconds=progress.seconds,
        seed=seed,
        ended_by=next(iter(progress.endings(config.settings)), "hand"),
        front=_pareto_front(last, config) if search == "trade-offs" else [],
        atlas=_atlas(last, config) if search == "atlas" else [],
    )

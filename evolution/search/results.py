"""What a finished run gives back."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypedDict

from evolution.problems.measures import Measure, Measures
from evolution.problems.reports import Headline
from evolution.search.atlas import atlas_of
from evolution.search.config import RunConfig
from evolution.search.designs import Design
from evolution.search.display import ShownInNotebooks
from evolution.search.generation import Generation, Summary
from evolution.search.growing import design_in
from evolution.search.progress import Progress
from evolution.search.sampling import RunSample
from evolution.search.shortlist import shortlist
from evolution.search.trade_offs import pareto_ranking


class FinalDesign(TypedDict):
    """A design of the last generation. `grow` gives its cells."""

    fitness: float
    measures: Measures
    genome: str


class AtlasDesign(FinalDesign):
    cell: list[int]  # Column and row.


class Charted(NamedTuple):
    """What a run's charts need to know of its settings."""

    title: str = "Run"
    headline: Headline | None = None  # None if the fitness stands for no single measure.
    axes: tuple[Measure, ...] = ()  # The objectives of trade-offs, or the axes of an atlas.


@dataclass(frozen=True, eq=False, repr=False)
class Result(ShownInNotebooks):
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
    shortlist: list[Design]  # Up to nine good designs that are unlike each other, `best` first.
    _charted: Charted = field(default_factory=Charted)

    def __repr__(self) -> str:
        run = f"seed={self.seed}, designs={self.designs}, ended_by={self.ended_by!r}"
        return f"<Result: {run}, best={self.best!r}>"


def charted_of(result: Result) -> Charted:
    return result._charted


def _charted(config: RunConfig) -> Charted:
    criteria = config.axes if config.settings.search == "atlas" else config.objectives
    return Charted(
        title=config.problem.run_title() or config.preset.title,
        headline=config.problem.headline() if config.own_fitness is None else None,
        axes=tuple(criterion.measure for criterion in criteria),
    )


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


def _design(generation: Generation, index: int, config: RunConfig) -> Design:
    design = design_in(generation, index, config.problem)
    if config.own_fitness is None:
        return design
    return replace(design, fitness=generation.fitness_of(index))  # The problem may have none.


def result_of(
    config: RunConfig,
    seed: int,
    progress: Progress,
    history: list[Summary],
    sample: RunSample,
    with_best: Generation,
    last: Generation,
) -> Result:
    """Return a run's result. `with_best` is the generation that holds its best design."""
    candidates = sample.candidates(with_best, progress.best_index, last).designs
    listed = [_design(candidates, row, config) for row in shortlist(candidates, config)]
    search = config.settings.search
    return Result(
        best=listed[0],
        history=history,
        designs=progress.designs,
        commands=progress.commands,
        seconds=progress.seconds,
        seed=seed,
        ended_by=next(iter(progress.endings(config.settings)), "hand"),
        front=_pareto_front(last, config) if search == "trade-offs" else [],
        atlas=_atlas(last, config) if search == "atlas" else [],
        shortlist=listed,
        _charted=_charted(config),
    )

"""A whole generation at a glance: as trade-offs, as an atlas, and as small pictures."""

from base64 import b64encode
from functools import partial
from typing import Literal
from zlib import crc32

from django.http import HttpResponse
from ninja import Query, Router
from pydantic import Field

from evolution.files.pictures import thumbnail
from evolution.search.atlas import atlas_of
from evolution.search.criteria import values_of
from evolution.search.tiles import tiles_in
from evolution.search.trade_offs import pareto_ranking
from server.actions import control
from server.actions.permissions import open_run
from server.runs.models import Run
from server.runs.queries import generation_of, stored_generation
from server.web.auth import Request
from server.web.response_cache import cached_response
from server.web.schemas.common import Out

router = Router(tags=["designs"])

GENERATION = "/runs/{id}/generations/{generation}"
_DESIGNS = Query([0], min_length=1, max_length=64)  # type: ignore[type-arg]


class Criterion(Out):
    name: str
    label: str
    unit: str


class ObjectiveOut(Criterion):
    better: Literal["higher", "lower"]


class TradeOffPoint(Out):
    index: int
    front: int = Field(description="0 if no design of the generation dominates it.")
    values: list[float]


class TradeOffsOut(Out):
    generation: int
    objectives: list[ObjectiveOut]
    points: list[TradeOffPoint]


class AxisOut(Criterion):
    low: float
    step: float = Field(description="Bin i begins at low + i × step.")
    bins: int


class AtlasCell(Out):
    column: int
    row: int
    index: int
    fitness: float
    values: list[float] = Field(description="Its measures along the axes.")
    look: int = Field(description="The same, in any generation, while its measures are.")


class AtlasOut(Out):
    generation: int
    axes: list[AxisOut]
    cells: list[AtlasCell]


class ThumbnailOut(Out):
    index: int
    image: str = Field(description="A data URL.")


@router.get(GENERATION + "/trade-offs", response=TradeOffsOut)
def get_trade_offs(request: Request, id: str, generation: int) -> TradeOffsOut:
    """The feasible designs that score, by the run's `objectives`. Equal ones are listed once."""
    run = open_run(request.auth, id, "view")
    control.require_fitness(run)
    config = run.config()
    indices, values, _, fronts = pareto_ranking(generation_of(run, generation), config)
    points = zip(indices.tolist(), fronts.tolist(), values.tolist(), strict=True)
    return TradeOffsOut(
        generation=generation,
        objectives=[
            ObjectiveOut(name=measure.name, label=measure.label, unit=measure.unit, better=better)
            for measure, better in config.objectives
        ],
        points=[
            TradeOffPoint(index=index, front=front, values=scores)
            for index, front, scores in points
        ],
    )


@router.get(GENERATION + "/atlas", response=AtlasOut)
def get_atlas(request: Request, id: str, generation: int) -> AtlasOut:
    """The fittest design in each filled cell of the run's `axes`."""
    run = open_run(request.auth, id, "view")
    control.require_fitness(run)
    designs = generation_of(run, generation)
    config = run.config()
    axes = config.axes
    scales, indices, cells = atlas_of(designs, config)
    values = values_of(designs, [axis.measure for axis in axes]).tolist()
    return AtlasOut(
        generation=generation,
        axes=[
            AxisOut(name=measure.name, label=measure.label, unit=measure.unit, **scale._asdict())
            for (measure, _), scale in zip(axes, scales, strict=True)
        ],
        cells=[
            AtlasCell(
                column=column,
                row=row,
                index=index,
                fitness=designs.fitness[index],
                values=values[index],
                look=crc32(designs.measures[index].tobytes()),
            )
            for index, (column, row) in zip(indices.tolist(), cells.tolist(), strict=True)
        ],
    )


@router.get(GENERATION + "/thumbnails", response=list[ThumbnailOut])
def get_thumbnails(
    request: Request, id: str, generation: int, designs: list[int] = _DESIGNS
) -> HttpResponse:
    """Pictures of up to 64 designs, 96 pixels wide."""
    run = open_run(request.auth, id, "view")
    return cached_response(request, partial(_thumbnails, run, generation, designs))


def _thumbnails(run: Run, generation: int, designs: list[int]) -> list[ThumbnailOut]:
    likeliest_missing = min(designs) if min(designs) < 0 else max(designs)
    row = stored_generation(run, generation, likeliest_missing)
    images = map(thumbnail, tiles_in(row.unpack(), designs, run.problem()))
    return [
        ThumbnailOut(index=index, image="data:image/png;base64," + b64encode(image).decode())
        for index, image in zip(designs, images, strict=True)
    ]

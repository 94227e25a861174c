"""What the editor of boxes asks while someone drags and slides. Nothing is stored."""

from typing import Any

from ninja import Body, Router
from pydantic import ConfigDict, Field

from evolution import InputError, SettingsError
from evolution.analysis.subshapes import count_admitted, counts_all
from evolution.files.results import cells_of
from evolution.problems.subshapes import cut_into_cells, search_space
from evolution.search.config import make_config
from evolution.search.interactive.breeders import breeder_for
from evolution.search.tiles import tiles_in
from server.actions.values import Seed
from server.web.auth import Request
from server.web.lanes import PREVIEWS
from server.web.schemas.common import In, Out
from server.web.schemas.forms import FormOut, form_out

router = Router(tags=["catalogue"])

_PRESET = "subshapes"


class BoxesIn(In):
    boxes: str = Field(description="As the setting: 0 0 2 2; polygon 1 1 3 1 2 3.")


class CellOut(Out):
    model_config = ConfigDict(json_schema_serialization_defaults_required=False)

    low: list[float]
    high: list[float]
    weight: float
    corners: list[list[float]] | None = Field(None, description="Among polygons: anticlockwise.")
    edge_weights: list[float] | None = Field(None, description="From each corner to the next.")


class CellsOut(Out):
    cells: list[CellOut] = Field(description="With x slowest.")


class RevealIn(In):
    settings: dict[str, Any] = Field(description="Of the subshapes preset.")
    seed: Seed = 0


class SubshapeOut(Out):
    weight: float
    cells: int
    form: FormOut


class RevealedOut(Out):
    count: float = Field(description="How many subshapes are admitted.")
    is_all: bool = Field(description="False if there may be more than were counted.")
    subshapes: list[SubshapeOut] = Field(description="Generation 0 of a run by eye with this seed.")


@router.post("/boxes/cells", response=CellsOut, exclude_none=True)
@PREVIEWS.turn()
def cut_boxes(request: Request, body: Body[BoxesIn]) -> CellsOut:
    try:
        composition = cut_into_cells(body.boxes)
    except InputError as error:
        raise SettingsError({"boxes": str(error)}) from None
    return CellsOut.model_validate({"cells": cells_of(composition)})


@router.post("/boxes/subshapes", response=RevealedOut)
@PREVIEWS.turn()
def reveal_subshapes(request: Request, body: Body[RevealIn]) -> RevealedOut:
    config = make_config(_PRESET, body.settings)
    composition, admission = search_space(config.encoding)
    first = breeder_for(config, body.seed, 0).first()
    looks = tiles_in(first, list(range(len(first))), config.problem)
    shown = [
        SubshapeOut.model_validate(first.measures_of(index) | {"form": form_out(look)})
        for index, look in enumerate(looks)
    ]
    is_all = counts_all(composition, admission)
    count = count_admitted(composition, admission)
    return RevealedOut(
        count=count if is_all else max(count, len(shown)), is_all=is_all, subshapes=shown
    )

"""Reading DXF and GeoJSON files for a building's brief. Bodies are the files themselves."""

from dataclasses import asdict
from typing import Annotated

from ninja import Query, Router
from pydantic import Field

from evolution.files.outlines import read_plan
from evolution.files.outlines.model import ChoiceError
from evolution.files.outlines.neighbours import Surroundings, place_neighbours
from evolution.files.outlines.sites import place_site
from evolution.problems.briefs.parsing.shapes import MAX_POLYGON_CORNERS, MAX_ZONES
from server.web.auth import Request
from server.web.lanes import FILES
from server.web.routes.uploads import BINARY, Coordinate, Unit, body_of
from server.web.schemas.common import In, Out

router = Router(tags=["files"])

_Length = Annotated[float, Field(ge=1e-4, le=1e6)]
_Degrees = Annotated[float, Field(ge=-180, le=180)]


class PlanIn(In):
    unit: Unit = Field(description="The brief's, as are all lengths.")
    file_unit: Unit | None = Field(None, description="Overrules what the file says.")
    layer: str | None = Field(None, description="A layer, or a feature's name.")


class OutlineIn(PlanIn):
    cell: list[_Length] = Field(min_length=3, max_length=3)
    number: int | None = Field(None, description="That of one of the choices.")


class NeighboursIn(PlanIn):
    size: list[_Length] = Field(min_length=3, max_length=3)
    height: _Length = Field(description="For those that have none in the file.")
    origin: list[Coordinate] = Field([0, 0], min_length=2, max_length=3)
    lon_lat: list[_Degrees] = Field([], max_length=2)
    zones: int = Field(0, ge=0, description="How many the brief has already.")
    corners: int = Field(0, ge=0, description="How many its polygons have already.")


class OutlineChoiceOut(Out):
    label: str
    layer: str | None
    number: int | None


class PlanOut(Out):
    choices: list[OutlineChoiceOut] = Field(
        [], description="If several things may be meant, there are only these. Ask again with one."
    )
    notes: list[str] = Field([], description="How the file was taken, and what was left out.")


class PlacedSiteOut(Out):
    outline: list[list[float]]
    holes: list[list[list[float]]]
    size: list[float] = Field(description="Along x and y.")
    origin: list[float]
    lon_lat: list[float] | None


class OutlineOut(PlanOut):
    site: PlacedSiteOut | None = None


class ImportedZoneOut(Out):
    name: str
    polygon: list[list[float]]
    heights: list[float]


class NeighboursOut(PlanOut):
    zones: list[ImportedZoneOut] = Field([])


def _choices(error: ChoiceError) -> list[OutlineChoiceOut]:
    return [OutlineChoiceOut(**each._asdict()) for each in error.choices]


@router.post("/imports/outline", response=OutlineOut, openapi_extra={"requestBody": BINARY})
@FILES.turn()
def import_outline(request: Request, query: Query[OutlineIn]) -> OutlineOut:
    """A DXF or GeoJSON file's outline, as the site of a building's brief."""
    plan = read_plan(body_of(request))
    try:
        site = place_site(
            plan,
            query.unit,
            query.cell,
            layer=query.layer,
            number=query.number,
            file_unit=query.file_unit,
        )
    except ChoiceError as error:
        return OutlineOut(choices=_choices(error))
    keys = asdict(site)
    return OutlineOut(notes=keys.pop("notes"), site=PlacedSiteOut(**keys))


@router.post("/imports/neighbours", response=NeighboursOut, openapi_extra={"requestBody": BINARY})
@FILES.turn()
def import_neighbours(request: Request, query: Query[NeighboursIn]) -> NeighboursOut:
    """A DXF or GeoJSON file's outlines, as context zones of a building's brief."""
    plan = read_plan(body_of(request))
    around = Surroundings(
        unit=query.unit,
        size=query.size,
        origin=query.origin,
        lon_lat=(query.lon_lat[0], query.lon_lat[1]) if len(query.lon_lat) == 2 else None,
        zones_left=MAX_ZONES - query.zones,
        corners_left=MAX_POLYGON_CORNERS - query.corners,
    )
    try:
        zones, notes = place_neighbours(
            plan, around, (0, query.height), layer=query.layer, file_unit=query.file_unit
        )
    except ChoiceError as error:
        return NeighboursOut(choices=_choices(error))
    return NeighboursOut(zones=[ImportedZoneOut(**each._asdict()) for each in zones], notes=notes)

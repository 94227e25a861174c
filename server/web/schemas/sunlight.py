"""A building's surroundings, sun, daylight and limits, as the browser gets them."""

from typing import Annotated

import numpy as np
from pydantic import Field

from evolution.problems.reports import Patches, Surroundings
from server.errors import ConflictError
from server.runs.models import Run
from server.web.schemas.common import Out
from server.web.schemas.forms import FormOut, form_out
from server.web.schemas.packing import base64_of
from server.web.schemas.reports import LimitOut, analysing

Outline = Annotated[list[list[float]], Field(description="The x and z of each corner.")]
PatchesOut = Annotated[
    str,
    Field(
        description="Base64 of little-endian float32, seven for each flat box: x, y and z of its "
        "middle, its sides along those, and the hours of sun at its middle."
    ),
]


class ExtrusionOut(Out):
    outline: Outline
    low: float
    high: float


class SurroundingsOut(Out):
    outline: Outline
    north_deg: float = Field(description="How far north lies clockwise from -z, seen from above.")
    extrusions: list[ExtrusionOut] = Field(description="Neighbours with upright walls.")
    triangles: str = Field(description="Other neighbours: base64 of float32, nine a triangle.")


class SunOut(Out):
    hour: float = Field(description="In solar time.")
    direction: list[float] = Field(description="Toward the sun.")


class ProtectedOut(Out):
    name: str
    least_h: float = Field(description="The fewest hours of sun at any of its points.")
    least_unbuilt_h: float = Field(description="The same with nothing on the site.")


class StoreyOut(Out):
    level_m: float
    floor_area_m2: float
    daylit_area_m2: float
    windows: int
    sunlit_windows: int


class SunlightOut(Out):
    """As in every form, Y is up. The ground is at y = 0."""

    form: FormOut = Field(description="The bays that were analysed. Its cuts span the whole grid.")
    unit_m: float = Field(description="The length of 1 in the form's cuts, and in all places here.")
    daylit: str = Field(description="Base64 of a byte for each cell: 1 if it is daylit.")
    windows: str = Field(
        description="Likewise, with bits 0 to 3 for windows toward +x, -x, -z and +z."
    )
    surroundings: SurroundingsOut
    day: str = Field(description="The date and the latitude, in words.")
    day_h: float = Field(description="The most hours of sun that any point can have.")
    suns: list[SunOut] = Field(description="Every few minutes while the sun is up, if it rises.")
    facades: PatchesOut
    protected_points: PatchesOut
    protected: list[ProtectedOut]
    storeys: list[StoreyOut] = Field(description="From the ground up.")
    limits: list[LimitOut]
    caveats: list[str]


def _patches_out(patches: Patches) -> str:
    return base64_of(np.column_stack(patches), "<f4")


def _surroundings_out(surroundings: Surroundings) -> SurroundingsOut:
    return SurroundingsOut(
        outline=surroundings.outline.tolist(),
        north_deg=surroundings.north_deg,
        extrusions=[
            ExtrusionOut(outline=outline.tolist(), low=low, high=high)
            for outline, low, high in surroundings.extrusions
        ],
        triangles=base64_of(surroundings.triangles, "<f4"),
    )


def sunlight_out(run: Run, number: int, index: int) -> SunlightOut:
    """Analyse a design again, or raise `ConflictError` if its problem has no site in the sun."""
    with analysing(run, number, index) as (problem, form):
        report = problem.sunlight_report(form)
    if report is None:
        raise ConflictError("This problem has no site whose sunlight could be worked out.")
    suns = zip(report.sun.hours.tolist(), report.sun.directions.round(5).tolist(), strict=True)
    return SunlightOut(
        form=form_out(report.view),
        unit_m=report.unit_m,
        daylit=base64_of(report.daylit, "u1"),
        windows=base64_of(np.packbits(report.windows, axis=1, bitorder="little"), "u1"),
        surroundings=_surroundings_out(report.surroundings),
        day=report.sun.day,
        day_h=report.day_h,
        suns=[SunOut(hour=hour, direction=direction) for hour, direction in suns],
        facades=_patches_out(report.facades),
        protected_points=_patches_out(report.protected_points),
        protected=list(map(ProtectedOut.model_validate, report.protected)),
        storeys=list(map(StoreyOut.model_validate, report.storeys)),
        limits=list(map(LimitOut.model_validate, report.limits)),
        caveats=list(report.caveats),
    )

"""One outline of a file as a building's site, with the grid that holds it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from evolution.errors import InputError
from evolution.files.outlines.frames import Corners, Frame, corners_of, listing, on_layer, printable
from evolution.files.outlines.model import Choice, ChoiceError, Outline, Plan

_MOST_CORNERS = 300
_MOST_CHOICES = 50
_SPARE = 0.02  # Of a cell. An outline that passes a whole number of cells by less gains none.


@dataclass(frozen=True)
class PlacedSite:
    """Values for a brief's keys of the same names, in its unit."""

    outline: Corners
    holes: list[Corners]  # To be avoided.
    size: list[float]  # Along x and y.
    origin: list[float]
    lon_lat: list[float] | None
    notes: list[str]


def _anchor(outline: Outline) -> tuple[float, float]:
    """Return the south-west corner of the box around an outline in degrees."""
    longitudes, latitudes = outline.corners.T
    eastward = (longitudes - longitudes[0] + 180) % 360  # It may lie across the date line.
    return round(float(longitudes[eastward.argmin()]), 8), round(float(latitudes.min()), 8)


def _label(outline: Outline, frame: Frame) -> str:
    wide, deep = np.ptp(frame.points(outline.corners), axis=0)
    parts = [
        outline.name and f'"{printable(outline.name)}"',
        outline.layer and f'layer "{printable(outline.layer)}"',
        f"{wide:,.1f} × {deep:,.1f} {frame.unit}",
        "" if outline.is_closed else "not closed",
    ]
    return ", ".join(filter(None, parts))


def _chosen(plan: Plan, frame: Frame, layer: str | None, number: int | None) -> Outline:
    if number is not None:
        if not 1 <= number <= len(plan.outlines):
            raise InputError(f"expected a number from 1 to {len(plan.outlines):,}; got {number}")
        return plan.outlines[number - 1]
    candidates = on_layer(plan, layer)
    if len(candidates) == 1:
        return candidates[0]
    largest = sorted(candidates, key=lambda each: -np.ptp(each.corners, axis=0).prod())
    choices = [
        Choice(_label(each, frame), number=plan.outlines.index(each) + 1)
        for each in largest[:_MOST_CHOICES]
    ]
    listed = listing([f"number {each.number}, {each.label}" for each in choices])
    raise ChoiceError(
        f"{len(candidates):,} outlines may be the site, so choose one by its layer or number:"
        f" {listed}",
        choices,
    )


def place_site(
    plan: Plan,
    unit: str,
    cell: Sequence[float],
    *,
    layer: str | None = None,
    number: int | None = None,
    file_unit: str | None = None,
    origin: Sequence[float] | None = None,
    lon_lat: tuple[float, float] | None = None,
) -> PlacedSite:
    """Return a file's outline from the grid's corner, which is its own unless `origin` is given.

    Raise `ChoiceError` if there are several, and `layer` or `number` does not single one out.
    """
    outline = _chosen(
        plan, Frame.of(plan, unit, file_unit, _anchor(plan.outlines[0])), layer, number
    )
    frame = Frame.of(plan, unit, file_unit, lon_lat or _anchor(outline))
    lowest = frame.rounded(frame.points(outline.corners).min(axis=0))
    corner = lowest if origin is None else np.array(origin[:2], float)
    exact = frame.polygon(outline, corner)
    left, near, right, far = exact.bounds
    notes = [*plan.notes, frame.note, f"it spans {right - left:,.6g} × {far - near:,.6g} {unit}"]

    polygon = exact
    tolerance = min(cell) / 1000
    while len(polygon.exterior.coords) > _MOST_CORNERS:
        tolerance *= 2
        polygon = exact.simplify(tolerance)
    if polygon is not exact:
        notes.append(f"it is simplified, by at most {tolerance:.2g} {unit}")
    holes = [corners_of(ring) for ring in polygon.interiors]
    if holes:
        notes.append(f"its holes become avoid zones ({len(holes)})")
    size = [
        round(max(1, ceil(reach / side - _SPARE)) * side, 9)
        for reach, side in zip((right, far), cell[:2], strict=True)
    ]
    anchor = list(frame.lon_lat) if frame.lon_lat else None
    return PlacedSite(corners_of(polygon.exterior), holes, size, corner.tolist(), anchor, notes)

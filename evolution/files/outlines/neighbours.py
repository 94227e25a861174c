"""A file's outlines as extruded zones of a building's brief."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from evolution.errors import InputError
from evolution.files.outlines.frames import (
    Corners,
    Frame,
    corners_of,
    listing,
    metres_in,
    on_layer,
    printable,
)
from evolution.files.outlines.model import Choice, ChoiceError, Outline, Plan
from evolution.problems.briefs.parsing.shapes import MAX_POLYGON_CORNERS, MAX_ZONES

_FAR_M = 5_000  # Outlines that are all farther from the site are in other coordinates.
_DETAIL_M = 0.05  # A corner that stands out less is dropped.
_MOST_HOLES = 50  # Of one outline.


class Extrusion(NamedTuple):
    """The keys of a zone's table."""

    name: str
    polygon: Corners
    heights: list[float]


@dataclass(frozen=True)
class Surroundings:
    """What a brief says of where its site is, and how much more it can hold."""

    unit: str
    size: Sequence[float]
    origin: Sequence[float] = (0, 0)
    lon_lat: tuple[float, float] | None = None
    zones_left: int = MAX_ZONES
    corners_left: int = MAX_POLYGON_CORNERS


def _chosen(plan: Plan, layer: str | None) -> list[Outline]:
    counts = Counter(each.layer for each in plan.outlines)
    if layer is not None or len(counts) == 1:
        return on_layer(plan, layer)
    choices = [
        Choice(f'layer "{printable(name)}", with {count:,}', layer=name)
        for name, count in counts.most_common()
    ]
    listed = listing([each.label for each in choices])
    raise ChoiceError(f"it has outlines on several layers, so choose one: {listed}", choices)


def _without_holes(polygon: Any) -> list[Any]:
    """Return a Shapely polygon in pieces that have no holes, by cutting through each."""
    import shapely
    from shapely.ops import split

    if not polygon.interiors:
        return [polygon]
    if len(polygon.interiors) > _MOST_HOLES:
        raise InputError(f"expected an outline with at most {_MOST_HOLES} holes")
    x = shapely.Polygon(polygon.interiors[0]).representative_point().x
    _, near, _, far = polygon.bounds
    halves = split(polygon, shapely.LineString([(x, near - 1), (x, far + 1)])).geoms
    if len(halves) == 1:
        raise InputError("the outline has a hole that is too thin to cut through")
    return [piece for half in halves for piece in _without_holes(half)]


def _own_heights(outline: Outline, frame: Frame) -> list[float] | None:
    metres = outline.heights_m or (0, outline.thickness * frame.file_unit_m)
    return (
        list(map(float, frame.rounded(np.divide(metres, metres_in(frame.unit)))))
        if metres[1]
        else None
    )


def _is_the_site(polygon: Any, size: Sequence[float]) -> bool:
    return bool(np.allclose(polygon.bounds, (0, 0, *size[:2]), rtol=0, atol=0.1 * max(size[:2])))


def place_neighbours(
    plan: Plan,
    around: Surroundings,
    heights: Sequence[float] | None,
    *,
    layer: str | None = None,
    file_unit: str | None = None,
) -> tuple[list[Extrusion], list[str]]:
    """Return a file's outlines from the grid's corner, and notes on how they were taken.

    `heights` is for those that have none of their own. If the brief cannot hold all, those that
    stand highest in the site's sky are taken.
    """
    import shapely

    frame = Frame.of(plan, around.unit, file_unit, around.lon_lat)
    ground = shapely.box(0, 0, *around.size[:2])
    metre = 1 / metres_in(around.unit)
    outlines = _chosen(plan, layer)
    notes = [*plan.notes, frame.note]
    faults = []
    found = []
    for outline in outlines:
        try:
            polygon = frame.polygon(outline, np.array(around.origin[:2], float))
            pieces = _without_holes(polygon.simplify(_DETAIL_M * metre))
        except InputError as error:
            faults.append(str(error))
            continue
        own = _own_heights(outline, frame)
        if not own and len(outlines) > 1 and _is_the_site(polygon, around.size):
            notes.append("an outline that fills the site is taken for the site's own, and left out")
        elif not own and not heights:
            raise InputError("an outline has no height in the file; give heights = [low, high]")
        else:
            found.append(
                _Found(outline, pieces, own or list(heights or ()), ground.distance(polygon))
            )
    if not found:
        raise InputError(faults[0] if faults else "it has no outline but the site's own")
    if faults:
        notes.append(f"faulty outlines are left out ({len(faults):,}); in the first, {faults[0]}")
    if (nearest := min(each.distance for each in found)) > _FAR_M * metre:
        raise InputError(
            f"its nearest outline lies {nearest:,.0f} {around.unit} from the site ({frame.note});"
            " import the site's outline first, or set origin to the place of the grid's corner"
        )
    if heights and (count := sum(not _own_heights(each.outline, frame) for each in found)):
        notes.append(f"those with no height ({count:,}) reach {max(heights):g} {around.unit}")

    found.sort(key=lambda each: -max(each.heights) / (each.distance + metre))
    zones, left_out = _fitting(found, around)
    if left_out:
        notes.append(
            f"the brief is full, so the lowest in the site's sky are left out ({left_out:,})"
        )
    return zones, notes


class _Found(NamedTuple):
    outline: Outline
    pieces: list[Any]  # Shapely polygons without holes.
    heights: list[float]
    distance: float  # From the grid.


def _fitting(found: list[_Found], around: Surroundings) -> tuple[list[Extrusion], int]:
    """Return the zones of as many outlines as the brief can hold, and how many are left out."""
    zones: list[Extrusion] = []
    corner_count = 0
    left_out = 0
    for outline, pieces, heights, _ in found:
        polygons = [np.round(corners_of(piece.exterior), 6).tolist() for piece in pieces]
        needed = corner_count + sum(map(len, polygons))
        if needed > around.corners_left or len(zones) + len(pieces) > around.zones_left:
            left_out += 1
            continue
        corner_count = needed
        zones += [Extrusion(printable(outline.name), polygon, heights) for polygon in polygons]
    if not zones:
        raise InputError(
            f"a brief holds at most {MAX_ZONES} zones and {MAX_POLYGON_CORNERS:,} corners, which"
            " leaves no room for these outlines"
        )
    return zones, left_out

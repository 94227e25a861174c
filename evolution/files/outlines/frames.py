"""From a file's coordinates to a brief's, and choosing among a file's outlines."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from evolution.arrays import FloatArray
from evolution.errors import InputError, shorten
from evolution.files.outlines.earth import local_metres
from evolution.files.outlines.model import Outline, Plan
from evolution.problems.briefs.grid import MILLIMETRES

Corners = list[list[float]]

MOST_LISTED = 12  # Of the outlines or layers that a message names.

_LIKELY_M = (4, 2_000)  # The longest side of a plot or a building.
_DECIMALS = {"mm": 0, "cm": 1, "m": 3, "in": 2, "ft": 3}  # About a millimetre.


def metres_in(unit: str) -> float:
    return MILLIMETRES[unit] / 1000


def _file_unit(plan: Plan, unit: str, asked: str | None) -> tuple[float, str]:
    """Return the length in metres of a file's unit, and a note on how it was found."""
    if asked:
        return metres_in(asked), f"taken in {asked}, as asked"
    if plan.unit_m:
        names = [name for name in MILLIMETRES if np.isclose(metres_in(name), plan.unit_m, 1e-9, 0)]
        return plan.unit_m, f"read in {names[0] if names else f'units of {plan.unit_m:.7g} m'}"
    longest = max(np.ptp(each.corners, axis=0).max() for each in plan.outlines)
    likely = [
        name
        for name in (unit, "m", "mm")
        if _LIKELY_M[0] <= longest * metres_in(name) <= _LIKELY_M[1]
    ]
    taken = likely[0] if likely else unit
    return metres_in(taken), f"the file names no unit, so it is taken in {taken}; check the size"


@dataclass(frozen=True)
class Frame:
    """Turns a file's points into the site's own coordinates, in a brief's unit."""

    unit: str
    file_unit_m: float
    lon_lat: tuple[float, float] | None  # Where those coordinates begin, for a file in degrees.
    note: str

    @classmethod
    def of(
        cls, plan: Plan, unit: str, asked: str | None, lon_lat: tuple[float, float] | None
    ) -> "Frame":
        if not plan.is_geographic:
            file_unit_m, note = _file_unit(plan, unit, asked)
            return cls(unit, file_unit_m, None, note)
        if lon_lat is None:
            raise InputError(
                "it is in longitudes and latitudes, but the brief does not say where on Earth it"
                " lies; take the site's outline from GeoJSON too, or give lon_lat"
            )
        return cls(unit, 1.0, lon_lat, "its degrees are projected with north along y")

    def points(self, in_file: FloatArray) -> FloatArray:
        flat = local_metres(in_file, self.lon_lat) if self.lon_lat else in_file
        return flat * self.file_unit_m / metres_in(self.unit)

    def rounded(self, lengths: Any) -> FloatArray:
        return np.asarray(np.round(lengths, _DECIMALS[self.unit]) + 0.0)

    def polygon(self, outline: Outline, origin: FloatArray) -> Any:
        """Return an outline as a Shapely polygon, from the grid's corner.

        Raise `InputError` if it is not closed or crosses itself.
        """
        import shapely

        if not outline.is_closed:
            gap = np.linalg.norm(np.diff(self.points(outline.corners[[0, -1]]), axis=0))
            start, end = (_place(corner) for corner in outline.corners[[0, -1]])
            raise InputError(
                f"the outline is not closed: there is a gap of {gap:.4g} {self.unit} between"
                f" {start} and {end}"
            )
        shell, *holes = (
            self.rounded(self.points(ring) - origin) for ring in (outline.corners, *outline.holes)
        )
        if len(np.unique(shell, axis=0)) < 3:
            raise InputError(f"the outline at {_place(outline.corners[0])} encloses nothing")
        polygon = shapely.Polygon(shell, holes)
        if not polygon.is_valid:
            fault = shapely.is_valid_reason(polygon).partition("[")[2].rstrip("]").split()
            nearest = np.linalg.norm(shell - np.array(fault[:2], float), axis=1).argmin()
            raise InputError(
                "the outline crosses or touches itself, near its corner at"
                f" {_place(outline.corners[nearest])}"
            )
        return polygon.simplify(0)


def _place(point: FloatArray) -> str:
    return "[{:.10g}, {:.10g}]".format(*point)


def corners_of(ring: Any) -> Corners:
    """Return the corners of a Shapely ring, without the first again at the end."""
    return [list(corner) for corner in ring.coords[:-1]]


def printable(text: str) -> str:
    return shorten("".join(filter(str.isprintable, text)), 60)


def listing(labels: list[str]) -> str:
    more = len(labels) - MOST_LISTED
    return "; ".join(labels[:MOST_LISTED]) + (f"; and {more:,} more" if more > 0 else "")


def on_layer(plan: Plan, layer: str | None) -> list[Outline]:
    """Return the outlines with this layer or name, in either case, or all if it is None."""
    if layer is None:
        return list(plan.outlines)
    wanted = layer.casefold()
    found = [each for each in plan.outlines if each.layer.casefold() == wanted]
    found = found or [each for each in plan.outlines if each.name.casefold() == wanted]
    if not found:
        known = dict.fromkeys(printable(each.layer or each.name) for each in plan.outlines)
        others = listing([f'"{each}"' for each in known if each]) or "no layers or names"
        raise InputError(f'no outline has the layer or name "{printable(layer)}"; it has {others}')
    return found

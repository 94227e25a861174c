"""Polygons in well-known text (WKT), alone in a file or among other fields."""

import re

import numpy as np

from evolution.errors import InputError, shorten
from evolution.files.vertex_tables import Drawn

_OPENING = re.compile(
    r"\b(?:multi)?(polygon|linestring|point)\s{0,9}(?:zm|z|m)?\s{0,9}\(\s{0,99}[-+.\d(]",
    re.IGNORECASE,
)
_FIRST_WORD = re.compile(
    r"\s*+(srid=|geometrycollection|(multi)?polygon\s*+(zm|z|m)?\s*+\(\s*+[-+.\d(])", re.IGNORECASE
)
_BRACKET = re.compile(r"[()]")
_MOST_GEOMETRIES = 1_000


def begins(text: str) -> bool:
    """Whether text is such from its start, and not a table."""
    return bool(_FIRST_WORD.match(text))


def has_polygons(text: str) -> bool:
    return any(opening[1].lower() == "polygon" for opening in _OPENING.finditer(text))


def _end_of(text: str, start: int) -> int:
    """Return the position after the bracket that closes the first one from `start` on."""
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return bracket.end()
    return len(text)


def polygons_in(text: str) -> tuple[list[Drawn], list[str]]:
    """Return the polygons, and a note if other geometries are left out."""
    import shapely

    polygons: list[Drawn] = []
    other_count = 0
    end = 0
    for _ in range(_MOST_GEOMETRIES):
        if not (opening := _OPENING.search(text, end)):
            notes = [f"points and lines are left out ({other_count:,})"] if other_count else []
            return polygons, notes
        end = _end_of(text, opening.start())
        if opening[1].lower() != "polygon":
            other_count += 1
            continue
        line = 1 + text.count("\n", 0, opening.start())
        try:
            with np.errstate(invalid="ignore", over="ignore"):  # Coordinates are checked later.
                geometry = shapely.from_wkt(text[opening.start() : end])
        except shapely.errors.ShapelyError as error:
            cause = shorten(str(error).partition(": ")[2].strip(), 100)
            raise InputError(f"line {line}: this polygon is not well-known text: {cause}") from None
        for part in shapely.get_parts(geometry):
            if rings := list(map(shapely.get_coordinates, shapely.get_rings(part))):
                polygons.append(Drawn(f"line {line}", rings))
    raise InputError(f"there are {_MOST_GEOMETRIES:,} geometries or more; keep only those to cut")

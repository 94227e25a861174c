"""Reading the polygons of a GeoJSON file, with the names and heights in their properties."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from evolution.arrays import FloatArray
from evolution.errors import InputError, shorten
from evolution.files.outlines.earth import from_web_mercator
from evolution.files.outlines.model import Outline, Plan

STOREY_M = 3.0  # Where a building has storeys but no height.

_HEIGHT_KEYS = ("height", "height_m", "building:height", "measuredheight", "render_height")
_FOOT_KEYS = ("min_height", "building:min_height", "base_height", "render_min_height")
_STOREY_KEYS = ("building:levels", "levels", "storeys", "stories", "floors", "num_floors")
_LENGTH = re.compile(r"(\d{1,4}(?:[.,]\d{1,2}|\.\d+)?) ?(m|ft|'|)", re.ASCII)
_GEOGRAPHIC = re.compile(r"CRS:?8[34]|\b(?:4326|4258|4269|4283|4167|4979|7844)$")
_WEB_MERCATOR = re.compile(r"\b(?:3857|900913|102100|3785)$")
_WIDEST_DEGREES = 0.5  # An outline that spans more is in metres, whatever the standard says.
_DEEPEST = 8  # Of collections.
_FARTHEST = 1e11

Properties = dict[str, Any]


def _geometries(
    item: Any, properties: Properties, depth: int = 0
) -> Iterator[tuple[Any, Properties]]:
    """Yield each simple geometry, with the properties of its feature under keys in lower case."""
    if not isinstance(item, dict) or not isinstance(item.get("type"), str) or depth > _DEEPEST:
        raise InputError('this is not GeoJSON: expected an object with a "type" such as "Polygon"')
    if item["type"] == "Feature":
        own = item["properties"] if isinstance(item.get("properties"), dict) else {}
        if item.get("geometry") is not None:
            lowered = {key.lower(): value for key, value in own.items()}
            yield from _geometries(item["geometry"], lowered, depth + 1)
    elif item["type"] in ("FeatureCollection", "GeometryCollection"):
        for member in _list(item.get("features", item.get("geometries")), "a collection's members"):
            yield from _geometries(member, properties, depth + 1)
    else:
        yield item, properties


def _list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"expected {what} as a list; got {shorten(str(value))}")
    return value


def _ring(positions: Any) -> FloatArray:
    for position in _list(positions, "a ring"):
        is_pair = isinstance(position, list) and len(position) >= 2
        if not is_pair or not all(
            type(at) in (int, float) and abs(at) < _FARTHEST for at in position[:2]
        ):
            raise InputError(f"expected a position as two numbers; got {shorten(str(position))}")
    if len(positions) < 3:
        raise InputError(f"expected a ring of at least three positions; got {len(positions)}")
    return np.array([position[:2] for position in positions], float)


def _figure(properties: Properties, keys: tuple[str, ...]) -> float | None:
    """Return the first of some properties that is a number, in metres if it names a unit."""
    for key in keys:
        if written := _LENGTH.fullmatch(str(properties.get(key)).strip().lower()):
            return float(written[1].replace(",", ".")) * (1 if written[2] in "m" else 0.3048)
    return None


def _heights(properties: Properties) -> tuple[float, float] | None:
    top = _figure(properties, _HEIGHT_KEYS) or STOREY_M * (_figure(properties, _STOREY_KEYS) or 0)
    foot = _figure(properties, _FOOT_KEYS) or 0
    return (foot, top) if top > foot else None


def _polygons(geometry: Any) -> list[Any]:
    """Return a geometry's polygons, each as its rings. A line that returns to its start is one."""
    kind = geometry["type"]
    coordinates = geometry.get("coordinates")
    if kind == "Polygon":
        return [coordinates]
    if kind == "MultiPolygon":
        return _list(coordinates, "a MultiPolygon's coordinates")
    if kind in ("Point", "MultiPoint"):
        return []
    if kind not in ("LineString", "MultiLineString"):
        raise InputError(f'expected a GeoJSON type such as "Polygon"; got {shorten(kind)!r}')
    lines = [coordinates] if kind == "LineString" else _list(coordinates, "lines")
    return [[line] for line in lines if len(_list(line, "a line")) > 3 and line[0] == line[-1]]


def _text(value: Any) -> str:
    return str(value) if isinstance(value, str | int) else ""


def _outline(rings: Any, properties: Properties) -> Outline:
    shell, *holes = (_ring(ring) for ring in rings)
    is_closed = bool((shell[0] == shell[-1]).all())
    return Outline(
        corners=shell[:-1] if is_closed else shell,
        layer=_text(properties.get("layer")),
        name=_text(properties.get("name")),
        holes=tuple(holes),
        heights_m=_heights(properties),
        is_closed=is_closed,
    )


def _system_named(content: Any) -> str:
    """Return the coordinate system that a file of the older standard names, or nothing."""
    try:
        named = content["crs"]["properties"]
        return str(named.get("name") or named["code"])
    except (LookupError, TypeError, AttributeError):
        return ""


def _located(outlines: list[Outline], system: str, notes: list[str]) -> Plan:
    """Return the plan, having worked out what its coordinates are."""
    if _WEB_MERCATOR.search(system):
        outlines = [
            replace(
                each,
                corners=from_web_mercator(each.corners),
                holes=tuple(map(from_web_mercator, each.holes)),
            )
            for each in outlines
        ]
        return Plan(tuple(outlines), is_geographic=True, notes=tuple(notes))

    farthest = np.abs(np.vstack([each.corners for each in outlines])).max(axis=0)
    are_small = all(np.ptp(each.corners[:, 1]) < _WIDEST_DEGREES for each in outlines)
    may_be_degrees = are_small and (not system or _GEOGRAPHIC.search(system))
    if may_be_degrees and (farthest <= (180, 90)).all():
        return Plan(tuple(outlines), is_geographic=True, notes=tuple(notes))
    if may_be_degrees and (farthest <= (90, 180)).all():
        raise InputError(f"a latitude of {farthest[1]:g} does not exist; the longitude comes first")
    named = f" ({shorten(system)})" if system else ""
    notes.append(f"its coordinates{named} are not degrees, and are taken as metres unless asked")
    return Plan(tuple(outlines), unit_m=1.0, notes=tuple(notes))


def read_geojson(text: str) -> Plan:
    try:
        content = json.loads(text)  # It takes NaN, which tables leave in properties.
    except json.JSONDecodeError as error:
        raise InputError(f"this is not JSON: line {error.lineno}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("this JSON is nested too deep, or has a huge number") from None
    outlines = []
    other_count = 0
    for geometry, properties in _geometries(content, {}):
        polygons = [rings for rings in _polygons(geometry) if _list(rings, "a polygon's rings")]
        outlines += [_outline(rings, properties) for rings in polygons]
        other_count += not polygons
    if not outlines:
        got = "only points, or lines that are not closed" if other_count else "no geometry"
        raise InputError(f"expected a Polygon or a MultiPolygon; got {got}")
    notes = [f"points and open lines are left out ({other_count:,})"] if other_count else []
    return _located(outlines, _system_named(content), notes)

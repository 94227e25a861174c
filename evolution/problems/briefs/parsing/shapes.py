"""Reading zones, each of which is a box, a polygon with heights, or a closed mesh."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np

from evolution.errors import InputError
from evolution.geometry.meshes import check_closed
from evolution.geometry.polygons import crossing_sides
from evolution.problems.briefs.parsing.entries import Entry, listed
from evolution.problems.briefs.zones import Box, Mesh, Prism, Shape, Zone

MAX_ZONES = 200  # Of all roles together.
MAX_POLYGON_CORNERS = 1_000  # Of all polygons together.
ZONE_KEYS = ("name", "box", "polygon", "heights", "mesh")
FARTHEST = 1e9

_ONLY_IN_FILES = (
    "; a file's name works only in a brief that is itself opened as a file by the command"
    " line or the library, so import the {} on the Brief page"
)


def _rows(entry: Entry, width: int, what: str) -> list[list[float]] | None:
    """Read a list whose items are each `width` coordinates."""
    if not isinstance(entry.value, list) or not entry.value:
        entry.expected(f"a list of {what}")
        return None
    rows = []
    for item in entry.items():
        row = item.numbers(width, -FARTHEST, FARTHEST, what)
        if row is None:
            return None
        rows.append(row)
    return rows


def read_box(zone: Entry) -> Box | None:
    entry = zone["box"]
    if not isinstance(entry.value, list) or len(entry.value) != 2:
        entry.expected("two opposite corners, [[x, y, z], [x, y, z]]")
        return None
    corners = _rows(entry, 3, "[x, y, z]")
    if corners is None:
        return None
    x, y, z = (sorted(ends) for ends in zip(*corners, strict=True))
    return Box((x[0], y[0], z[0]), (x[1], y[1], z[1]))


def read_polygon(entry: Entry) -> tuple[tuple[float, float], ...] | None:
    """Read the corners of an outline that does not cross itself."""
    if isinstance(entry.value, str):
        entry.expected("the corners themselves, as [[x, y], ...]", _ONLY_IN_FILES.format("outline"))
        return None
    if isinstance(entry.value, list) and len(entry.value) > MAX_POLYGON_CORNERS:
        entry.refuse(f"expected at most {MAX_POLYGON_CORNERS:,} corners; got {len(entry.value):,}")
        return None
    points = _rows(entry, 2, "[x, y]")
    if points is None:
        return None

    # Many programs repeat a point, or end an outline with its first.
    following = [*points[1:], points[0]]
    corners = [(x, y) for (x, y), after in zip(points, following, strict=True) if [x, y] != after]
    if len(corners) < 3:
        entry.expected("at least three different corners")
        return None
    if crossing := crossing_sides(np.array(corners)):
        one, other = (f"[{corners[side][0]:g}, {corners[side][1]:g}]" for side in crossing)
        entry.refuse(
            "expected an outline that does not cross or touch itself;"
            f" the side that starts at {one} meets the side that starts at {other}"
        )
        return None
    return tuple(corners)


def _read_prism(zone: Entry) -> Prism | None:
    corners = read_polygon(zone["polygon"])
    heights = zone["heights"].numbers(2, -FARTHEST, FARTHEST, "two heights, [low, high]")
    return Prism(corners, min(heights), max(heights)) if corners and heights else None


def _read_triangles(entry: Entry, vertex_count: int) -> list[list[float]] | None:
    triangles = _rows(entry, 3, "[a, b, c], three places in vertices")
    for item in entry.items() if triangles else []:
        if not all(type(place) is int and 0 <= place < vertex_count for place in item.value):
            item.expected(f"three whole numbers from 0 to {vertex_count - 1}")
            return None
    return triangles


def _read_mesh(zone: Entry) -> Mesh | None:
    entry = zone["mesh"]
    if isinstance(entry.value, str):
        entry.expected(
            "the mesh itself, as { vertices = [...], triangles = [...] }",
            _ONLY_IN_FILES.format("mesh"),
        )
        return None
    if not entry.is_table(("vertices", "triangles")):
        return None
    vertices = _rows(entry["vertices"], 3, "[x, y, z]")
    triangles = vertices and _read_triangles(entry["triangles"], len(vertices))
    if not triangles:
        return None
    try:
        check_closed(np.array(vertices), np.array(triangles))
    except InputError as error:
        entry.refuse(str(error))
        return None
    return Mesh(np.array(vertices), np.array(triangles, np.int64))


def read_zone(entry: Entry) -> Zone | None:
    """Read the name and the shape from a zone's table."""
    readers: dict[str, Callable[[Entry], Shape | None]] = {
        "box": read_box,
        "polygon": _read_prism,
        "mesh": _read_mesh,
    }
    name = entry["name"].name()
    given = [key for key in readers if entry[key].is_given]
    if len(given) != 1:
        got = listed(given, "and") if given else "none"
        entry.refuse(f"expected one shape: {listed(readers)}; got {got}")
        return None
    if entry["heights"].is_given and given != ["polygon"]:
        entry["heights"].refuse(f"goes only with a polygon; got a {given[0]}")
    shape = readers[given[0]](entry)
    return Zone(name, shape) if shape else None


def _corner_count(table: Any) -> int:
    polygon = table.get("polygon") if isinstance(table, dict) else None
    return len(polygon) if isinstance(polygon, list) else 0


def zone_tables(
    brief: Entry, roles: dict[str, Sequence[str]], top_keys: Collection[str]
) -> dict[str, list[Entry]]:
    """Return the tables of each role, such as `keep`. `roles` has each one's own further keys.

    If there are too many zones or corners, none is returned.
    """
    tables: dict[str, list[Entry]] = {role: [] for role in roles}
    zones = 0
    corners = 0
    for role, own_keys in roles.items():
        entry = brief[role]
        if entry.is_given and not isinstance(entry.value, list):
            entry.expected(f"a list of tables, each under [[{role}]] with two brackets")
            continue
        zones += len(entry.items())
        corners += sum(_corner_count(item.value) for item in entry.items())
        if zones > MAX_ZONES:
            entry.refuse(f"expected at most {MAX_ZONES} zones in all; got {zones:,} or more")
            return {role: [] for role in roles}
        if corners > MAX_POLYGON_CORNERS:
            entry.refuse(
                f"expected at most {MAX_POLYGON_CORNERS:,} corners in all polygons together;"
                f" got {corners:,} or more"
            )
            return {role: [] for role in roles}
        keys = (*ZONE_KEYS, *own_keys)
        tables[role] = [item for item in entry.items() if item.is_table(keys, top_keys)]
    return tables

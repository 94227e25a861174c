"""Putting a mesh from a file into a brief's coordinates: its unit, with Z up."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.errors import InputError
from evolution.files.meshes.base import UNITS_MM, MeshFile, Up
from evolution.geometry.meshes import points_inside
from evolution.problems.briefs.grid import Grid, Vector
from evolution.problems.briefs.zones import TOLERANCE


class PlacedMesh(NamedTuple):
    vertices: FloatArray  # (vertices, 3)
    triangles: Int64Array  # (triangles, 3)
    notes: tuple[str, ...]  # For its user: how it was taken, and what was changed.


def cells_inside(vertices: FloatArray, triangles: Int64Array, grid: Grid) -> BoolArray:
    """Return which cells have their centre in a placed mesh, of the grid's shape."""
    xs, ys, zs = (
        (np.arange(count) + 0.5) * side for count, side in zip(grid.shape, grid.cell, strict=True)
    )
    return points_inside(vertices, triangles, xs, ys, zs, TOLERANCE * min(grid.cell))


def _upright(vertices: FloatArray, up: Up) -> FloatArray:
    return vertices[:, [0, 2, 1]] * [1, -1, 1] if up == "y" else vertices


def _fits(bounds: FloatArray, grid: Grid) -> bool:
    """Whether a box, of shape (2, 3), stops short of the centres of the cells around the site."""
    half_cell = np.array(grid.cell) / 2
    return bool((bounds[0] > -half_cell).all() and (bounds[1] < grid.size + half_cell).all())


def _touches(bounds: FloatArray, grid: Grid) -> bool:
    slack = np.array(grid.cell) / 1000
    return bool((bounds[1] >= -slack).all() and (bounds[0] <= grid.size + slack).all())


def _sensible_unit(bounds: FloatArray, grid: Grid) -> str:
    """Return the brief's unit or millimetres, for a mesh whose file states none.

    A mesh that fits the site in the brief's unit would span at most a tenth of it in millimetres.
    For any other, the unit is that which brings its size nearer to the site's.
    """
    if _fits(bounds, grid):
        return grid.unit
    in_mm = bounds / UNITS_MM[grid.unit]
    share = np.ptp(bounds, axis=0).max() / grid.size.max()
    is_nearer_in_mm = share**2 > UNITS_MM[grid.unit]
    is_lost = not _touches(bounds, grid) and (np.ptp(in_mm, axis=0) >= grid.cell).any()
    return "mm" if is_nearer_in_mm or (is_lost and _fits(in_mm, grid)) else grid.unit


def _span_text(bounds: FloatArray, unit: str, figures: int = 6) -> str:
    spans = zip("xyz", *bounds + 0.0, strict=True)
    texts = (f"{axis} {low:.{figures}g} to {high:.{figures}g}" for axis, low, high in spans)
    return f"{', '.join(texts)} {unit}"


def place_mesh(
    mesh: MeshFile,
    grid: Grid,
    unit: str | None = None,
    up: Up | None = None,
    *,
    may_overhang: bool = False,
) -> PlacedMesh:
    """Return a mesh in a brief's coordinates. `unit` and `up` overrule what its file says.

    Raise `InputError` if any of it lies outside the site or, with `may_overhang`, if all does.
    """
    up = up or mesh.up
    vertices = _upright(mesh.vertices, up)
    bounds = np.array([vertices.min(axis=0), vertices.max(axis=0)])
    reason = "as asked" if unit else "as its file says" if mesh.unit else "as its file has no unit"
    unit = unit or mesh.unit or _sensible_unit(bounds, grid)
    scale = UNITS_MM[unit] / UNITS_MM[grid.unit]
    taken = f"taken in {unit}, {reason}, and with {up.upper()} up"
    span = _span_text(bounds * scale, grid.unit)
    if not (_touches if may_overhang else _fits)(bounds * scale, grid):
        site = _span_text(np.array([np.zeros(3), grid.size]), grid.unit)
        raise InputError(
            f"the mesh lies outside the site: {taken}, it spans {span}, and the site {site}"
        )
    return PlacedMesh(vertices * scale, mesh.triangles, (f"the mesh is {taken}; it spans {span}",))


def place_neighbour(
    mesh: MeshFile, grid: Grid, origin: Vector, unit: str | None = None, up: Up | None = None
) -> PlacedMesh:
    """Return a neighbouring building in a brief's coordinates. It may lie outside the site.

    It is taken to be in the site's own coordinates if it lies nearer to `origin` than to zero.
    """
    up = up or mesh.up
    reason = "as asked" if unit else "as its file says" if mesh.unit else "as its file has no unit"
    unit = unit or mesh.unit or grid.unit
    vertices = _upright(mesh.vertices, up) * UNITS_MM[unit] / UNITS_MM[grid.unit]
    taken = f"taken in {unit}, {reason}, and with {up.upper()} up"
    middle = vertices.mean(axis=0) - grid.size / 2
    if np.linalg.norm(middle - origin) < np.linalg.norm(middle):
        vertices = vertices - origin
        taken += ", in the site's own coordinates"
    span = _span_text(np.array([vertices.min(axis=0), vertices.max(axis=0)]), grid.unit)
    return PlacedMesh(vertices, mesh.triangles, (f"the mesh is {taken}; it spans {span}",))


def place_building(
    mesh: MeshFile, grid: Grid, origin: Vector, unit: str | None, up: Up | None
) -> PlacedMesh:
    """Return a building's mesh from its grid's corner, which lies at `origin` in the site.

    It is taken in the site's own coordinates if it then fits the grid, and otherwise in the grid's.
    With no unit, it is in the first of the brief's, m and mm in which it fits and is no speck.
    """
    up = up or mesh.up
    vertices = _upright(mesh.vertices, up)
    bounds = np.array([vertices.min(axis=0), vertices.max(axis=0)])
    stated = unit or mesh.unit
    reason = "as asked" if unit else "as its file says" if stated else "as its file has no unit"
    frames = {"the site's own coordinates": np.array(origin), "the grid's coordinates": np.zeros(3)}
    for frame, corner in frames.items():
        for tried in [stated] if stated else [grid.unit, "m", "mm"]:
            scale = UNITS_MM[tried] / UNITS_MM[grid.unit]
            is_speck = (2 * scale * np.ptp(bounds, axis=0) < grid.cell).all()
            if _fits(bounds * scale - corner, grid) and (stated or not is_speck):
                note = (
                    f"the mesh is taken in {tried}, {reason}, with {up.upper()} up and in {frame};"
                    f" it spans {_span_text(bounds * scale, grid.unit, 10)}"
                )
                return PlacedMesh(vertices * scale - corner, mesh.triangles, (note,))
    try:
        return place_mesh(mesh, grid, unit, up)
    except InputError as error:
        if not any(origin):
            raise
        site = _span_text(np.array([origin, origin + grid.size]), grid.unit, 10)
        raise InputError(f"{error}, or in its own coordinates {site}") from None

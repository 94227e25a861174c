"""A mesh as a zone: made small enough to stand in a brief's text."""

import math
from collections.abc import Iterator

import numpy as np

from evolution.arrays import FloatArray, Int64Array
from evolution.errors import InputError
from evolution.files.meshes.base import MeshFile, Up
from evolution.files.meshes.placing import PlacedMesh, cells_inside, place_mesh, place_neighbour
from evolution.geometry.meshes import closed_mesh
from evolution.numerals import counted
from evolution.problems.briefs.grid import Grid, Vector

ZONE_CHARACTERS = 100_000  # By default, so that a brief has room for several.

_LEAST_CHARACTERS_A_TRIANGLE = len("[0, 1, 2], ")
_DIGITS = 7  # Of the site's size. Mesh files hold no more.
_FIRST_TOLERANCE = 1 / 256  # Of a cell.
_MOST_TRIANGLES_SIMPLIFIED = 60_000

_Mesh = tuple[FloatArray, Int64Array]


def inline_mesh(vertices: FloatArray, triangles: Int64Array) -> str:
    """Return a mesh as a TOML inline table, on one line."""
    points = ", ".join("[{:.15g}, {:.15g}, {:.15g}]".format(*each) for each in vertices + 0.0)
    return f"{{ vertices = [{points}], triangles = {triangles.tolist()} }}"


def _decimals(grid: Grid) -> int:
    return _DIGITS - math.ceil(math.log10(grid.size.max()))


def _simplified(mesh: _Mesh, tolerance: float) -> _Mesh | None:
    """Return a mesh with fewer triangles, or None if it is no manifold or would vanish."""
    from manifold3d import Manifold, Mesh64

    vertices, triangles = mesh
    solid = Manifold(Mesh64(np.array(vertices, order="C"), triangles.astype(np.uint64, order="C")))
    simpler = solid.simplify(tolerance).to_mesh64()
    if not len(simpler.tri_verts):
        return None
    return np.array(simpler.vert_properties[:, :3]), np.array(simpler.tri_verts, np.int64)


def _clustered(mesh: _Mesh, spacing: float) -> _Mesh:
    """Make one vertex of all those in each box of a lattice. A closed mesh stays closed."""
    vertices, triangles = mesh
    boxes = np.rint((vertices - vertices.min(axis=0)) / spacing)
    keys = boxes @ (boxes.max() + 1) ** np.arange(3)
    _, firsts, numbers = np.unique(keys, return_index=True, return_inverse=True)
    corners = numbers[triangles]
    return vertices[firsts], corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)]


def _ever_coarser(mesh: _Mesh, grid: Grid) -> Iterator[_Mesh]:
    """Yield a mesh as it is, and then with ever fewer triangles."""
    yield mesh
    tolerance = _FIRST_TOLERANCE * min(grid.cell)
    spacing = tolerance
    while len(mesh[1]) > _MOST_TRIANGLES_SIMPLIFIED:  # Clustering is cruder, but far quicker.
        mesh = _clustered(mesh, spacing)
        spacing *= 2
    while tolerance < grid.size.max() / 4 and len(mesh[1]):
        mesh = _simplified(mesh, tolerance) or _clustered(mesh, tolerance)
        yield mesh
        tolerance *= 1.4


def _fitting(mesh: _Mesh, grid: Grid, max_characters: int) -> _Mesh:
    for vertices, triangles in _ever_coarser(mesh, grid):
        if len(triangles) * _LEAST_CHARACTERS_A_TRIANGLE > max_characters:
            continue
        try:
            rounded = closed_mesh(vertices.round(_decimals(grid)), triangles)
        except InputError:  # It has shrunk to nothing, or a T-junction has come apart.
            continue
        if len(inline_mesh(*rounded)) <= max_characters:
            return rounded
    raise InputError(
        f"the mesh cannot be simplified to the {max_characters:,} characters that the brief has"
        " room for; export a simpler one"
    )


def mesh_for_zone(
    mesh: MeshFile,
    grid: Grid,
    max_characters: int = ZONE_CHARACTERS,
    unit: str | None = None,
    up: Up | None = None,
    origin: Vector | None = None,
) -> PlacedMesh:
    """Return a mesh in a brief's coordinates, whose `inline_mesh` has at most `max_characters`.

    It is rounded, and simplified if it must be; the notes say so, and how many cells that changes.
    `unit` and `up` overrule what its file says. One wholly outside the site raises `InputError`,
    unless it is a building's neighbour, for which the brief's `origin` is given.
    """
    if origin is None:
        vertices, triangles, notes = place_mesh(mesh, grid, unit, up, may_overhang=True)
    else:
        vertices, triangles, notes = place_neighbour(mesh, grid, origin, unit, up)
    fitting = _fitting((vertices, triangles), grid, max_characters)
    if len(fitting[1]) < len(triangles):
        change = f"simplified from {len(triangles):,} to {len(fitting[1]):,} triangles"
    elif (vertices.round(_decimals(grid)) != vertices).any():
        change = f"rounded to {10.0 ** -_decimals(grid):g} {grid.unit}"
    else:
        return PlacedMesh(*fitting, notes)
    before = cells_inside(vertices, triangles, grid)
    changed = int((before != cells_inside(*fitting, grid)).sum())
    effect = f"which changes {changed or 'none'} of its {counted(before.sum(), 'cell')}"
    return PlacedMesh(*fitting, (*notes, f"to fit in the brief it is {change}, {effect}"))

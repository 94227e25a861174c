"""A design made anywhere, as the solid cells of a brief's grid."""

from pathlib import PurePath

import numpy as np

from evolution.arrays import BoolArray
from evolution.errors import InputError, shorten
from evolution.files import meshes
from evolution.files.designs.cells import cells_from_json, cells_from_table
from evolution.files.designs.vox import cells_from_vox
from evolution.files.meshes.base import Up
from evolution.files.meshes.placing import cells_inside, place_building
from evolution.files.workbooks import Reading
from evolution.problems.briefs.grid import Grid, Vector

MAX_BYTES = meshes.MAX_BYTES

_TABLES = ("csv", "tsv", "txt", "xlsx", "ods", "xls", "")


def read_design(
    data: bytes,
    name: str,
    grid: Grid,
    unit: str | None = None,
    up: Up | None = None,
    origin: Vector | None = None,
) -> Reading[BoolArray]:
    """Return which cells a file fills, of the grid's shape.

    `unit` and `up` are for a mesh, and so is `origin`, which a building's brief has.
    """
    extension = PurePath(name).suffix.lower().removeprefix(".")
    if extension in meshes.EXTENSIONS:
        mesh = meshes.read_mesh(data, name)
        if origin is None:
            vertices, triangles, notes = meshes.place_mesh(mesh, grid, unit, up)
        else:
            vertices, triangles, notes = place_building(mesh, grid, origin, unit, up)
        solid = cells_inside(vertices, triangles, grid)
        if not solid.any():
            notes = (*notes, "the mesh holds the centre of no cell")
        return Reading(solid, notes)

    if extension == "vox" or data.startswith(b"VOX "):
        cells, notes = cells_from_vox(data, grid)
    elif extension == "json":
        cells, notes = cells_from_json(data, grid)
    elif extension in _TABLES:
        cells, notes = cells_from_table(data, grid)
    else:
        raise InputError(
            "a design should end in .csv, .xlsx, .ods, .vox, .json, .rules or"
            f" .{', .'.join(meshes.EXTENSIONS)}; got .{shorten(extension)}"
        )
    solid = np.zeros(grid.shape, bool)
    solid[tuple(cells.T)] = True
    if repeats := len(cells) - int(solid.sum()):
        notes = (*notes, f"cells given more than once count once: {repeats:,} repeated")
    if unit or up:
        notes = (*notes, "this file is in cells with Z up, so a unit or a way up has no effect")
    return Reading(solid, notes)

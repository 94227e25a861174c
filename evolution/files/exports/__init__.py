"""Designs in the formats that printers and CAD programs open."""

from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import NamedTuple, TypeVar

import numpy as np

from evolution.arrays import BoolArray
from evolution.errors import InputError
from evolution.files.exports import drawings, house_plans, ifc, meshes, rhino, structures, voxels
from evolution.files.exports.piece import Options, Piece, brief_of, piece_of
from evolution.files.pictures import picture
from evolution.files.sheets import sheet_header, sheet_lines
from evolution.problems.base import Problem
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.structures.model import StructureBrief
from evolution.search.designs import Design, form_of, problem_of, tile_of

Writer = Callable[[Design, Options], Iterator[bytes]]
_Kind = TypeVar("_Kind", StructureBrief, BuildingBrief)


class Format(NamedTuple):
    title: str
    media_type: str
    chunks: Writer  # It raises any `InputError` before its first chunk.
    is_solid: bool = False
    package: str | None = None  # One that it needs, which may not be installed.

    def how_to_add(self) -> str | None:
        """Return how to install the package that it needs, or None if nothing is missing."""
        if self.package is None or find_spec(self.package):
            return None
        return (
            f"this format needs {self.package}, which is not installed. In a checkout, run"
            f" .venv/bin/python -m pip install -c constraints.txt {self.package} (on Windows,"
            " .venv\\Scripts\\python); to install Formgarden with it, run"
            ' pip install ".[cad]" in its folder'
        )

    def write(self, design: Design, options: Options) -> bytes:
        """Return the whole file. For a form that may be large, use `chunks`."""
        return b"".join(self.chunks(design, options))


def _of_piece(write: Callable[[Piece], Iterator[bytes]]) -> Writer:
    return lambda design, options: write(piece_of(design, options))


def _of_brief(
    kind: type[_Kind], noun: str, write: Callable[[_Kind, BoolArray], Iterator[bytes]]
) -> Writer:
    def chunks(design: Design, _: Options) -> Iterator[bytes]:
        brief = brief_of(problem_of(design))
        if not isinstance(brief, kind):
            raise InputError(f"only a {noun} from a brief can be written in this format")
        return write(brief, brief.grid.solid_of(form_of(design)))

    return chunks


def _cell_table(design: Design, _: Options) -> Iterator[bytes]:
    brief = brief_of(problem_of(design))
    if not brief:
        raise InputError("only a structure or a building can be written as a table of cells")
    cells = np.argwhere(brief.grid.solid_of(form_of(design)))
    yield sheet_header(["x", "y", "z"]) + sheet_lines(cells.tolist())


def _plan_or(outline: Writer, plan: Writer) -> Writer:
    def chunks(design: Design, options: Options) -> Iterator[bytes]:
        return (plan if house_plans.is_plan(design, options) else outline)(design, options)

    return chunks


def _png(design: Design, _: Options) -> Iterator[bytes]:
    yield picture(tile_of(design))


def _rules(design: Design, _: Options) -> Iterator[bytes]:
    yield design.genome.encode()


FORMATS = {
    "stl": Format("STL, to print", "model/stl", _of_piece(meshes.stl), True),
    "3mf": Format("3MF, to print", "model/3mf", _of_piece(meshes.three_mf), True),
    "glb": Format("GLB, in colour", "model/gltf-binary", _of_piece(meshes.glb), True),
    "obj": Format("OBJ", "model/obj", _of_piece(meshes.obj), True),
    "vox": Format("MagicaVoxel", "application/octet-stream", _of_piece(voxels.vox)),
    "svg": Format(
        "SVG outline", "image/svg+xml", _plan_or(_of_piece(drawings.svg), house_plans.svg)
    ),
    "dxf": Format(
        "DXF outline", "image/vnd.dxf", _plan_or(_of_piece(drawings.dxf), house_plans.dxf)
    ),
    "png": Format("PNG picture", "image/png", _png),
    "rules": Format("Rules", "text/plain; charset=utf-8", _rules),
}
_CELL_TABLE = Format("CSV of cells", "text/csv; charset=utf-8", _cell_table)
STRUCTURE_FORMATS = {
    "inp": Format(
        "CalculiX or Abaqus, to check",
        "text/plain",
        _of_brief(StructureBrief, "structure", structures.inp),
    ),
    "csv": _CELL_TABLE,
}
BUILDING_FORMATS = {
    "3dm": Format(
        "Rhino",
        "model/vnd.3dm",
        _of_brief(BuildingBrief, "building", rhino.three_dm),
        package="rhino3dm",
    ),
    "ifc": Format(
        "IFC, with storeys",
        "application/x-step",
        _of_brief(BuildingBrief, "building", ifc.ifc),
        package="ifcopenshell",
    ),
    "csv": _CELL_TABLE,
}
ALL_FORMATS = FORMATS | STRUCTURE_FORMATS | BUILDING_FORMATS
MESH_FORMATS = tuple(extension for extension, each in FORMATS.items() if each.is_solid)
OUTLINE_FORMATS = ("svg", "dxf")
PIECE_FORMATS = (*MESH_FORMATS, "vox", *OUTLINE_FORMATS)  # Made of `piece_of`.


def formats_for(problem: Problem | None) -> dict[str, Format]:
    """Return the formats that a problem's designs can be written in."""
    brief = brief_of(problem)
    if isinstance(brief, BuildingBrief):
        return FORMATS | BUILDING_FORMATS
    return FORMATS | STRUCTURE_FORMATS if brief else FORMATS

"""Designs in the formats that printers and CAD programs open."""

from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import NamedTuple, TypeVar

import numpy as np

from evolution.arrays import BoolArray
from evolution.errors import InputError
from evolution.files.exports import (
    drawings,
    figures,
    house_plans,
    ifc,
    meshes,
    rhino,
    structures,
    voxels,
)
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
    write_cells: Writer
    is_solid: bool = False
    package: str | None = None  # One that it needs, which may not be installed.
    write_figure: figures.Writer | None = None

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

    def export(self, design: Design, options: Options) -> figures.Export:
        """Return a design's file, of its figure if that is what it has or what is asked for."""
        if self.write_figure and (figure := figures.figure_to_write(design, options)):
            return self.write_figure(figure, options)
        return figures.Export(self.write_cells(design, options))

    def chunks(self, design: Design, options: Options) -> Iterator[bytes]:
        """Return the file in chunks. Any `InputError` is raised before the first."""
        return self.export(design, options).chunks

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
        raise InputError("only a structure, a building or a figure can be written as cells")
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


def _mesh(
    title: str, media_type: str, write: Callable[[Piece], Iterator[bytes]], figure: figures.Writer
) -> Format:
    return Format(title, media_type, _of_piece(write), is_solid=True, write_figure=figure)


FORMATS = {
    "stl": _mesh("STL, to print", "model/stl", meshes.stl, figures.stl),
    "3mf": _mesh("3MF, to print", "model/3mf", meshes.three_mf, figures.three_mf),
    "glb": _mesh("GLB, in colour", "model/gltf-binary", meshes.glb, figures.glb),
    "obj": _mesh("OBJ", "model/obj", meshes.obj, figures.obj),
    "vox": Format(
        "MagicaVoxel", "application/octet-stream", _of_piece(voxels.vox), write_figure=figures.vox
    ),
    "svg": Format(
        "SVG outline",
        "image/svg+xml",
        _plan_or(_of_piece(drawings.svg), house_plans.svg),
        write_figure=figures.svg,
    ),
    "dxf": Format(
        "DXF outline",
        "image/vnd.dxf",
        _plan_or(_of_piece(drawings.dxf), house_plans.dxf),
        write_figure=figures.dxf,
    ),
    "png": Format("PNG picture", "image/png", _png),
    "rules": Format("Rules", "text/plain; charset=utf-8", _rules),
}
_CELL_TABLE = Format(
    "CSV of cells", "text/csv; charset=utf-8", _cell_table, write_figure=figures.csv
)
FIGURE_FORMATS = FORMATS | {
    "obj": FORMATS["obj"]._replace(title="OBJ, in colour"),
    "svg": FORMATS["svg"]._replace(title="SVG lines, to plot or cut"),
    "dxf": FORMATS["dxf"]._replace(title="DXF lines, to plot or cut"),
    "csv": _CELL_TABLE,
}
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
PRINT_FORMATS = ("stl", "3mf")
OUTLINE_FORMATS = ("svg", "dxf")
PIECE_FORMATS = (*MESH_FORMATS, "vox", *OUTLINE_FORMATS)  # Made of `piece_of`.


def formats_for(problem: Problem | None) -> dict[str, Format]:
    """Return the formats that a problem's designs can be written in."""
    brief = brief_of(problem)
    if isinstance(brief, BuildingBrief):
        return FORMATS | BUILDING_FORMATS
    return FORMATS | STRUCTURE_FORMATS if brief else FORMATS

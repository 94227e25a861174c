"""Designs in the formats that printers and CAD programs open."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from evolution.arrays import BoolArray
from evolution.errors import InputError
from evolution.files.exports import drawings, meshes, structures, voxels
from evolution.files.exports.piece import Options, Piece, brief_of, piece_of
from evolution.files.pictures import picture
from evolution.problems.briefs.structures.model import StructureBrief
from evolution.search.designs import Design, form_of, problem_of, tile_of

Writer = Callable[[Design, Options], Iterator[bytes]]


class Format(NamedTuple):
    title: str
    media_type: str
    chunks: Writer  # It raises any `InputError` before its first chunk.
    is_solid: bool = False

    def write(self, design: Design, options: Options) -> bytes:
        """Return the whole file. For a form that may be large, use `chunks`."""
        return b"".join(self.chunks(design, options))


def _of_piece(write: Callable[[Piece], Iterator[bytes]]) -> Writer:
    return lambda design, options: write(piece_of(design, options))


def _of_structure(write: Callable[[StructureBrief, BoolArray], Iterator[bytes]]) -> Writer:
    def chunks(design: Design, _: Options) -> Iterator[bytes]:
        brief = brief_of(problem_of(design))
        if not brief:
            raise InputError("only a structure from a brief can be written in this format")
        return write(brief, brief.grid.solid_of(form_of(design)))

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
    "svg": Format("SVG outline", "image/svg+xml", _of_piece(drawings.svg)),
    "dxf": Format("DXF outline", "image/vnd.dxf", _of_piece(drawings.dxf)),
    "png": Format("PNG picture", "image/png", _png),
    "rules": Format("Rules", "text/plain; charset=utf-8", _rules),
}
STRUCTURE_FORMATS = {
    "inp": Format("CalculiX or Abaqus, to check", "text/plain", _of_structure(structures.inp)),
    "csv": Format("CSV of cells", "text/csv; charset=utf-8", _of_structure(structures.cell_table)),
}
ALL_FORMATS = FORMATS | STRUCTURE_FORMATS
MESH_FORMATS = tuple(extension for extension, each in FORMATS.items() if each.is_solid)
OUTLINE_FORMATS = ("svg", "dxf")
PIECE_FORMATS = (*MESH_FORMATS, "vox", *OUTLINE_FORMATS)  # Made of `piece_of`.

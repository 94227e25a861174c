"""Designs in the formats that printers and CAD programs open."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from evolution.files.exports import drawings, meshes, voxels
from evolution.files.exports.piece import Options, Piece, piece_of
from evolution.files.pictures import picture
from evolution.search.designs import Design, tile_of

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
OUTLINE_FORMATS = ("svg", "dxf")
PIECE_FORMATS = ("stl", "3mf", "glb", "obj", "vox", *OUTLINE_FORMATS)  # Made of `piece_of`.

"""Designs in the formats that printers and CAD programs open."""

from collections.abc import Callable
from typing import NamedTuple

from evolution.files.exports import drawings, meshes, voxels
from evolution.files.exports.piece import Options, Piece, piece_of
from evolution.files.pictures import picture
from evolution.search.designs import Design, tile_of


class Format(NamedTuple):
    title: str
    media_type: str
    write: Callable[[Design, Options], bytes]
    is_solid: bool = False


def _of_piece(write: Callable[[Piece], bytes]) -> Callable[[Design, Options], bytes]:
    return lambda design, options: write(piece_of(design, options))


FORMATS = {
    "stl": Format("STL, to print", "model/stl", _of_piece(meshes.stl), True),
    "3mf": Format("3MF, to print", "model/3mf", _of_piece(meshes.three_mf), True),
    "glb": Format("GLB, in colour", "model/gltf-binary", _of_piece(meshes.glb), True),
    "obj": Format("OBJ", "model/obj", _of_piece(meshes.obj), True),
    "vox": Format("MagicaVoxel", "application/octet-stream", _of_piece(voxels.vox)),
    "svg": Format("SVG outline", "image/svg+xml", _of_piece(drawings.svg)),
    "dxf": Format("DXF outline", "image/vnd.dxf", _of_piece(drawings.dxf)),
    "png": Format("PNG picture", "image/png", lambda design, _: picture(tile_of(design))),
    "rules": Format("Rules", "text/plain; charset=utf-8", lambda design, _: design.genome.encode()),
}

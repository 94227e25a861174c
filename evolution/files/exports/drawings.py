"""Closed outlines in millimetres: of a flat form, or of a section through a solid one."""

from io import StringIO

import numpy as np

from evolution.arrays import FloatArray
from evolution.errors import InputError
from evolution.files.exports.piece import Piece
from evolution.geometry.form import extents
from evolution.geometry.solids import FUSING, RADII

# For a cut across each axis, seen from its positive end: what runs right and up the page.
_SEEN_AS = {"x": [[0, 0, -1], [0, 1, 0]], "y": [[1, 0, 0], [0, 0, -1]], "z": [[1, 0, 0], [0, 1, 0]]}
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2
_ANGLES = 2 * np.pi * np.arange(48) / 48
_CIRCLE = np.c_[np.cos(_ANGLES), np.sin(_ANGLES)]


def section_of(piece: Piece) -> tuple[str, int]:
    """By default a flat form itself, or a plan half-way up."""
    if piece.section:
        return piece.section[0], int(piece.section[2:])
    heights = np.unique(piece.form.cells[:, 1])
    return ("z", 0) if piece.is_flat else ("y", int(heights[(len(heights) - 1) // 2]))


def outlines(piece: Piece) -> list[FloatArray]:
    """Loops of points from the origin. Outer ones run anticlockwise, and holes clockwise."""
    from manifold3d import CrossSection

    (axis, at), form = section_of(piece), piece.form
    along, page = form.cells[:, "xyz".index(axis)], np.array(_SEEN_AS[axis]).T
    if not (along == at).any():
        raise InputError(f"no cell has {axis} = {at}; they lie from {along.min()} to {along.max()}")
    middles, sides = (each[along == at] for each in extents(form))
    shape = _CIRCLE * FUSING * RADII[form.lattice] if form.lattice in RADII else _SQUARE
    shapes = (middles @ page)[:, None] + shape * (sides @ abs(page))[:, None]
    # Rounded, two cells' ways of working out the side that they share give the same number.
    loops = CrossSection(list(shapes.round(7))).simplify(1e-7).to_polygons()
    lowest = np.concatenate(loops).min(axis=0)
    return [(loop - lowest) * (piece.millimetres @ abs(page)) for loop in loops]


def svg(piece: Piece) -> bytes:
    loops = outlines(piece)
    width, height = np.concatenate(loops).max(axis=0)
    path = "\n".join(
        "M" + " L".join(f"{x:.7g} {height - y:.7g}" for x, y in loop.tolist()) + " Z"
        for loop in loops
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.7g}mm" height="{height:.7g}mm" '
        f'viewBox="0 0 {width:.7g} {height:.7g}">\n'
        f'<path fill="#000" fill-rule="evenodd" d="{path}"/>\n</svg>\n'
    ).encode()


def dxf(piece: Piece) -> bytes:
    from ezdxf import units, zoom
    from ezdxf.filemanagement import new  # Here, because it takes long to import.

    drawing, written = new("R2000", units=units.MM), StringIO()
    for loop in outlines(piece):
        drawing.modelspace().add_lwpolyline(loop.tolist(), close=True)
    zoom.extents(drawing.modelspace(), factor=1.1)
    drawing.write(written)
    return written.getvalue().encode()

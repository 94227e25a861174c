"""Closed outlines: of a flat form, or of a section through a solid one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from io import StringIO
from typing import TYPE_CHECKING

import numpy as np

from evolution.arrays import FloatArray, IntArray
from evolution.errors import InputError
from evolution.files.exports.piece import Piece
from evolution.geometry.faces import FacedForm
from evolution.geometry.outlines import Outlines, outlines_of
from evolution.problems.briefs.buildings.model import BuildingBrief

if TYPE_CHECKING:
    from ezdxf.document import Drawing

# For a cut across each axis, seen from its positive end: what runs right and up the page.
_SEEN_AS = {"x": [[0, 0, -1], [0, 1, 0]], "y": [[1, 0, 0], [0, 0, -1]], "z": [[1, 0, 0], [0, 1, 0]]}
_FORM_AXES = {"x": "x", "y": "z", "z": "y"}  # For each of a brief's.
_POINTS_A_CHUNK = 10_000
_DXF_ENTITIES = "  2\nENTITIES\n"


def section_of(piece: Piece) -> tuple[str, int]:
    """Return where a piece is cut: by default a flat form itself, or a plan half-way up.

    Under a brief it is named in the brief's axes, where Z is up. A building's is its ground plan.
    """
    if piece.section:
        return piece.section[0], int(piece.section[2:])
    if isinstance(piece.brief, BuildingBrief):
        return "z", 0
    heights = np.unique(piece.form.cells[:, 1])
    half_way = int(heights[(len(heights) - 1) // 2])
    return ("z", 0) if piece.is_flat else ("z" if piece.brief else "y", half_way)


def _page(piece: Piece) -> IntArray:
    """Return the directions in the form that run right and up the page, as columns."""
    axis, _ = section_of(piece)
    return np.array(_SEEN_AS[_FORM_AXES[axis] if piece.brief else axis]).T


def _page_size(piece: Piece, loops: Outlines) -> FloatArray:
    """Return the width and height of a brief's site, or else of the outlines."""
    if not piece.brief:
        return np.asarray(loops.points.max(axis=0))
    site = np.array(piece.brief.grid.shape)[[0, 2, 1]] * piece.sides
    return np.asarray(site @ abs(_page(piece)))


def outlines(piece: Piece) -> Outlines:
    """Return the outlines of a piece's section, in the file's unit.

    They are measured from a grid's corner, or else from their lowest corner.
    """
    axis, at = section_of(piece)
    if isinstance(piece.form, FacedForm) and axis != "z":
        raise InputError(f"polygons have only their own outline, at z=0; got {axis}={at}")
    cells = piece.form.cells[:, [0, 2, 1]] * [1, -1, 1] if piece.brief else piece.form.cells
    along = cells[:, "xyz".index(axis)]
    if not (along == at).any():
        raise InputError(f"no cell has {axis} = {at}; they lie from {along.min()} to {along.max()}")
    page = _page(piece)
    points, lengths = outlines_of(replace(piece.form, cells=piece.form.cells[along == at]), page)
    origin = -0.5 if piece.brief else points.min(axis=0)
    return Outlines((points - origin) * (piece.sides @ abs(page)), lengths)


def loop_text(
    loops: Outlines, template: str, lead_in: Callable[[int], str], joint: str
) -> Iterator[bytes]:
    """Yield each point in `template`, after `joint` or, if it begins loop n, after `lead_in(n)`."""
    loop_begun = np.full(len(loops.points), -1)
    loop_begun[loops.lengths.cumsum() - loops.lengths] = np.arange(len(loops.lengths))
    for first in range(0, len(loops.points), _POINTS_A_CHUNK):
        chunk = slice(first, first + _POINTS_A_CHUNK)
        leads = (joint if loop < 0 else lead_in(loop) for loop in loop_begun[chunk].tolist())
        templates = template.join(leads) + template
        yield (templates % tuple(loops.points[chunk].ravel().tolist())).encode()


def svg(piece: Piece) -> Iterator[bytes]:
    loops = outlines(piece)
    width, height = _page_size(piece, loops)
    loops.points[:, 1] = height - loops.points[:, 1]
    mm = 1000 if piece.is_in_metres else 1
    description = "<desc>Coordinates are in metres.</desc>\n" if piece.is_in_metres else ""
    yield (
        '<svg xmlns="http://www.w3.org/2000/svg" '
        f'width="{mm * width:.7g}mm" height="{mm * height:.7g}mm" '
        f'viewBox="0 0 {width:.7g} {height:.7g}">\n{description}'
        '<path fill="#000" fill-rule="evenodd" d="'
    ).encode()
    yield from loop_text(loops, "%.7g %.7g", lambda loop: " Z\nM" if loop else "M", " L")
    yield b' Z"/>\n</svg>\n'


def dxf_with(
    drawing: "Drawing", loops: Outlines, style: Callable[[int], tuple[str, bool]]
) -> Iterator[bytes]:
    """Yield an empty drawing with polylines added. `style(n)` gives a layer, and if n is closed.

    ezdxf writes all but the polylines, for each of which it would keep kilobytes in memory.
    """
    owner = drawing.modelspace().layout_key
    first_handle = int(drawing.entitydb.next_handle(), 16)
    drawing.entitydb.handles.reset(f"{first_handle + len(loops.lengths):X}")
    empty = StringIO()
    drawing.write(empty)
    before, after = empty.getvalue().split(_DXF_ENTITIES)

    def polyline(loop: int) -> str:
        layer, is_closed = style(loop)
        return (
            f"  0\nLWPOLYLINE\n  5\n{first_handle + loop:X}\n330\n{owner}\n100\nAcDbEntity\n"
            f"  8\n{layer}\n100\nAcDbPolyline\n 90\n{loops.lengths[loop]}\n 70\n{is_closed:d}\n"
        )

    yield (before + _DXF_ENTITIES).encode()
    yield from loop_text(loops, " 10\n%r\n 20\n%r\n", polyline, "")
    yield after.encode()


def dxf(piece: Piece) -> Iterator[bytes]:
    """Yield a drawing of closed polylines."""
    from ezdxf import units, zoom
    from ezdxf.filemanagement import new  # Here, because it takes long to import.

    loops = outlines(piece)
    size = _page_size(piece, loops)
    middle = size / 2
    if piece.origin_m is not None:
        corner = (piece.origin_m[[0, 2, 1]] * [1, 1, -1]) @ _page(piece)
        loops.points[:] += corner
        middle += corner
    drawing = new("R2000", units=units.M if piece.is_in_metres else units.MM)
    zoom.center(drawing.modelspace(), tuple(middle), tuple(1.1 * size))
    yield from dxf_with(drawing, loops, lambda _: ("0", True))

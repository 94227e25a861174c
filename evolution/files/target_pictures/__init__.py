"""The shape that a picture shows, as a grid of cells.

A picture is decoded (`rasters`, `svg`, `conversion`), its ink is told from its paper (`ink`,
`lighting`, `paper`, `pieces`), and the ink is laid on the grid (`cells`).
"""

from threading import Lock
from typing import NamedTuple

from evolution.arrays import BoolArray
from evolution.files.target_pictures.formats import format_of

# Decoding can take half a gigabyte, so pictures that arrive together take turns.
_ONE_AT_A_TIME = Lock()


class Shape(NamedTuple):
    """Two readings of a picture, each of shape (rows from the top, columns)."""

    drawn: BoolArray
    filled: BoolArray  # With the inside of its outlines.


def is_picture(data: bytes) -> bool:
    return format_of(data) is not None


def shape_from_picture(data: bytes) -> Shape:
    """Return the cells of a picture's shape, or raise `InputError` if it shows none."""
    # SciPy is slow to import, and most commands read no picture.
    from evolution.files.target_pictures import cells, conversion, ink, pieces, rasters, svg

    kind = format_of(data)
    with _ONE_AT_A_TIME:
        if kind == "SVG":
            data = conversion.as_png(svg.plain_svg(data), kind)
        elif kind in ("HEIC", "AVIF"):
            data = conversion.as_png(data, kind)
        picture = rasters.decode(data)
        if max(picture.size) <= cells.MAX_PIXEL_ART_SIDE:
            drawn = cells.padded(ink.pixel_art_in(picture))
            return Shape(drawn, pieces.filled(drawn, gap_px=0))
        lines = ink.ink_in(picture)
        solid = pieces.filled(lines, gap_px=1.5 * max(lines.shape) / cells.SIDE)
        return Shape(cells.cells_of(lines), cells.cells_of(solid))

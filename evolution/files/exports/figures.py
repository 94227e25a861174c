"""Figures as files: lines to plot, surfaces in colour, solids to print, and cells."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from evolution.arrays import FloatArray, Int16Array
from evolution.errors import InputError
from evolution.files.exports import line_drawings, mesh_formats
from evolution.files.exports.piece import Options, check_figure_options
from evolution.files.exports.voxels import vox_of
from evolution.files.meshes.obj import OBJ_HEADER
from evolution.files.meshes.stl import STL_HEADER
from evolution.files.sheets import sheet_header
from evolution.geometry import figure_placing as placing
from evolution.geometry.figure import Figure
from evolution.geometry.figure_cells import EMPTY, painted_cells
from evolution.geometry.figure_solids import Parts, Solid, parts_of, solid_of
from evolution.geometry.figure_surfaces import Surface, surface_of
from evolution.geometry.marching_cubes import TooFineError
from evolution.geometry.strokes import Polylines, polylines_of
from evolution.search.designs import Design, figure_of

DEFAULT_SIZE_MM = 150
DEFAULT_THICKNESS_MM = 1
DEFAULT_VOXELS = 64
MAX_STROKES = 1_000_000
MAX_CELLS = 2_000_000

_Made = TypeVar("_Made")
_MOST_THICKENINGS = 4
_FINEST = 1 / 1000  # The least width in a mesh in colour, as a share of the figure's size.


class Export(NamedTuple):
    chunks: Iterator[bytes]
    notes: tuple[str, ...] = ()  # For its user: how large it is, and what was changed.


Writer = Callable[[Figure, Options], Export]


def is_written_as_figure(design: Design, options: Options) -> bool:
    """Whether a design's files hold a figure. One that has cells too needs an option for that."""
    is_wanted = design.lattice == "continuous" or options.asks_for_figure
    return is_wanted and figure_of(design) is not None


def figure_to_write(design: Design, options: Options) -> Figure | None:
    """Return a design's figure, checked against the options, or None if its cells are written."""
    figure = figure_of(design)
    if figure is None or not is_written_as_figure(design, options):
        return None
    check_figure_options(options, has_figure=True)
    placing.check_has_size(figure)
    return figure


def step_mm(figure: Figure, options: Options) -> float:
    """Return the millimetres in a plain step."""
    return options.cell_size or (options.size or DEFAULT_SIZE_MM) / placing.longest_side(figure)


def in_millimetres(figure: Figure, options: Options) -> Figure:
    """Return a figure at its size, from the lowest corner of its centre lines."""
    return placing.scaled(figure, step_mm(figure, options), figure.bounds()[0])


def on_the_bed(figure: Figure, options: Options) -> Figure:
    """Return a figure in millimetres with Z up, and lying down if it is flat."""
    return in_millimetres(placing.laid_flat(figure) or placing.with_z_up(figure), options)


def _size_text(sides: FloatArray) -> str:
    return " x ".join(f"{side:,.4g}" if side < 1000 else f"{side:,.0f}" for side in sides) + " mm"


def _palette(figure: Figure) -> FloatArray:
    from PIL import ImageColor

    return np.array([ImageColor.getrgb(colour) for colour in figure.palette], float)


def _drawing(write: Callable[[Sequence[Polylines], Sequence[str]], Iterator[bytes]]) -> Writer:
    def export(figure: Figure, options: Options) -> Export:
        strokes = len(figure.segments) + len(figure.corners)
        if strokes > MAX_STROKES:
            raise InputError(
                f"a drawing can have at most {MAX_STROKES:,} segments and sides of polygons; this"
                f" has {strokes:,}. Use fewer rewrites"
            )
        flat = placing.laid_flat(figure)
        sized = in_millimetres(flat or figure, options)
        note = f"the lines span {_size_text(sized.bounds()[1][:2])}."
        if flat is None:
            note += " The figure is not flat, so this is its front elevation, with nothing hidden."
        return Export(write(polylines_of(sized), figure.palette), (note,))

    return export


svg = _drawing(line_drawings.svg)
dxf = _drawing(line_drawings.dxf)


def _within_limits(figure: Figure, options: Options, make: Callable[[Parts], _Made]) -> _Made:
    """Make something of a solid's parts. A least thickness that was not given grows as needed."""
    placed = on_the_bed(figure, options)
    thickness = options.min_thickness or DEFAULT_THICKNESS_MM
    for _ in range(0 if options.min_thickness else _MOST_THICKENINGS):
        with suppress(TooFineError):
            return make(parts_of(placed, thickness))
        thickness *= 1.5
    return make(parts_of(placed, thickness))


def parts_to_print(figure: Figure, options: Options) -> Parts:
    return _within_limits(figure, options, lambda parts: parts)


def _solid(figure: Figure, options: Options) -> tuple[Solid, tuple[str, ...]]:
    parts, solid = _within_limits(figure, options, lambda parts: (parts, solid_of(parts)))
    solid.vertices[:] -= solid.vertices.min(axis=0)
    size = _size_text(solid.vertices.max(axis=0))
    notes = [f"it is {size}, and no branch or leaf is thinner than {parts.thickness:g} mm."]
    if parts.stalk_count:
        notes.append(f"leaves apart from their twigs were given stalks: {parts.stalk_count:,}.")
    if solid.pieces > 1:
        notes.append(f"this form is in {solid.pieces:,} separate pieces.")
    return solid, tuple(notes)


def stl(figure: Figure, options: Options) -> Export:
    solid, notes = _solid(figure, options)
    return Export(mesh_formats.stl(solid.vertices, solid.triangles, STL_HEADER), notes)


def three_mf(figure: Figure, options: Options) -> Export:
    solid, notes = _solid(figure, options)
    return Export(mesh_formats.three_mf(solid.vertices, solid.triangles, "millimeter"), notes)


def _surface(figure: Figure, options: Options, *, has_backs: bool) -> tuple[Surface, str]:
    """Return a figure's surface in millimetres with Y up, from its lowest corner, and a note."""
    sized = in_millimetres(figure, options)
    least_width = options.min_thickness or _FINEST * placing.longest_side(sized)
    surface = surface_of(sized, least_width / 2, has_backs=has_backs)
    if not len(surface.triangles):
        raise InputError("this figure has no segment and no polygon of three corners")
    surface.vertices[:] -= surface.vertices.min(axis=0)
    return surface, f"it is {_size_text(surface.vertices.max(axis=0)[[0, 2, 1]])}."


def glb(figure: Figure, options: Options) -> Export:
    surface, note = _surface(figure, options, has_backs=False)
    chunks = mesh_formats.glb(
        surface.vertices / 1000,
        surface.triangles,
        _palette(figure),
        surface.colours,
        normals=surface.normals,
        is_two_sided=True,
    )
    return Export(chunks, (note,))


def obj(figure: Figure, options: Options) -> Export:
    """Colours follow each vertex's coordinates, since materials would need a second file."""
    surface, note = _surface(figure, options, has_backs=True)
    coloured = np.c_[surface.vertices, _palette(figure)[surface.colours] / 255]
    chunks = chain(
        [f"{OBJ_HEADER}\no form\n".encode()],
        mesh_formats.text_lines(b"v %.6f %.6f %.6f %.3f %.3f %.3f\n", coloured),
        mesh_formats.text_lines(b"f %d %d %d\n", surface.triangles + 1),
    )
    return Export(chunks, (note,))


def _cells(figure: Figure, options: Options) -> tuple[Int16Array, str]:
    """Return the colour of each cell around an upright figure, with Z up, and a note."""
    upright = placing.with_z_up(figure)
    low, high = placing.standing_bounds(upright)
    longest = options.voxels or DEFAULT_VOXELS
    sides = np.ceil((high - low) / (high - low).max() * longest).clip(1, longest)
    placed, scale = placing.fitted(upright, sides)
    grid = painted_cells(placed, tuple(sides.astype(int)), np.ones(3))
    count = np.count_nonzero(grid != EMPTY)
    if count > MAX_CELLS:
        raise InputError(f"a figure can fill at most {MAX_CELLS:,} cells; this fills {count:,}")
    shape = " x ".join(map(str, grid.shape))
    return grid, f"it fills {count:,} of {shape} cells, upright, with {scale:.4g} to a step."


def vox(figure: Figure, options: Options) -> Export:
    grid, note = _cells(figure, options)
    is_filled = grid != EMPTY
    model = vox_of(np.argwhere(is_filled), np.array(grid.shape), _palette(figure), grid[is_filled])
    return Export(iter([model]), (note,))


def csv(figure: Figure, options: Options) -> Export:
    grid, note = _cells(figure, options)
    rows = mesh_formats.text_lines(b"%d,%d,%d\r\n", np.argwhere(grid != EMPTY))
    return Export(chain([sheet_header(["x", "y", "z"])], rows), (note,))

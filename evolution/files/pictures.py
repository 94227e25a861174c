"""A form as a PNG, drawn without a browser."""

from io import BytesIO
from math import cos, radians, sin, sqrt

import numpy as np
from PIL import Image, ImageColor, ImageDraw

from evolution.geometry.form import DEPTH, KIND, PERMEABLE, Form, extents
from evolution.geometry.lattices import LATTICES
from evolution.geometry.solids import RADII
from evolution.geometry.views import SKY, View
from evolution.kernels import Array

SIZE = (1200, 630)

# As in the front end's viewer.
_SEEN_FROM = 32, 17
_STAGE, _CLAY = (238, 236, 230), np.array([240, 207, 164])
_RAMP = np.array([[253, 231, 37], [94, 201, 98], [33, 145, 140], [59, 82, 139], [91, 42, 122]])
_FACE_LIGHT = (0.72, 1.0, 0.87)
_FACE = np.array([[1, 1, 1], [1, 1, -1], [1, -1, -1], [1, -1, 1]]) / 2
_FACES = np.array([np.roll(_FACE, axis, axis=1) for axis in range(3)])

_OVERSAMPLING = 2
_MARGIN = 0.86
_MOST_CELLS = 60_000  # The nearest are drawn; they hide most of the rest.
_BALL_RINGS = 7


def _view(form: Form, seen_from: tuple[float, float]) -> Array:
    """Rows: rightward, downward and toward the viewer."""
    if LATTICES[form.lattice].dimensions == 2:
        return np.diag([1.0, -1.0, 1.0])
    azimuth, elevation = map(radians, seen_from)
    right = np.array([cos(azimuth), 0, -sin(azimuth)])
    level = cos(elevation)
    toward = np.array([sin(azimuth) * level, sin(elevation), cos(azimuth) * level])
    return np.array([right, np.cross(right, toward), toward])


def _shade(colour: Array, light: float) -> tuple[int, ...]:
    return tuple(min(int(part * light), 255) for part in colour)


def _draw_cube(draw: ImageDraw.ImageDraw, point: Array, colour: Array, faces: Array) -> None:
    for offsets, light in zip(faces, _FACE_LIGHT, strict=True):
        corners = (point + offsets).ravel().tolist()
        draw.polygon(corners, _shade(colour, light), _shade(colour, 0.9 * light))


def _draw_ball(draw: ImageDraw.ImageDraw, point: Array, colour: Array, radius: float) -> None:
    rings, (x, y) = min(_BALL_RINGS, int(radius) + 1), point.tolist()
    for inward in (ring / rings for ring in range(rings)):
        centre = (x - 0.3 * inward * radius, y - 0.45 * inward * radius)
        draw.circle(centre, radius * (1 - inward), _shade(colour, 0.6 + 0.5 * sqrt(inward)))


def colours_of(form: Form) -> Array:
    """Cubes are clay, and balls show their branch depth. Permeable cells are blue."""
    depths = form.cells[:, DEPTH]
    stops = np.linspace(0, depths.max(initial=1), len(_RAMP))
    ramp = np.column_stack([np.interp(depths, stops, channel) for channel in _RAMP.T])
    is_permeable = form.cells[:, KIND, None] == PERMEABLE
    return np.where(is_permeable, ImageColor.getrgb(SKY), ramp if form.lattice in RADII else _CLAY)


def _colours_and_sizes(look: Form | View) -> tuple[Array, Array]:
    if not isinstance(look, View):
        return colours_of(look), np.ones(len(look.cells))
    colours = np.array([ImageColor.getrgb(swatch.colour) for swatch in look.swatches])
    return colours[look.paint], np.array([swatch.size for swatch in look.swatches])[look.paint]


def picture(look: Form | View) -> bytes:
    form, size = look.form if isinstance(look, View) else look, np.array(SIZE) * _OVERSAMPLING
    image = Image.new("RGB", tuple(size.tolist()), _STAGE)
    if len(form.cells):
        seen_from = look.seen_from if isinstance(look, View) else None
        view, draw = _view(form, seen_from or _SEEN_FROM), ImageDraw.Draw(image)
        (middles, sides), (colours, sizes) = extents(form), _colours_and_sizes(look)
        seen, reach = middles @ view.T, sides @ abs(view[:2].T) / 2
        low, high = (seen[:, :2] - reach).min(axis=0), (seen[:, :2] + reach).max(axis=0)
        scale = _MARGIN * (size / np.maximum(high - low + 1, 6)).min()
        points = (seen[:, :2] - (low + high) / 2) * scale + size / 2
        facing = _FACES * np.where(view[2] < 0, -1, 1)
        # By indices, so that cells of unequal size are in the right order too.
        for cell in (form.cells[:, :3] @ view[2]).argsort(kind="stable")[-_MOST_CELLS:]:
            if form.lattice in RADII:
                radius = RADII[form.lattice] * scale * sizes[cell]
                _draw_ball(draw, points[cell], colours[cell], radius)
            else:
                faces = facing * sides[cell] * sizes[cell] @ view[:2].T * scale
                _draw_cube(draw, points[cell], colours[cell], faces)
    written = BytesIO()
    image.reduce(_OVERSAMPLING).save(written, "PNG")
    return written.getvalue()

"""A form as a PNG, for where there is no browser to draw it: link previews."""

from io import BytesIO
from math import cos, radians, sin, sqrt

import numpy as np
from PIL import Image, ImageDraw

from evolution.geometry.form import DEPTH, Form
from evolution.geometry.lattices import LATTICES
from evolution.kernels import Array

SIZE = (1200, 630)

# As in the front end's viewer.
_AZIMUTH, _ELEVATION = radians(32), radians(17)
_STAGE, _CLAY = (238, 236, 230), np.array([240, 207, 164])
_RAMP = np.array([[253, 231, 37], [94, 201, 98], [33, 145, 140], [59, 82, 139], [91, 42, 122]])
_RADII = {"isospatial": sqrt(0.5), "hex": 0.5}
_FACE_LIGHT = (0.72, 1.0, 0.87)

_OVERSAMPLING = 2
_MARGIN = 0.86
_MOST_CELLS = 60_000  # The nearest are drawn; they hide most of the rest.
_BALL_RINGS = 7


def _view(form: Form) -> Array:
    """Rows: rightward, downward and toward the viewer."""
    if LATTICES[form.lattice].dimensions == 2:
        return np.diag([1.0, -1.0, 1.0])
    right = np.array([cos(_AZIMUTH), 0, -sin(_AZIMUTH)])
    level = cos(_ELEVATION)
    toward = np.array([sin(_AZIMUTH) * level, sin(_ELEVATION), cos(_AZIMUTH) * level])
    return np.array([right, np.cross(right, toward), toward])


def _centres(form: Form) -> Array:
    centres = form.cells[:, :3].astype(float)
    return (
        centres @ [[1, 0, 0], [0.5, sqrt(0.75), 0], [0, 0, 1]] if form.lattice == "hex" else centres
    )


def _shade(colour: Array, light: float) -> tuple[int, ...]:
    return tuple(min(int(part * light), 255) for part in colour)


def _draw_cubes(draw: ImageDraw.ImageDraw, points: Array, axes: Array) -> None:
    """`axes` holds the picture's offset for one cell along x, y and z."""
    faces = []
    for axis, light in enumerate(_FACE_LIGHT):
        across, along = axes[(axis + 1) % 3], axes[(axis + 2) % 3]
        corners = [
            axes[axis] + u * across + v * along for u, v in ((1, 1), (1, -1), (-1, -1), (-1, 1))
        ]
        faces.append((np.array(corners) / 2, _shade(_CLAY, light), _shade(_CLAY, 0.9 * light)))
    for point in points:
        for offsets, fill, joint in faces:
            draw.polygon((point + offsets).ravel().tolist(), fill, joint)


def _draw_balls(draw: ImageDraw.ImageDraw, points: Array, depths: Array, radius: float) -> None:
    stops = np.linspace(0, max(depths.max(), 1), len(_RAMP))
    colours = np.column_stack([np.interp(depths, stops, channel) for channel in _RAMP.T])
    rings = np.linspace(0, 1, min(_BALL_RINGS, int(radius) + 1), endpoint=False).tolist()
    for (x, y), colour in zip(points.tolist(), colours, strict=True):
        for inward in rings:
            centre = (x - 0.3 * inward * radius, y - 0.45 * inward * radius)
            draw.circle(centre, radius * (1 - inward), _shade(colour, 0.6 + 0.5 * sqrt(inward)))


def picture(form: Form) -> bytes:
    size = np.array(SIZE) * _OVERSAMPLING
    image = Image.new("RGB", tuple(size.tolist()), _STAGE)
    if len(form.cells):
        view = _view(form)
        seen = _centres(form) @ view.T
        low, high = seen[:, :2].min(axis=0), seen[:, :2].max(axis=0)
        scale = _MARGIN * (size / np.maximum(high - low + 2, 6)).min()
        order = seen[:, 2].argsort(kind="stable")[-_MOST_CELLS:]
        points = (seen[order, :2] - (low + high) / 2) * scale + size / 2
        if form.lattice in _RADII:
            radius = _RADII[form.lattice] * scale
            _draw_balls(ImageDraw.Draw(image), points, form.cells[order, DEPTH], radius)
        else:
            _draw_cubes(ImageDraw.Draw(image), points, view[:2].T * scale)
    written = BytesIO()
    image.reduce(_OVERSAMPLING).save(written, "PNG")
    return written.getvalue()

"""A form as a PNG, drawn without a browser."""

from io import BytesIO
from math import cos, radians, sin
from typing import TYPE_CHECKING

import numpy as np

from evolution.arrays import FloatArray
from evolution.files.figure_pictures import figure_pixels
from evolution.files.raycast import cast
from evolution.geometry.faces import FacedForm
from evolution.geometry.figure import DrawnForm, Figure
from evolution.geometry.figure_style import face_on_view
from evolution.geometry.form import DEPTH, KIND, PERMEABLE, Form, extents
from evolution.geometry.lattices import LATTICES
from evolution.geometry.solids import RADII
from evolution.geometry.views import SKY, View

if TYPE_CHECKING:
    from PIL import Image

SIZE, THUMBNAIL_SIZE = (1200, 630), (96, 96)

# As in the front end's viewer.
_SEEN_FROM = 32, 17
_STAGE, _CLAY = (238, 236, 230), np.array([240, 207, 164])
_RAMP = np.array([[253, 231, 37], [94, 201, 98], [33, 145, 140], [59, 82, 139], [91, 42, 122]])

_OVERSAMPLING = 2
_MARGIN = 0.86
_JOINT_LIGHT = 0.8


def _view(seen_from: tuple[float, float]) -> FloatArray:
    """Rows: rightward, downward and toward the viewer."""
    azimuth, elevation = map(radians, seen_from)
    right = np.array([cos(azimuth), 0, -sin(azimuth)])
    level = cos(elevation)
    toward = np.array([sin(azimuth) * level, sin(elevation), cos(azimuth) * level])
    return np.array([right, np.cross(right, toward), toward])


def colours_of(form: Form) -> FloatArray:
    """Cubes are clay, and balls show their branch depth. Permeable cells are blue."""
    from PIL import ImageColor

    depths = form.cells[:, DEPTH]
    stops = np.linspace(0, depths.max(initial=1), len(_RAMP))
    ramp = np.column_stack([np.interp(depths, stops, channel) for channel in _RAMP.T])
    is_permeable = form.cells[:, KIND, None] == PERMEABLE
    return np.where(is_permeable, ImageColor.getrgb(SKY), ramp if form.lattice in RADII else _CLAY)


def _colours_and_sizes(subject: Form | View) -> tuple[FloatArray, FloatArray]:
    from PIL import ImageColor

    if not isinstance(subject, View):
        return colours_of(subject), np.ones(len(subject.cells))
    colours = np.array([ImageColor.getrgb(swatch.colour) for swatch in subject.swatches])
    return colours[subject.paint], np.array([swatch.size for swatch in subject.swatches])[
        subject.paint
    ]


def _drawn_faces(
    faces: list[FloatArray], colours: FloatArray, size: tuple[int, int], margin: float
) -> "Image.Image":
    from PIL import Image, ImageDraw

    fine = np.array(size) * _OVERSAMPLING
    corners = np.concatenate(faces)
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    scale = margin * (fine / np.ptp(corners, axis=0)).min()
    image = Image.new("RGBA", tuple(fine.tolist()))
    pen = ImageDraw.Draw(image)
    for face, colour in zip(faces, colours, strict=True):
        pixels = fine / 2 + (face - middle) * [scale, -scale]
        fill, joint = (tuple(map(int, light * colour)) for light in (1, _JOINT_LIGHT))
        pen.polygon(pixels.ravel().tolist(), fill, joint)
    return image.reduce(_OVERSAMPLING)


def _drawn_figure(figure: Figure, size: tuple[int, int], margin: float) -> "Image.Image":
    from PIL import Image

    view = _view(face_on_view(figure) or _SEEN_FROM)
    fine = (size[0] * _OVERSAMPLING, size[1] * _OVERSAMPLING)
    return Image.fromarray(figure_pixels(figure, view, fine, margin)).reduce(_OVERSAMPLING)


def _drawn(subject: Form | View, size: tuple[int, int], margin: float) -> "Image.Image":
    """On a clear background."""
    from PIL import Image

    form = subject.form if isinstance(subject, View) else subject
    seen_from = subject.seen_from if isinstance(subject, View) else None
    if isinstance(subject, DrawnForm):
        return _drawn_figure(subject.figure, size, margin)
    if isinstance(form, FacedForm) and len(form.cells):
        return _drawn_faces(form.shown_faces(), _colours_and_sizes(subject)[0], size, margin)
    fine = np.array(size) * _OVERSAMPLING
    pixels = np.zeros((*fine[::-1], 4), np.uint8)
    if len(form.cells):
        is_plan = LATTICES[form.lattice].dimensions == 2
        view = _view((0, 0) if is_plan else seen_from or _SEEN_FROM)
        middles, sides = extents(form)
        colours, sizes = _colours_and_sizes(subject)
        seen = middles @ view.T
        reach = sides @ abs(view[:2].T) / 2
        low = (seen[:, :2] - reach).min(axis=0)
        high = (seen[:, :2] + reach).max(axis=0)
        scale = margin * (fine / np.maximum(high - low + 1, 6)).min()
        centres = seen * scale + [*(fine - (low + high) * scale) / 2, 0]
        halves = sides * (sizes * scale * RADII.get(form.lattice, 0.5))[:, None]
        cast(pixels, view, centres, halves, colours, form.lattice in RADII)
    return Image.fromarray(pixels).reduce(_OVERSAMPLING)


def _png(image: "Image.Image", effort: int) -> bytes:
    written = BytesIO()
    image.save(written, "PNG", compress_level=effort)
    return written.getvalue()


def picture(subject: Form | View) -> bytes:
    from PIL import Image

    drawn = _drawn(subject, SIZE, _MARGIN)
    stage = Image.new("RGB", SIZE, _STAGE)
    stage.paste(drawn, mask=drawn)
    return _png(stage, effort=6)


def thumbnail(subject: Form | View, size: tuple[int, int] = THUMBNAIL_SIZE) -> bytes:
    return _png(_drawn(subject, size, margin=0.96), effort=1)

"""What the eye notices in a form, as numbers. Sizes and ratios are logarithms."""

from math import log
from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray
from evolution.geometry.faces import FacedForm
from evolution.geometry.figure import END, NO_SEGMENT, RADIUS, START, DrawnForm, Figure
from evolution.geometry.form import DEPTH, KIND, SPACE, Form, X, Y, Z, extents
from evolution.geometry.lattices import LATTICES


class Feature(NamedTuple):
    """A number that describes a form, with words for forms that have less of it, and more."""

    name: str
    less: str
    more: str


FEATURES = (
    Feature("size", "forms with fewer parts", "forms with more parts"),
    Feature("height", "lower forms", "taller forms"),
    Feature("width", "narrower forms", "wider forms"),
    Feature("thickness", "thinner forms", "thicker forms"),
    Feature("length", "smaller forms", "larger forms"),
    Feature("slenderness", "squat forms", "slender, upright forms"),
    Feature("elongation", "rounded forms", "elongated forms"),
    Feature("flatness", "forms with depth", "flat forms"),
    Feature("density", "sparse forms", "dense forms"),
    Feature("fullness", "open outlines", "full outlines"),
    Feature("top_heaviness", "bottom-heavy forms", "top-heavy forms"),
    Feature("flare", "forms that taper upward", "forms that widen upward"),
    Feature("symmetry", "asymmetric forms", "symmetric forms"),
    Feature("lopsidedness", "balanced forms", "lopsided forms"),
    Feature("hollowness", "forms with a solid core", "hollow forms"),
    Feature("branching", "forms that branch little", "forms that branch again and again"),
    Feature("tips", "forms with few loose ends", "forms with many tips"),
    Feature("uprightness", "level lines", "upright lines"),
    Feature("clumping", "thin strands", "solid clumps"),
    Feature("stoutness", "fine stems", "stout stems"),
    Feature("curliness", "straight stems", "curling stems"),
    Feature("leafiness", "bare stems", "leafy forms"),
    Feature("flowers", "forms with few flowers", "flowering forms"),
)

_BLOCKS = 12  # Along each side of the bounding box.
_PIXELS = 14  # Along the longest side, when a form is seen from the front or the side.
_SIDE_WEIGHT = 0.5  # Tiles show a form mostly from the front.
# An outline is kept as its lowest spatial frequencies, across and up, as in a JPEG file.
_MOST_WAVES = 6
_WAVES = np.add.outer(*[np.arange(_MOST_WAVES + 1)] * 2)
_IS_KEPT = _WAVES <= _MOST_WAVES
_FREQUENCIES = np.pi * _WAVES[:, :1].clip(1e-6)
_AMPLITUDES = np.where(_WAVES[:, :1], np.sqrt(2), 1) / _FREQUENCIES
MAP_SIZE = 2 * int(_IS_KEPT.sum())

_MOST_POINTS = 2_500  # A larger figure is sampled.
_POINTS_ALONG_STEMS = 600
_LEAF_COLOURS = 2  # Those of the palette that come before the flowers'.
_HAIR = 0.02  # The least side of a figure's box, as a share of its longest.


class Appearance(NamedTuple):
    features: FloatArray  # (FEATURES,), with 0 for those that its kind of form does not have.
    outline_map: FloatArray  # (MAP_SIZE,): what it covers of a tile, from the front and the side.


class _Cloud(NamedTuple):
    """A form as weighted points."""

    points: FloatArray  # (3, points), from the low corner of its box.
    weights: FloatArray  # (points,), which sum to 1.
    sides: FloatArray  # (3,): of its box, all above 0.
    grain: float  # The size of its smallest detail.


def _cloud(points: FloatArray, weights: FloatArray, margins: FloatArray, grain: float) -> _Cloud:
    """Return points of shape (3, points) in a box that leaves `margins` around each."""
    low = (points - margins).min(axis=1, keepdims=True)
    sides = (points + margins).max(axis=1) - low[:, 0]
    return _Cloud(points - low, weights / weights.sum(), sides, grain)


def _cloud_of_cells(form: Form) -> _Cloud:
    middles, sides = (np.ascontiguousarray(each.T) for each in extents(form))
    return _cloud(middles, sides.prod(axis=0), sides / 2, float(sides.min()))


def _cloud_of_faces(form: FacedForm) -> _Cloud:
    corners = np.concatenate(form.shown_faces()).T
    points = np.vstack([corners, np.zeros(corners.shape[1])])
    grain = _HAIR * float(np.ptp(corners, axis=1).max())
    return _cloud(points, np.ones(points.shape[1]), np.array(grain / 2), grain)


def _cloud_of_figure(figure: Figure) -> _Cloud:
    """Return the ends of the segments, points along them by their length, and the corners."""
    segments = figure.segments[:: len(figure.segments) // _MOST_POINTS + 1]
    parts = [segments[:, END], figure.corners[:: len(figure.corners) // _MOST_POINTS + 1]]
    if len(segments):
        steps = segments[:, END] - segments[:, START]
        travelled = np.concatenate([[0], np.sqrt(np.einsum("ij,ij->i", steps, steps)).cumsum()])
        stops = np.linspace(0, travelled[-1], _POINTS_ALONG_STEMS)
        places = np.interp(stops, travelled, np.arange(len(travelled)))
        rows = np.minimum(places.astype(int), len(segments) - 1)
        parts.append(segments[rows, START] + (places - rows)[:, None] * steps[rows])
    points = np.ascontiguousarray(np.concatenate(parts).T)
    grain = _HAIR * float(np.ptp(points, axis=1).max()) or 1.0
    return _cloud(points, np.ones(points.shape[1]), np.array(grain / 2), grain)


def _proportions(cloud: _Cloud, is_planar: bool) -> dict[str, float]:
    """Return the features of a form's box and of its moments."""
    points, weights, sides, grain = cloud
    centre = points @ weights
    offsets = points - centre[:, None]
    covariance = (offsets * weights) @ offsets.T + np.eye(3) * grain**2 / 12
    thin, middle, long = np.log(np.linalg.eigvalsh(covariance)) / 2
    width = sides[X] if is_planar else max(sides[X], sides[Z])
    balance = centre / sides - 0.5

    from_the_axis = offsets[X] ** 2 + offsets[Z] ** 2 + grain**2
    rise = points[Y] / sides[Y]
    above, below = (
        from_the_axis @ (each * weights) / (each @ weights) for each in (rise, 1 - rise)
    )
    from_the_middle = np.square(points / sides[:, None] - 0.5).sum(axis=0)
    return {
        "height": log(sides[Y]),
        "width": log(width),
        "thickness": 0 if is_planar else log(min(sides[X], sides[Z])),
        "length": log(max(width, sides[Y])),
        "slenderness": log(sides[Y] / width),
        "elongation": long - middle,
        "flatness": 0 if is_planar else middle - thin,
        "top_heaviness": balance[Y],
        "flare": log(above / below),
        "lopsidedness": np.hypot(balance[X], balance[Z]),
        "hollowness": np.sqrt(from_the_middle) @ weights,
    }


def _mass_in_blocks(cloud: _Cloud, counts: tuple[int, ...]) -> FloatArray:
    """Return the share of a form's mass in each block, when its box is cut into so many."""
    blocks = (cloud.points * (counts / cloud.sides)[:, None]).astype(np.intp)
    numbers = np.ravel_multi_index(tuple(blocks), counts, mode="clip")
    return np.bincount(numbers, cloud.weights, np.prod(counts)).reshape(counts).astype(float)


def _outline(cloud: _Cloud) -> dict[str, float]:
    """Return the features of a coarse drawing of a form."""
    counts = np.clip(np.rint(cloud.sides / cloud.grain), 1, _BLOCKS).astype(int).tolist()
    mass = _mass_in_blocks(cloud, tuple(counts))
    filled = mass > 0
    views = [filled.any(axis) for axis in (X, Y, Z)]
    areas = cloud.sides.prod() / cloud.sides
    mirrored = [np.minimum(mass, np.flip(mass, axis)).sum() for axis in (X, Z) if counts[axis] > 2]
    return {
        "density": log(filled.mean()),
        "fullness": log(areas @ [view.mean() for view in views] / areas.sum()),
        "symmetry": max(mirrored, default=1),
    }


def _waves_over(count: int, share: float) -> FloatArray:
    """Return each cosine's integral over `count` pixels that span the middle share of a tile."""
    edges = np.arange(count + 1) * (share / count) + (1 - share) / 2
    integrals = np.sin(_FREQUENCIES * edges) * _AMPLITUDES
    return np.asarray(integrals[:, 1:] - integrals[:, :-1])


def _outline_map(cloud: _Cloud) -> FloatArray:
    """Return the cosine transforms of a form's front and side views, each fitted to a square."""
    pixel = max(cloud.sides.max() / _PIXELS, cloud.grain)
    counts = np.rint(cloud.sides / pixel).clip(1).astype(int).tolist()
    filled = _mass_in_blocks(cloud, tuple(counts)) > 0
    maps = []
    for axis, view in ((X, filled.any(Z)), (Z, filled.any(X).T)):
        side = max(cloud.sides[axis], cloud.sides[Y])
        across = _waves_over(counts[axis], cloud.sides[axis] / side)
        up = _waves_over(counts[Y], cloud.sides[Y] / side)
        maps.append((across @ view @ up.T)[_IS_KEPT])
    return np.concatenate([maps[0], _SIDE_WEIGHT * maps[1]])


def _texture_of_cells(form: Form, cloud: _Cloud) -> dict[str, float]:
    """Return the features of how cells touch each other."""
    cells = form.cells
    axes = LATTICES[form.lattice].axes
    scales = np.array([1 << 42, 1 << 21, 1])
    keys = np.sort(cells[:, :3] @ scales)
    wanted = keys + (axes @ scales)[:, None]
    found = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
    touches = keys[found] == wanted
    contacts = touches.sum(axis=0) + np.bincount(found[touches], minlength=len(keys))
    by_axis = touches.sum(axis=1)
    texture = {
        "size": log(len(cells)),
        "branching": log(1 + cells[:, DEPTH].mean()),
        "tips": np.sqrt((contacts <= 1).mean()),
        "uprightness": by_axis @ abs(axes[:, Y]) / max(by_axis.sum(), 1),
        "clumping": log(1 + contacts.mean()),
    }
    if form.cuts is None:
        texture["density"] = log(len(cells) / cloud.sides.prod())
    return texture


def _texture_of_figure(figure: Figure, cloud: _Cloud) -> dict[str, float]:
    """Return the features of a figure's stems, leaves and flowers."""
    stems = len(figure.segments)
    polygons = len(figure.polygon_colours)
    petals = int((figure.polygon_colours >= _LEAF_COLOURS).sum())
    texture = {
        "size": log(stems + polygons),
        "leafiness": log(1 + polygons - petals),
        "flowers": log(1 + petals),
    }
    if not stems:
        return texture
    steps = figure.segments[:, END] - figure.segments[:, START]
    lengths = np.sqrt(np.einsum("ij,ij->i", steps, steps)) + 1e-9 * cloud.grain
    headings = steps / lengths[:, None]
    has_parent = figure.parents != NO_SEGMENT
    straightness = np.einsum("ij,ij->i", headings, headings[figure.parents])
    radius = abs(figure.segments[:, RADIUS]) @ lengths / lengths.sum()
    return texture | {
        "branching": log(1 + figure.depths.mean()),
        "tips": log(stems - np.count_nonzero(np.bincount(figure.parents[has_parent])) + 1),
        "uprightness": steps[:, Y].sum() / lengths.sum(),
        "stoutness": log(radius / cloud.sides.max() + 1e-4),
        "curliness": np.sqrt(max((1 - straightness) @ has_parent / stems, 0)),
    }


def _built(form: Form) -> Form:
    """Return a form without the space that it encloses, unless that is all there is."""
    is_built = form.cells[:, KIND] != SPACE
    if is_built.all() or not is_built.any():
        return form
    return Form(form.lattice, form.cells[is_built], form.cuts)


def appearance_of(form: Form) -> Appearance:
    """Return the features of a form of cells or of a figure. It must not be empty."""
    if isinstance(form, DrawnForm) and not len(form.cells):
        cloud = _cloud_of_figure(form.figure)
        texture = _texture_of_figure(form.figure, cloud)
    elif isinstance(form, FacedForm):
        cloud = _cloud_of_faces(form)
        texture = {"size": log(len(form.cells))}
    else:
        form = _built(form)
        cloud = _cloud_of_cells(form)
        texture = _texture_of_cells(form, cloud)
    is_planar = form.lattice in LATTICES and LATTICES[form.lattice].dimensions == 2
    values = _proportions(cloud, is_planar) | _outline(cloud) | texture
    features = np.array([values.get(feature.name, 0) for feature in FEATURES], float)
    return Appearance(np.nan_to_num(features, posinf=0, neginf=0), _outline_map(cloud))

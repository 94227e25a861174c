"""A figure as a surface to look at: a closed tube for each branch, and a sheet for each leaf."""

from typing import NamedTuple

import numpy as np

from evolution.arrays import FloatArray, Int32Array, Int64Array
from evolution.errors import InputError
from evolution.geometry import limbs
from evolution.geometry.figure import Figure

MAX_SEGMENTS = 250_000
MAX_CORNERS = 1_000_000

# Up to so many segments: the sides of a tube, and whether its ends are rounded.
_DETAIL = ((2_000, 12, True), (20_000, 8, True), (MAX_SEGMENTS, 5, False))


class Surface(NamedTuple):
    vertices: FloatArray  # (vertices, 3), as are the normals.
    normals: FloatArray
    colours: Int32Array  # (vertices,): indices into the figure's palette.
    triangles: Int64Array  # (triangles, 3): anticlockwise seen from the front.


def _branches(figure: Figure, least_radius: float) -> Surface:
    count = len(figure.segments)
    _, sides, is_rounded = next(detail for detail in _DETAIL if count <= detail[0])
    rods = limbs.rods_of(figure).thickened(least_radius)
    vertices, normals = limbs.capsules(rods, sides, is_rounded=is_rounded)
    each = vertices.shape[1]
    triangles = limbs.capsule_triangles(each, sides) + each * np.arange(count)[:, None, None]
    return Surface(
        vertices.reshape(-1, 3),
        normals.reshape(-1, 3),
        figure.colours.repeat(each),
        triangles.reshape(-1, 3),
    )


def _leaves(figure: Figure) -> Surface:
    owners = limbs.corner_owners(figure)
    normals = limbs.polygon_normals(figure)[owners]
    colours = figure.polygon_colours[owners]
    return Surface(figure.corners, normals, colours, limbs.leaf_triangles(figure))


def check_surface(figure: Figure) -> None:
    """Raise `InputError` if a figure is too large for `surface_of`."""
    if len(figure.segments) > MAX_SEGMENTS or len(figure.corners) > MAX_CORNERS:
        raise InputError(
            f"a mesh in colour can have at most {MAX_SEGMENTS:,} segments and {MAX_CORNERS:,}"
            f" corners of polygons; this has {len(figure.segments):,} and {len(figure.corners):,}."
            " Use fewer rewrites"
        )


def surface_of(figure: Figure, least_radius: float, *, has_backs: bool) -> Surface:
    """Return a figure's surface. With `has_backs`, each leaf is there twice, facing both ways."""
    check_surface(figure)
    leaves = _leaves(figure)
    parts = [_branches(figure, least_radius), leaves]
    if has_backs:
        parts.append(leaves._replace(normals=-leaves.normals, triangles=leaves.triangles[:, ::-1]))
    firsts = np.cumsum([0] + [len(part.vertices) for part in parts[:-1]])
    parts = [
        part._replace(triangles=part.triangles + first)
        for part, first in zip(parts, firsts, strict=True)
    ]
    return Surface(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))

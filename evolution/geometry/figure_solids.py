"""A figure as a closed solid: the union of its rods and its thickened leaves.

A few parts are united exactly. That is slow for many, so those are sampled as a distance field.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from evolution.arrays import FloatArray, Int64Array, IntArray
from evolution.errors import InputError
from evolution.geometry import limbs
from evolution.geometry.distance_fields import estimate_visits, field_of
from evolution.geometry.figure import END, START, Figure
from evolution.geometry.limbs import Rods
from evolution.geometry.marching_cubes import BLOCK, TooFineError, surface_of_field
from evolution.geometry.strokes import point_numbers

MAX_MOVES = 300_000  # Segments and corners, before straight runs and repeats are merged.
MAX_VISITS = 2_000_000  # As `estimate_visits` counts them.
MAX_SLENDERNESS = 5_000  # The figure's size over its least thickness.

_MOST_EXACT_PARTS = 600
_MOST_EXACT_CROSSINGS = 1_000
# In samples, of which two make the least thickness. The margin is for facets, which cut in.
_SAMPLED_ROD_RADIUS = 1.3
_SAMPLED_LEAF_RADIUS = 1.05
_THIN_SIDES = 6
_THICK_SIDES = 12
_SLACK = 0.01  # How far tidying may move the surface, as a share of the least thickness.
_VERTEX_GAP = 4e-6  # As a share of the solid's size. Single precision steps by up to 1.2e-7.
_CUBE = np.array(list(product((-1.0, 1.0), repeat=3)))


class Parts(NamedTuple):
    """What a figure's solid is made of."""

    rods: Rods
    figure: Figure  # For its polygons.
    thickness: float
    stalk_count: int  # Of the rods that were added to join leaves to their twigs.
    is_exact: bool


class Solid(NamedTuple):
    vertices: FloatArray  # (vertices, 3), all apart even in single precision.
    triangles: Int64Array  # (triangles, 3): anticlockwise seen from outside.
    pieces: int


def _plates(figure: Figure, thickness: float) -> tuple[list[FloatArray], FloatArray]:
    """Return each flat, convex polygon and the triangles of any other, with their normals."""
    owners = limbs.corner_owners(figure)
    normals = limbs.polygon_normals(figure)
    from_first = figure.corners - figure.corners[figure.polygon_starts[owners]]
    is_raised = abs((from_first * normals[owners]).sum(axis=1)) > thickness / 2
    is_whole = limbs.convex_polygons(figure, normals)
    is_whole[owners[is_raised]] = False
    is_whole[np.diff(figure.polygon_starts) < 3] = True
    triangles = limbs.leaf_triangles(figure)
    cut = figure.corners[triangles[~is_whole[owners[triangles[:, 0]]]]]
    cut_normals = limbs.unit_vectors(np.cross(cut[:, 1] - cut[:, 0], cut[:, 2] - cut[:, 0]))
    polygons = figure.polygons()
    whole = [polygons[index] for index in np.flatnonzero(is_whole)]
    return [*whole, *cut], np.concatenate([normals[is_whole], cut_normals])


def _count_crossings(rods: Rods) -> int:
    """Count the pairs of rods that pass through each other, well away from their ends."""
    one, other = map(rods.take, np.triu_indices(len(rods.starts), 1))
    apart = other.starts - one.starts
    across = np.cross(one.ends - one.starts, other.ends - other.starts)
    squared = (across**2).sum(axis=1).clip(min=1e-300)
    reach = one.start_radii + other.start_radii
    crosses = abs((apart * across).sum(axis=1)) < reach * np.sqrt(squared)
    for rod, partner in ((one, other), (other, one)):
        length = np.linalg.norm(rod.ends - rod.starts, axis=1)
        share = (np.cross(apart, partner.ends - partner.starts) * across).sum(axis=1) / squared
        crosses &= (share * length > 2 * reach) & ((1 - share) * length > 2 * reach)
    return int(crosses.sum())


def _in_samples(parts: Parts) -> tuple[Rods, FloatArray]:
    """Return the rods and the leaves' triangles on the grid of the distance field."""
    spacing = parts.thickness / 2
    rods = Rods(*(column / spacing for column in parts.rods)).thickened(_SAMPLED_ROD_RADIUS)
    triangles = parts.figure.corners[limbs.leaf_triangles(parts.figure)] / spacing
    origin = parts.figure.bounds()[0] / spacing - rods.start_radii.max(initial=0) - 4 * BLOCK
    return rods._replace(starts=rods.starts - origin, ends=rods.ends - origin), triangles - origin


def parts_of(figure: Figure, thickness: float) -> Parts:
    """Return the parts of a figure's solid, or raise `InputError` if it is past a limit."""
    low, high = figure.bounds()
    thinnest = (high - low).max() / MAX_SLENDERNESS
    if thickness < thinnest * (1 - 1e-9):
        raise TooFineError(
            f"the least thickness must be 1/{MAX_SLENDERNESS:,} of the size or more, which is"
            f" {thinnest:.4g} mm; got {thickness:g}"
        )
    if (moves := len(figure.segments) + len(figure.corners)) > MAX_MOVES:
        raise InputError(
            f"a solid can be made of at most {MAX_MOVES:,} segments and corners of polygons; this"
            f" has {moves:,}. Use fewer rewrites"
        )
    rods = limbs.merged_rods(limbs.rods_of(figure).thickened(thickness / 2), figure.parents)
    _, stalks = limbs.stalks_of(figure)
    stalks = stalks.take(np.linalg.norm(stalks.ends - stalks.starts, axis=1) > thickness / 4)
    rods = rods.joined(stalks.thickened(thickness / 2))
    is_exact = (
        len(rods.starts) + len(figure.corners) / 2 <= _MOST_EXACT_PARTS
        and _count_crossings(rods) <= _MOST_EXACT_CROSSINGS
    )
    parts = Parts(rods, figure, thickness, len(stalks.starts), is_exact)
    visits = 0 if is_exact else estimate_visits(*_in_samples(parts), _SAMPLED_LEAF_RADIUS)
    if visits > MAX_VISITS:
        raise TooFineError(
            f"this solid's branches and leaves are {visits / MAX_VISITS:,.2f} times as much as can"
            " be joined at this size and least thickness. Make it smaller or thicker, or use fewer"
            " rewrites"
        )
    return parts


def _point_clouds(parts: Parts, random: np.random.Generator) -> list[FloatArray]:
    """Return points for each part, whose convex hull is at least as thick as is asked.

    Each is enlarged by a slightly different share, so that no two have a face in one plane.
    """
    clouds: list[FloatArray] = []
    is_thick = parts.rods.start_radii > parts.thickness
    for chosen, sides in ((is_thick, _THICK_SIDES), (~is_thick, _THIN_SIDES)):
        rods = parts.rods.take(chosen)
        growth = (1 + _SLACK * random.uniform(2, 4, len(rods.starts))) / np.cos(np.pi / sides)
        rods = Rods(rods.starts, rods.ends, growth * rods.start_radii, growth * rods.end_radii)
        clouds.extend(limbs.capsules(rods, sides, is_rounded=True)[0])
    plates, normals = _plates(parts.figure, parts.thickness)
    halves = parts.thickness / 2 * (1 + _SLACK * random.uniform(2, 4, len(plates)))
    cubes = halves[:, None, None] * (_CUBE @ limbs.frames_along(normals))
    for corners, cube in zip(plates, cubes, strict=True):
        clouds.append((corners[:, None] + cube).reshape(-1, 3))
    return clouds


def _union(bodies: list[Any]) -> Any:
    from manifold3d import Manifold, OpType

    return Manifold.batch_boolean(bodies, OpType.Add)


def _components(count: int, links: IntArray) -> IntArray:
    """Number the connected groups of `count` things, given pairs of shape (links, 2)."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(links), bool), tuple(links.T)), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def _mesh_of(body: Any) -> tuple[FloatArray, Int64Array]:
    mesh = body.to_mesh64()
    return np.array(mesh.vert_properties), np.array(mesh.tri_verts, np.int64)


def _outer_shells(
    vertices: FloatArray, triangles: Int64Array, thickness: float
) -> tuple[list[Int64Array], bool]:
    """Return the triangles of each shell that faces outward, and whether there was a cavity."""
    links = np.concatenate([triangles[:, :2], triangles[:, 1:]])
    shells = _components(len(vertices), links)[triangles[:, 0]]
    first, second, third = vertices[triangles.T]
    volumes = np.bincount(shells, (first * np.cross(second, third)).sum(axis=1)) / 6
    by_shell = np.split(triangles[shells.argsort(kind="stable")], np.bincount(shells).cumsum()[:-1])
    least = thickness**3 / 10  # Every part holds more, so what is smaller comes of rounding.
    outer = [by_shell[shell] for shell in np.flatnonzero(volumes > least)]
    return outer, bool((volumes < -least).any())


def _compacted(vertices: FloatArray, triangles: Int64Array) -> tuple[FloatArray, Int64Array]:
    is_used = np.zeros(len(vertices), bool)
    is_used[triangles] = True
    return vertices[is_used], (is_used.cumsum() - 1)[triangles]


def _spread_vertices(
    vertices: FloatArray, triangles: Int64Array, random: np.random.Generator
) -> None:
    """Nudge vertices until none would meet, and no triangle collapse, in single precision.

    STL has no indices, so readers join triangles by their coordinates.
    """
    from scipy.spatial import KDTree

    gap = _VERTEX_GAP * np.ptp(vertices, axis=0).max()
    while True:
        close = KDTree(vertices, balanced_tree=False).query_pairs(gap, output_type="ndarray")
        edges = vertices[triangles] - vertices[np.roll(triangles, 1, axis=1)]
        doubled_areas = np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1)
        is_collapsed = doubled_areas < gap / 16 * np.linalg.norm(edges, axis=2).max(axis=1)
        moved = np.union1d(close[:, 1], triangles[is_collapsed])
        if not len(moved):
            return
        vertices[moved] += random.normal(0, gap, (len(moved), 3))


def solid_of(parts: Parts) -> Solid:
    """Return the union of the parts, with any cavity filled."""
    from manifold3d import Manifold, Mesh64

    random = np.random.default_rng(0)
    if parts.is_exact:
        body = _union([Manifold.hull_points(cloud) for cloud in _point_clouds(parts, random)])
        vertices, triangles = _mesh_of(body.as_original().simplify(_SLACK * parts.thickness))
    else:
        vertices, triangles = surface_of_field(*field_of(*_in_samples(parts), _SAMPLED_LEAF_RADIUS))
        vertices *= parts.thickness / 2
    shells, had_cavity = _outer_shells(vertices, triangles, parts.thickness)
    if had_cavity and len(shells) > 1:  # A piece may have lain loose in the cavity.
        meshes = (_compacted(vertices, shell) for shell in shells)
        filled = [Manifold(Mesh64(points, faces.astype(np.uint64))) for points, faces in meshes]
        vertices, triangles = _mesh_of(_union(filled))
        shells, _ = _outer_shells(vertices, triangles, parts.thickness)
    vertices, triangles = _compacted(vertices, np.concatenate(shells))
    if parts.is_exact:  # Marching cubes keep their vertices apart.
        _spread_vertices(vertices, triangles, random)
    return Solid(vertices, triangles, len(shells))


def most_pieces(figure: Figure) -> int:
    """Count the parts of a figure that share no end, corner or stalk, without making its solid.

    The solid has fewer pieces if some of them touch elsewhere.
    """
    count = len(figure.segments)
    points = np.concatenate([figure.segments[:, START], figure.segments[:, END], figure.corners])
    starts, ends, corners = np.split(point_numbers(points), [count, 2 * count])
    leaves, _ = limbs.stalks_of(figure)
    twigs = figure.polygon_parents[leaves]
    links = np.concatenate(
        [
            np.c_[starts, ends],
            np.c_[corners, corners[limbs.next_corners(figure)]],
            np.c_[corners[figure.polygon_starts[leaves]], ends[twigs]],
        ]
    )
    return int(_components(int(links.max()) + 1, links).max()) + 1

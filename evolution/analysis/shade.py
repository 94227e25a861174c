"""Which of the sun's rays pass through the inside of a box, a prism, a mesh or a grid's cells.

A ray that only touches a surface is not stopped, so a window in a wall has the sun in front of it.
Each function takes `points` (points, 3) and `directions` (suns, 3), and clears the entries of
`is_open` (points, suns) for the rays that it stops.
"""

import math

import numpy as np

from evolution.arrays import BoolArray, FloatArray, Int32Array, Int64Array
from evolution.kernels import helper, inlined, kernel

_TOUCH = 1e-7  # A ray that goes no deeper into a solid, in the points' unit, only touches it.
_LEVEL = 1e-12  # A direction with less than this along an axis does not move along it.


@inlined
def _span(
    point: FloatArray, direction: FloatArray, low: FloatArray, high: FloatArray
) -> tuple[float, float]:
    """Return how far along a ray it enters and leaves a box. It misses unless the first is less."""
    enters = 0.0
    leaves = math.inf
    for axis in range(3):
        before = low[axis] + _TOUCH - point[axis]
        beyond = high[axis] - _TOUCH - point[axis]
        if abs(direction[axis]) > _LEVEL:
            enters = max(enters, min(before / direction[axis], beyond / direction[axis]))
            leaves = min(leaves, max(before / direction[axis], beyond / direction[axis]))
        elif not before < 0 < beyond:
            leaves = -1.0
    return enters, leaves


@kernel
def shade_by_box(
    points: FloatArray, directions: FloatArray, box: FloatArray, is_open: BoolArray
) -> None:
    """`box` has shape (2, 3): its lowest and its highest corner."""
    for point in range(len(points)):
        for sun in range(len(directions)):
            enters, leaves = _span(points[point], directions[sun], box[0], box[1])
            is_open[point, sun] &= not enters < leaves


@helper
def _is_well_inside(polygon: FloatArray, x: float, y: float) -> bool:
    """Whether a point is inside a polygon, and not on its outline."""
    is_inside = False
    for corner in range(len(polygon)):
        start_x, start_y = polygon[corner - 1, 0] - x, polygon[corner - 1, 1] - y
        end_x, end_y = polygon[corner, 0] - x, polygon[corner, 1] - y
        area = start_x * end_y - start_y * end_x
        is_between = start_x * end_x + start_y * end_y <= 0
        if is_between and abs(area) <= _TOUCH * math.hypot(end_x - start_x, end_y - start_y):
            return False
        if (start_y > 0) != (end_y > 0) and (area > 0) == (end_y > start_y):
            is_inside = not is_inside
    return is_inside


@helper
def _next_crossing(
    polygon: FloatArray, point: FloatArray, direction: FloatArray, after: float, until: float
) -> float:
    """Return how far along a ray it next meets a polygon's outline in plan, or `until`."""
    for corner in range(len(polygon)):
        start_x, start_y = polygon[corner - 1, 0] - point[0], polygon[corner - 1, 1] - point[1]
        along_x = polygon[corner, 0] - polygon[corner - 1, 0]
        along_y = polygon[corner, 1] - polygon[corner - 1, 1]
        across = direction[0] * along_y - direction[1] * along_x
        if abs(across) > _LEVEL:
            distance = (start_x * along_y - start_y * along_x) / across
            share = (start_x * direction[1] - start_y * direction[0]) / across
            if -1e-9 <= share <= 1 + 1e-9 and distance > after + _TOUCH:
                until = min(until, distance)
    return until


@kernel
def shade_by_prism(
    points: FloatArray,
    directions: FloatArray,
    polygon: FloatArray,
    box: FloatArray,
    is_open: BoolArray,
) -> None:
    """`polygon` has shape (corners, 2), and `box` is the box around the prism."""
    for row in range(len(points)):
        point = points[row]
        for sun in range(len(directions)):
            direction = directions[sun]
            reached, leaves = _span(point, direction, box[0], box[1])
            while is_open[row, sun] and reached < leaves:
                crossing = _next_crossing(polygon, point, direction, reached, leaves)
                middle = (reached + crossing) / 2
                x, y = point[0] + middle * direction[0], point[1] + middle * direction[1]
                is_open[row, sun] = not _is_well_inside(polygon, x, y)
                reached = crossing


@kernel
def _shade_by_triangles(
    points: FloatArray,
    order: Int64Array,
    spans: Int64Array,
    corners: FloatArray,
    is_open: BoolArray,
) -> None:
    """Stop the rays that meet a triangle, all seen from the sun, toward which z points.

    Triangle t can cover only the points order[spans[t, 0]:spans[t, 1]].
    """
    for triangle in range(len(corners)):
        a, b, c = corners[triangle, 0], corners[triangle, 1], corners[triangle, 2]
        area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
        if abs(area) < _LEVEL:
            continue
        for row in order[spans[triangle, 0] : spans[triangle, 1]]:
            x, y = points[row, 0] - a[0], points[row, 1] - a[1]
            to_b = (x * (c[1] - a[1]) - y * (c[0] - a[0])) / area
            to_c = (y * (b[0] - a[0]) - x * (b[1] - a[1])) / area
            if min(to_b, to_c, 1 - to_b - to_c) >= -1e-9:
                height = a[2] + to_b * (b[2] - a[2]) + to_c * (c[2] - a[2])
                is_open[row] &= height <= points[row, 2] + 10 * _TOUCH


def _seen_from(direction: FloatArray, points: FloatArray) -> FloatArray:
    """Return points, (..., 3), along two axes across a direction and then along it."""
    across = np.cross(direction, np.eye(3)[abs(direction).argmin()])
    across /= np.sqrt((across * across).sum())
    axes = np.array([across, np.cross(direction, across), direction])
    return np.asarray((points[..., None, :] * axes).sum(axis=-1))


def shade_by_mesh(
    points: FloatArray, directions: FloatArray, corners: FloatArray, is_open: BoolArray
) -> None:
    """`corners` has shape (triangles, 3, 3). A ray that grazes an edge counts as stopped."""
    for sun, direction in enumerate(directions):
        seen_points = _seen_from(direction, points)
        seen_corners = _seen_from(direction, corners)
        order = seen_points[:, 0].argsort()
        widths = np.column_stack(
            [seen_corners[..., 0].min(axis=1), seen_corners[..., 0].max(axis=1)]
        )
        spans = seen_points[order, 0].searchsorted(widths + np.array([-_TOUCH, _TOUCH]))
        column = is_open[:, sun].copy()
        _shade_by_triangles(seen_points, order, spans, seen_corners, column)
        is_open[:, sun] = column


@helper
def _trace(point: FloatArray, direction: FloatArray, grid: FloatArray, cells: Int32Array) -> int:
    """Count the cells whose inside a ray passes through, and list as many as `cells` holds."""
    reached, leaves = _span(point, direction, grid[0], grid[1])
    count = 0
    while reached < leaves:
        crossing = leaves
        for axis in range(3):
            if abs(direction[axis]) > _LEVEL:
                place = point[axis] + (reached + _TOUCH) * direction[axis]
                plane = math.floor(place) + 1 if direction[axis] > 0 else math.ceil(place) - 1
                crossing = min(crossing, (plane - point[axis]) / direction[axis])
        crossing = max(crossing, reached + _TOUCH)

        is_inside = True
        for axis in range(3):
            place = point[axis] + (reached + crossing) / 2 * direction[axis]
            is_inside &= abs(place - round(place)) > 2 * _TOUCH
            if count < len(cells):
                cells[count, axis] = math.floor(place)
        count += is_inside
        reached = crossing
    return count


@kernel
def _trace_all(
    points: FloatArray,
    directions: FloatArray,
    grid: FloatArray,
    starts: Int64Array,
    cells: Int32Array,
) -> None:
    ray = 0
    for point in points:
        for direction in directions:
            starts[ray + 1] = starts[ray] + _trace(point, direction, grid, cells[starts[ray] :])
            ray += 1


def cells_on_rays(
    points: FloatArray, directions: FloatArray, grid: FloatArray
) -> tuple[Int64Array, Int32Array]:
    """Return the unit cells, within the box `grid`, that each point's ray to each sun passes.

    The cells of point p and sun s are cells[starts[r]:starts[r + 1]], nearest first, where r is
    p × suns + s. The result is `starts`, and `cells` of shape (n, 3).
    """
    starts = np.zeros(len(points) * len(directions) + 1, np.int64)
    _trace_all(points, directions, grid, starts, np.empty((0, 3), np.int32))
    cells = np.empty((starts[-1], 3), np.int32)
    _trace_all(points, directions, grid, starts, cells)
    return starts, cells

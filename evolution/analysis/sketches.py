"""Coarse drawings of figures in cells, so that they can be compared as other forms are."""

import numpy as np

from evolution.geometry.figure import END, START, DrawnForm, Figure
from evolution.geometry.form import CELL_COLUMNS, Form

_CELLS_A_SIDE = 20
_MOST_CORNERS = 4_000
_MOST_LONG_SEGMENTS = 5_000  # That are drawn along their length, and not only at their ends.


def sketch(figure: Figure) -> Form:
    """Return the cells that a figure passes through, when it is scaled to a fixed size.

    The turtle's origin is in cell (0, 0, 0).
    """
    if figure.is_empty:
        return Form("cubic", np.empty((0, CELL_COLUMNS), np.int32))
    stride = len(figure.corners) // _MOST_CORNERS + 1
    starts = figure.segments[:, START]
    ends = figure.segments[:, END]
    points = np.concatenate([starts, ends, figure.corners[::stride]]).T.copy()
    low = points.min(axis=1, keepdims=True)
    cell = float((points.max(axis=1, keepdims=True) - low).max()) / _CELLS_A_SIDE or 1.0

    long = np.flatnonzero(abs(ends - starts).sum(axis=1) > cell)
    long = long[:: len(long) // _MOST_LONG_SEGMENTS + 1]
    shares = np.linspace(0, 1, _CELLS_A_SIDE)[:, None, None]
    along = starts[long] + shares * (ends[long] - starts[long])
    points = np.concatenate([points, along.reshape(-1, 3).T], axis=1)

    first = np.rint(low / cell)
    grid = np.zeros((_CELLS_A_SIDE + 2,) * 3, bool)
    places = (np.rint(points / cell) - first).clip(0, _CELLS_A_SIDE + 1)
    grid[tuple(places.astype(np.intp))] = True
    filled = np.argwhere(grid)
    cells = np.zeros((len(filled), CELL_COLUMNS), np.int32)
    cells[:, :3] = filled + first.ravel().clip(-1000, 1000)
    return Form("cubic", cells)


def in_cells(form: Form) -> Form:
    """Return a form itself or, if it is only a figure, that figure's sketch."""
    return sketch(form.figure) if isinstance(form, DrawnForm) and not len(form.cells) else form

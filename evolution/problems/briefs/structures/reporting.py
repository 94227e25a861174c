"""A structure's stresses, displacements, supports, loads and limits, made ready to show."""

from math import hypot

import numpy as np

from evolution.analysis.elasticity.brick import CORNERS
from evolution.arrays import BoolArray, FloatArray, IntArray
from evolution.geometry import views
from evolution.geometry.form import Form
from evolution.geometry.views import Guide, Swatch, View
from evolution.geometry.voxels import turned
from evolution.problems.briefs.grid import Grid
from evolution.problems.briefs.limit_checks import limit_checks
from evolution.problems.briefs.structures.assessment import analyse, corners_of
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import MEASURES, StructureBrief
from evolution.problems.briefs.structures.views import drawn_form, drawn_points, support_guide
from evolution.problems.reports import CaseFields, LoadCase, StressReport

_CAVEATS = (
    "Buckling, joints, grain, fatigue, large deflections and building codes are not checked.",
    "The material is taken to be linear, and the same in every direction.",
    "The figures are those of the blocky form. Stresses at the corners of its cells are rough.",
)
# For each corner of a cell as it is drawn, with Y up: the same corner in the brief's axes.
_BRIEF_CORNERS = [4 * x + 2 * (1 - z) + y for x, y, z in CORNERS.tolist()]
_MOST_ARROWS = 9
_ARROW_LENGTH = 0.16  # Of the site's longest side.
_MOST_MARKS = 400
_MARK_REACH = 0.6  # Of a cell's shortest side.


def stress_report(brief: StructureBrief, solid: BoolArray) -> StressReport:
    """Analyse a design, given as an array of the grid's shape, and describe it for the pages."""
    grid = brief.grid
    layout = layout_of(brief)
    analysis = analyse(brief, solid)
    solution = analysis.solution
    cells = np.argwhere(analysis.solid) if solution is None else solution.cells
    cases = []
    for number, name in enumerate(brief.cases):
        fields = None
        if solution is not None:
            stresses = solution.stresses_mpa[number].max(axis=1)
            displacements = turned(solution.displacements_mm[number])
            fields = CaseFields(stresses, displacements, _place(grid, cells[stresses.argmax()]))
        cases.append(LoadCase(name, _arrows(brief, name, layout.forces[number]), fields))

    paint = np.zeros(len(cells), int)
    supports = [support_guide(brief), _held_corners(brief, analysis.solid)]
    sides = (np.ptp(cells, axis=0) + 1) * grid.cell
    return StressReport(
        view=View("form", "Form", _form(brief, cells), paint, [Swatch("", views.CLAY)], supports),
        unit_mm=float(grid.cell_mm.min()),
        size=" × ".join(f"{side:,.6g}" for side in sides) + f" {grid.unit}",
        corners=np.zeros((0, 8), int) if solution is None else solution.corners[:, _BRIEF_CORNERS],
        cases=cases,
        strength_mpa=brief.material.strength_mpa,
        limits=limit_checks(brief.goal, MEASURES, analysis.measures),
        failure=analysis.failure,
        caveats=_CAVEATS,
    )


def _place(grid: Grid, cell: IntArray) -> str:
    x, y, z = (cell + 0.5) * grid.cell
    return f"x {x:.6g}, y {y:.6g}, z {z:.6g} {grid.unit}"


def _drawn(brief: StructureBrief, points: FloatArray | IntArray) -> FloatArray:
    """Return where points, counted in cells from the site's origin, are drawn."""
    return drawn_points(brief, np.multiply(points, brief.grid.cell))


def _form(brief: StructureBrief, cells: IntArray) -> Form:
    """Return the cells as they are drawn, in their own order."""
    i, j, k = cells.T
    return drawn_form(brief, views.form_at("cubic", np.column_stack([i, k, -j])))


def _scattered(points: FloatArray, count: int) -> list[int]:
    """Return the rows of up to `count` points: the middle one, then each farthest from those."""
    rows = [int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmin())]
    gaps = np.full(len(points), np.inf)
    for _ in range(min(count, len(points)) - 1):
        gaps = np.minimum(gaps, np.linalg.norm(points - points[rows[-1]], axis=1))
        rows.append(int(gaps.argmax()))
    return rows


def _held_corners(brief: StructureBrief, solid: BoolArray) -> Guide:
    """Return a cross at each held corner of the design."""
    points = _drawn(brief, np.argwhere(layout_of(brief).held & corners_of(solid)))
    if len(points) > _MOST_MARKS:
        points = points[_scattered(points, _MOST_MARKS)]
    arms = _MARK_REACH * np.eye(3)
    segments = np.stack([points[:, None] - arms, points[:, None] + arms], axis=2)
    return Guide("held corners", views.SKY, segments.reshape(-1, 2, 3), width=2)


def _newtons(force_n: float) -> str:
    return f"{force_n:,.0f} N" if force_n >= 100 else f"{force_n:.3g} N"


def _arrows(brief: StructureBrief, case: str, forces: FloatArray) -> Guide:
    """Return arrows that end in some of a case's loaded cells. `forces` is (*shape, 3)."""
    grid = brief.grid
    sizes = (hypot(*load.force_n) for load in brief.loads if load.case == case)
    label = f"{case or 'load'}: " + ", ".join(map(_newtons, sizes))
    is_loaded = forces.any(axis=-1)
    if not is_loaded.any():
        return Guide(label, views.RED, np.zeros((0, 2, 3)))
    tips = _drawn(brief, np.argwhere(is_loaded).astype(np.float64) + 0.5)
    directions = turned(forces[is_loaded])
    length = _ARROW_LENGTH * grid.size.max() / min(grid.cell)
    segments = []
    for row in _scattered(tips, _MOST_ARROWS):
        tip = tips[row]
        shaft = length * directions[row] / np.linalg.norm(directions[row])
        segments.append([tip - shaft, tip])
        across = np.cross(shaft, np.eye(3)[np.abs(shaft).argmin()])
        for barb in (across, np.cross(shaft, across) / length):
            segments += [[tip - shaft / 4 + side * barb / 12, tip] for side in (-1, 1)]
    return Guide(label, views.RED, np.array(segments), width=2)

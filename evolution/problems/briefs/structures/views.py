"""How a structure is drawn: its cells, with the brief's supports and loads as lines."""

from dataclasses import replace

import numpy as np

from evolution.arrays import FloatArray
from evolution.geometry import views
from evolution.geometry.form import Form
from evolution.geometry.views import Guide, Swatch, View
from evolution.geometry.voxels import voxels_of
from evolution.problems.briefs.structures.layout import layout_of
from evolution.problems.briefs.structures.model import StructureBrief
from evolution.problems.briefs.zones import Zone

_SWATCHES = (Swatch("evolved", views.CLAY), Swatch("kept", views.PALE))
_ARROW_SHARE = 0.22  # Of the site's longest side.


def _drawn_sides(brief: StructureBrief) -> FloatArray:
    """Return a cell's sides along the brief's x, y and z as they are drawn, the shortest as 1."""
    return np.asarray(np.divide(brief.grid.cell, min(brief.grid.cell)))


def drawn_points(brief: StructureBrief, points: FloatArray) -> FloatArray:
    """Return points of the brief, (..., 3) in its unit, in the space where designs are drawn."""
    x, y, z = np.moveaxis(points / min(brief.grid.cell) - _drawn_sides(brief) / 2, -1, 0)
    return np.stack([x, z, -y], axis=-1)


def drawn_form(brief: StructureBrief, form: Form) -> Form:
    """Return a design's form with cuts, if its cells are not cubes."""
    if len(set(brief.grid.cell)) == 1:
        return form
    wide, deep, high = (
        (np.arange(count + 1) - 0.5) * side
        for count, side in zip(brief.grid.shape, _drawn_sides(brief), strict=True)
    )
    cells = form.cells.copy()
    cells[:, 2] += brief.grid.shape[1] - 1
    return replace(form, cells=cells, cuts=(wide, high, -deep[::-1]))


def _box_in_site(brief: StructureBrief, zone: Zone) -> FloatArray:
    return np.asarray(np.clip(zone.shape.bounds(), 0, brief.grid.size))


def _support_lines(brief: StructureBrief) -> FloatArray:
    boxes = [_box_in_site(brief, zone) for zone in brief.supports]
    if brief.free_standing:
        boxes.append(np.array([(0, 0, 0), (*brief.grid.size[:2], 0)]))
    return np.concatenate([views.box_edges(*box).reshape(-1, 2, 3) for box in boxes])


def _arrow(brief: StructureBrief, zone: Zone, force: FloatArray) -> FloatArray:
    """Return the lines, (5, 2, 3), of an arrow that points along a force onto its zone."""
    low, high = _box_in_site(brief, zone)
    along = force / np.linalg.norm(force)
    to_face = ((high - low) / 2 / np.maximum(abs(along), 1e-9)).min()
    tip = (low + high) / 2 - along * to_face
    length = _ARROW_SHARE * brief.grid.size.max()
    across = np.cross(along, np.eye(3)[abs(along).argmin()])
    across /= np.linalg.norm(across)
    barbs = [sign * side for side in (across, np.cross(along, across)) for sign in (1, -1)]
    tails = [tip - along * length, *(tip + (barb / 3 - along) * length / 4 for barb in barbs)]
    return np.array([(tip, tail) for tail in tails])


def support_guide(brief: StructureBrief) -> Guide:
    return Guide("supports", views.BLUE, drawn_points(brief, _support_lines(brief)))


def guides_of(brief: StructureBrief) -> list[Guide]:
    """Return the supports and the loads as lines."""
    guides = [support_guide(brief)]
    loads = [load for load in brief.loads if any(load.force_n)]
    if loads:
        arrows = [_arrow(brief, load.zone, np.array(load.force_n, float)) for load in loads]
        guides.append(Guide("loads", views.RED, drawn_points(brief, np.concatenate(arrows)), 2))
    return guides


def plain_view(brief: StructureBrief, form: Form) -> View:
    """Return a design with its kept cells in another colour."""
    is_kept = layout_of(brief).kept[tuple(voxels_of(form).T)]
    paint = is_kept.astype(np.int64)
    return View(
        "structure", "Structure", drawn_form(brief, form), paint, _SWATCHES, guides_of(brief)
    )

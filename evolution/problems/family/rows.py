"""Showing members of a family side by side, each with a mark of the size that it should have."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evolution.geometry import views
from evolution.geometry.form import Form, X, Z
from evolution.geometry.views import Guide, Layer, Swatch, View, layered

_TRAINED_COLOUR = "#b98a4e"  # Darker than clay, since members are drawn small.
_GAP = 6  # In cells, between members in a row.


class Member(NamedTuple):
    label: str  # Its inputs, as text.
    is_trained: bool
    form: Form
    wanted: tuple[int, ...]  # In cells: its height, and perhaps its width and depth.


def _mark_size(member: Member, spans: Sequence[int]) -> tuple[int, int]:
    """Return the width and the depth of a member's mark: those wanted, or more than its own."""
    if len(member.wanted) > 1:
        return member.wanted[1], member.wanted[2]
    depth = spans[Z] + 3 if spans[Z] else 0
    return spans[X] + 4, depth


def row_view(name: str, title: str, members: Sequence[Member]) -> View:
    """Return a view of members in a row. Each has a level rectangle where its top should be.

    For a flat member that is a line in front of it.
    """
    layers: list[Layer] = []
    marks = []
    left = 0
    for member in members:
        points = member.form.cells[:, :3]
        if len(points):
            points = points - points.min(axis=0)
        spans = points.max(axis=0, initial=0).tolist()
        shift = np.array([left, 0, -(spans[Z] // 2)])
        layers.append((points + shift, 0 if member.is_trained else 1))

        width, depth = _mark_size(member, spans)
        top = member.wanted[0] - 0.5
        middle_x = left + spans[X] / 2
        middle_z = spans[Z] % 2 / 2 if depth else 1
        low = [middle_x - width / 2, top, middle_z - depth / 2]
        high = [middle_x + width / 2, top, middle_z + depth / 2]
        marks.append(views.box_edges(low, high))
        left += spans[X] + 1 + _GAP

    trained = ", ".join(member.label for member in members if member.is_trained)
    unseen = ", ".join(member.label for member in members if not member.is_trained)
    failures = ", ".join(member.label for member in members if not len(member.form.cells))
    swatches = [
        Swatch(f"trained: input {trained}", _TRAINED_COLOUR),
        Swatch(f"unseen: input {unseen}", views.BLUE),
    ]
    label = "wanted top" if len(members[0].wanted) > 1 else "wanted height"
    if failures:
        label += f"; nothing fits for input {failures}"
    guide = Guide(label, views.RED, np.concatenate(marks), width=2)
    form, paint = layered(members[0].form.lattice, layers)
    return View(name, title, form, paint, swatches, [guide], seen_from=(20, 14))


def site_frame(row: View, width: int, height: int) -> Guide:
    """Return a faint frame around a row of one, which holds the camera still as a slider moves."""
    middle = row.guides[0].segments[..., X].mean()
    edges = views.box_edges([middle - width / 2, -0.5, 0], [middle + width / 2, height, 0])
    return Guide("", views.LINE + "40", edges, width=1)

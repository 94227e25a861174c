"""Tables (Hornby and Pollack 2001): tall, broad and stable, on as few legs as will do."""

from typing import Any

import numpy as np

from evolution.encodings.parametric.encoding import Parametric
from evolution.geometry.form import HIGH, LOW, Forms, X, Y, Z
from evolution.geometry.hulls import ROW, doubled_hull_area
from evolution.kernels import Array, helper, kernel, same_items
from evolution.problems.base import Measure, Preset, Problem, most_commands, register
from evolution.rules.limits import Limits, Overflow
from evolution.settings import Settings, setting

HEIGHT, SURFACE, STABILITY, EXCESS = range(4)


def _side(title: str, description: str) -> Any:
    return setting(40, title, description, group="Site", unit="cells", main=True, ge=2, le=200)


class TableSettings(Settings):
    site_width: int = _side("Width", "The site along x.")
    site_depth: int = _side("Depth", "The site along z.")
    site_height: int = _side("Height", "The site along y, which is up.")
    max_commands: int = most_commands(20_000)
    overflow: Overflow = setting(
        "revoke",
        "Past a limit",
        "Use fewer rewrites (revoke), score 0 (reject), or stop moves at the site's edge (clip).",
        group="Site",
    )


@helper
def _measure_table(cells: Array, box: Array, rows: Array, points: Array, measures: Array) -> None:
    left, bottom, near = box[LOW, X], box[LOW, Y], box[LOW, Z]
    width, top, depth = box[HIGH, X] - left + 1, box[HIGH, Y] - bottom, box[HIGH, Z] - near + 1
    for row in rows[: top * depth]:
        row["right"] = row["left"] = 0
    excess = 0
    for cell in cells:
        if cell[Y] - bottom < top:
            row, column = (
                rows[np.uintp((cell[Y] - bottom) * depth + cell[Z] - near)],
                cell[X] - left,
            )
            row["right"], row["left"] = (
                max(row["right"], column + 1),
                max(row["left"], width - column),
            )
            excess += 1
    doubled_area = doubled_stability = 0
    for layer in range(top):
        own = rows[layer * depth : (layer + 1) * depth]
        if layer == 0 or not same_items(own, rows[(layer - 1) * depth :]):  # Most legs are upright.
            doubled_area = doubled_hull_area(own, width, points)
        doubled_stability += doubled_area
    measures[HEIGHT], measures[SURFACE] = top + 1, len(cells) - excess
    measures[STABILITY], measures[EXCESS] = doubled_stability / 2, excess


@kernel
def _measure_tables(
    cells: Array, offsets: Array, boxes: Array, rows: Array, points: Array, measures: Array
) -> None:
    for index in range(len(measures)):
        first, end = offsets[index], offsets[index + 1]
        if first < end:
            _measure_table(cells[first:end], boxes[index], rows, points, measures[index])


def _optimum(width: int, depth: int, height: int) -> float:
    """A full top on the corner legs that hold the most area each: four, unless the site is tiny."""
    floor = width * depth
    area_a_leg = max(
        floor / 4, (floor - (width - 1) * (depth - 1) / 2) / 3, (width + depth - 1) / 2
    )
    return height * floor * area_a_leg


@register
class Table(Problem):
    name = "table"
    settings_model = TableSettings
    encoding = Parametric
    measures = (
        Measure("height", "Height", "layers", "higher", "From the lowest cell to the top."),
        Measure("surface", "Surface", "cells", "higher", "Cells in the top layer."),
        Measure(
            "stability",
            "Stability",
            "cells",
            "higher",
            "The area of each layer's convex hull, summed over the layers below the top.",
        ),
        Measure("excess", "Excess", "cells", "lower", "Cells that are not in the top layer."),
    )
    formula = "{height} × {surface} × {stability} ÷ max({excess}, 1)"
    presets = (
        Preset(
            "table",
            "Tables",
            "A tall, broad, stable table from as little material as will do.",
            {"search": "genetic"},
        ),
        Preset(
            "table-print",
            "Low tables",
            "A long, low table in the proportions that Hornby and Pollack printed.",
            {"search": "genetic", "site_width": 50, "site_depth": 20, "site_height": 20},
        ),
        Preset(
            "table-paper",
            "Tables, as in the paper",
            "The experiment of Hornby and Pollack (2001), with its own plain search.",
            {"search": "genetic"},
        ),
    )

    def __init__(self, settings: TableSettings) -> None:
        self._site = (settings.site_width, settings.site_height, settings.site_depth)
        self.lattice = "cubic"
        self.limits = Limits(settings.max_commands, self._site, settings.overflow)
        self.optimum = _optimum(settings.site_width, settings.site_depth, settings.site_height)

    def measure(self, forms: Forms) -> Array:
        measures = np.zeros((len(forms), len(self.measures)))
        _, height, depth = self._site
        rows, points = np.empty(height * depth, ROW), np.empty((4, depth + 1), np.int64)
        _measure_tables(forms.cells, forms.offsets, forms.boxes, rows, points, measures)
        return measures

    def fitness(self, measures: Array) -> Array:
        height, surface, stability, excess = measures.T
        fitness: Array = height * surface * stability / np.maximum(excess, 1)
        return fitness

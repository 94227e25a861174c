"""Popovici's own families: tables in two dimensions."""

from typing import Any

import numpy as np

from evolution.arrays import FloatArray, Int32Array, Int64Array
from evolution.geometry.form import HIGH, LOW, Forms, X, Y
from evolution.kernels import kernel
from evolution.problems.base import Preset
from evolution.problems.family.heights import HeightFamily, HeightSettings
from evolution.problems.family.members import TableLimits
from evolution.problems.family.tuning import FAMILY_SEARCH
from evolution.problems.registry import register


@kernel
def _utilities(
    cells: Int32Array, offsets: Int64Array, boxes: Int32Array, utilities: FloatArray
) -> None:
    """Fill in each form's utility: surface × base × balance × lift. Empty forms are skipped."""
    for index in range(len(utilities)):
        count = offsets[index + 1] - offsets[index]
        if count == 0:
            continue
        box = boxes[index]
        bottom, top = box[LOW, Y], box[HIGH, Y]
        surface = sum_x = sum_y = 0
        # The ends of the bottom row. Each begins at the far side and moves outward.
        left = box[HIGH, X]
        right = box[LOW, X]
        for cell in cells[offsets[index] : offsets[index + 1]]:
            surface += cell[Y] == top
            sum_x += cell[X]
            sum_y += cell[Y]
            if cell[Y] == bottom:
                left = min(left, cell[X])
                right = max(right, cell[X])
        base = right - left + 1
        off_centre = abs(sum_x / count - (left + right) / 2)
        balance = max(0.0, 1 - off_centre / (base / 2))
        centroid_height = sum_y / count - bottom + 0.5
        lift = centroid_height / (top - bottom + 1)
        utilities[index] = surface * base * balance * lift


def _paper(number: int, summary: str, **settings: Any) -> Preset:
    """Return one of the numbered settings of Popovici's report."""
    report = {
        "search": "genetic",
        "scoring": "sum",
        "population": 500,
        "generations": 500,
        "tournament_size": 2,
        "elites": 0,
        "crossover_rate": 0.3,
        "mutation_rate": 0.5,
        "rules": 2,
        "parameters": 1,
        "min_rewrites": 5,
        "max_rewrites": 5,
        "successor_length": 200,
        "counts": "moves",
        # The report has only these mutations, and only block crossover.
        **{f"weight_{name}": 0 for name in _NOT_IN_THE_REPORT},
    }
    return Preset(
        f"family-{number}-paper", f"Popovici's setting {number}", summary, report | settings
    )


_NOT_IN_THE_REPORT = (
    "encapsulate",
    "change_start_symbol",
    "change_start_values",
    "change_rewrites",
    "cross_insert_block",
    "cross_successor",
    "cross_pair",
    "cross_mass",
    "cross_start_values",
    "cross_rewrites",
)


@register
class FlatFamily(HeightFamily):
    name = "family"
    table_limits = TableLimits(legs=2)
    presets = (
        Preset(
            "family",
            "Families",
            "One set of rules that builds a table of whatever height you ask for.",
            FAMILY_SEARCH | {"generations": 900, "fresh_cycles": True},  # Three tries.
        ),
        Preset(
            "family-trade-offs",
            "Trade-offs in families",
            "The best compromises between a good table and the height that is asked.",
            FAMILY_SEARCH
            | {
                "search": "trade-offs",
                "objectives": "utility,correlation",
                "scoring": "sum",
                "must_be_exact": False,
            },
        ),
        _paper(1, "The report's simplest trial: two rules, which are given only the height."),
        _paper(
            2, "Ten rules in place of two, and the best design is always kept.", rules=10, elites=1
        ),
        _paper(
            3,
            "Two rules with a second input, and the number of growth steps evolves too.",
            population=100,
            parameters=2,
            min_rewrites=1,
            max_rewrites=30,
            weight_change_start_values=1,
            weight_change_rewrites=1,
            weight_cross_start_values=1,
            weight_cross_rewrites=1,
        ),
        _paper(
            4,
            "Ten rules, which score only if the tables are good and follow the height.",
            rules=10,
            elites=1,
            selection="scaled-roulette",
            scoring="product",
        ),
    )

    def __init__(self, settings: HeightSettings) -> None:
        super().__init__(settings, (100, 100, 1))
        self.lattice = "square"

    def utility(self, forms: Forms, tables: FloatArray) -> FloatArray:
        utilities = np.zeros(len(forms))
        _utilities(forms.cells, forms.offsets, forms.boxes, utilities)
        return utilities

"""Popovici's own families: tables in two dimensions."""

from typing import Any

import numpy as np

from evolution.geometry.form import HIGH, LOW, Forms, X, Y
from evolution.kernels import Array, kernel
from evolution.problems.base import Preset
from evolution.problems.family.base import Family, FamilySettings
from evolution.problems.registry import register


@kernel
def _utilities(cells: Array, offsets: Array, boxes: Array, utilities: Array) -> None:
    """Surface × base × balance × lift."""
    for index in range(len(utilities)):
        own, box = cells[offsets[index] : offsets[index + 1]], boxes[index]
        surface, sum_x, sum_y, left, right = 0, 0, 0, box[HIGH, X], box[LOW, X]
        for cell in own:
            surface += cell[Y] == box[HIGH, Y]
            sum_x, sum_y = sum_x + cell[X], sum_y + cell[Y]
            if cell[Y] == box[LOW, Y]:
                left, right = min(left, cell[X]), max(right, cell[X])
        if len(own):
            base = right - left + 1
            balance = max(0.0, 1 - abs(sum_x / len(own) - (left + right) / 2) / (base / 2))
            lift = (sum_y / len(own) - box[LOW, Y] + 0.5) / (box[HIGH, Y] - box[LOW, Y] + 1)
            utilities[index] = surface * base * balance * lift


def _paper(number: int, summary: str, **settings: Any) -> Preset:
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

GENERALISING: dict[str, Any] = {
    "population": 200,
    "generations": 600,
    "strictness": 2,
    "room": "required",
    "rules": 2,
    "islands": 5,
    "cycle": 600,
    "elites": 10,
    "second_mutation": 0.3,
    "pairs": 1,
    "parameters": 1,
    "max_rewrites": 2,
    "counts": "moves",
    "constant_max": 4,  # Dividing by 5 would fit the trained inputs and no others.
}


@register
class FlatFamily(Family):
    name = "family"
    presets = (
        Preset(
            "family",
            "Families",
            "One set of rules that builds a table of whatever height you ask for.",
            GENERALISING,
        ),
        _paper(1, "Two rules of one parameter."),
        _paper(2, "Ten rules, and the best design is always kept.", rules=10, elites=1),
        _paper(
            3,
            "Two rules of two parameters, with evolved rewrites and start values.",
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
            "Ten rules, scaled roulette, and utility multiplied by correlation.",
            rules=10,
            elites=1,
            selection="scaled-roulette",
            scoring="product",
        ),
    )

    def __init__(self, settings: FamilySettings) -> None:
        super().__init__(settings, (100, 100, 1))
        self.lattice = "square"

    def utility(self, forms: Forms) -> Array:
        utilities = np.zeros(len(forms))
        _utilities(forms.cells, forms.offsets, forms.boxes, utilities)
        return utilities

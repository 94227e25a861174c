"""A tree that catches the most light for its wood, without overloading a branch."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from evolution.analysis import branches
from evolution.analysis.canopy import light_caught
from evolution.arrays import FloatArray
from evolution.geometry.figure import RADIUS, Figure
from evolution.geometry.form import Form
from evolution.problems.base import Preset, Specimen
from evolution.problems.measures import FEASIBLE, Measure, Measures
from evolution.problems.plants.base import FigureProblem, FigureSettings
from evolution.problems.registry import register
from evolution.settings import setting

LONGEST_LEAF_M = 0.6
THINNEST_TWIG_MM = 4.0

_BELOW_GROUND_M = 1e-6
_SAPLING = """lattice continuous
start F(3) [ left(30) F(0.8) Leaf(0.3) ] [ down(40) F(0.6) Leaf(0.3) ]
draw Leaf(s) -> begin_polygon skip(s) left skip(s) end_polygon
"""


class TreeSettings(FigureSettings):
    shade_height_m: float = setting(
        6,
        "Height of the shade",
        "Other plants dim the light below this height, to none at a third of it.",
        group="Site",
        unit="m",
        main=True,
        gt=0,
        le=50,
    )
    wind_pa: float = setting(
        30,
        "Wind",
        "Its pressure on leaves and wood.",
        group="Site",
        unit="Pa",
        main=True,
        ge=0,
        le=1000,
    )
    strength_mpa: float = setting(
        20,
        "Strength",
        "The most stress that wood may bear.",
        group="Site",
        unit="MPa",
        gt=0,
        le=200,
    )
    roots_m3: float = setting(
        0.25,
        "Roots",
        "Wood that any tree pays for. With more, a larger tree is best.",
        group="Site",
        unit="m³",
        gt=0,
        le=100,
    )


@register
class Tree(FigureProblem):
    name = "tree"
    settings_model = TreeSettings
    search_only_settings = ("max_segments",)
    strict_shortlist = True
    trial_settings: ClassVar[Mapping[str, Any]] = {"start_rules": _SAPLING}
    measures = (
        Measure("light", "Light", "m²", "higher", "As the open, level ground that gets as much."),
        Measure("wood", "Wood", "m³", "lower", "The volume of all its segments."),
        Measure("stress", "Stress", "MPa", "lower", "The greatest, from weight and wind."),
        Measure("height", "Height", "m", None, "Of its highest point."),
        Measure("spread", "Spread", "m", None, "The longer level side of its bounding box."),
        Measure("leaf_area", "Leaf area", "m²", None, "Of one side of all its leaves."),
        Measure("longest_leaf", "Longest leaf", "m", None, "From its stalk to its far end."),
        Measure("thinnest", "Thinnest twig", "mm", None, "The least width of any segment."),
        Measure("underground", "Below ground", "m", "lower", "The depth of its lowest point."),
        Measure("loose_parts", "Loose parts", "parts", "lower", "Those that no branch bears."),
        FEASIBLE,
    )
    formula = "{light} ÷ ({wood} + roots)"
    objectives = "light,wood"
    axes = "height,spread"
    presets = (
        Preset(
            "tree",
            "A tree for light",
            "Catch the most light for the wood, without overloading a branch.",
            {
                "architectures": "trees",
                "max_segments": 16_000,
                "population": 24,
                "generations": 60,
                "islands": 3,
                "cycle": 60,
                "crossover_rate": 0.2,
                "weight_width": 3,
                "weight_colour": 0,
            },
        ),
    )

    def measure_figure(self, figure: Figure) -> Sequence[float]:
        settings = self.settings
        leaves = branches.leaves_of(figure)
        brightness = (1.5 * leaves.centres[:, 1] / settings.shade_height_m - 0.5).clip(0, 1)
        stresses = branches.stresses(figure, leaves, settings.wind_pa, THINNEST_TWIG_MM / 2000)
        radii = figure.segments[:, RADIUS]
        low, high = figure.bounds()
        values = {
            "light": light_caught(figure, brightness),
            "wood": branches.volumes(figure).sum(),
            "stress": stresses.max(initial=0) / 1e6,
            "height": high[1],
            "spread": (high - low)[::2].max(),
            "leaf_area": leaves.areas.sum(),
            "longest_leaf": leaves.lengths.max(initial=0),
            "thinnest": 2000 * radii.min() if len(radii) else 0,
            "underground": -low[1] if low[1] < -_BELOW_GROUND_M else 0,
            "loose_parts": branches.loose_parts(figure),
        }
        return *values.values(), self._excess(values) == 0

    def _excess(self, values: dict[str, float]) -> float:
        """Return how far a tree is beyond its limits, as the sum of a share for each."""
        shares = (
            values["stress"] / self.settings.strength_mpa - 1,
            values["longest_leaf"] / LONGEST_LEAF_M - 1,
            1 - values["thinnest"] / THINNEST_TWIG_MM,
            values["underground"],
            min(values["loose_parts"], 1),
        )
        return sum(max(share, 0) for share in shares)

    def _light_for_wood(self, measures: FloatArray) -> FloatArray:
        light, wood = measures.T[:2]
        return np.asarray(light / (wood + self.settings.roots_m3))

    def _excesses(self, measures: FloatArray) -> FloatArray:
        rows = (dict(zip(self.measure_names(), row, strict=True)) for row in measures.tolist())
        return np.array([self._excess(row) for row in rows])

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        """Return the light for each cubic metre, or less than 0 for a tree that breaks a limit."""
        excesses = self._excesses(measures)
        return np.where(excesses > 0, -excesses, self._light_for_wood(measures))

    def selection_fitness(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Let a good tree that is a little beyond a limit be a parent."""
        softened = self._light_for_wood(measures) / (1 + self._excesses(measures)) ** 3
        return np.where(np.isfinite(fitness), softened, fitness)

    def faults(self, measures: Measures) -> Iterator[str]:
        values = {name: measures.get(name) or 0 for name in self.measure_names()}
        strength = self.settings.strength_mpa
        if values["stress"] > strength:
            yield f"A branch is overloaded: {values['stress']:.3g} MPa, of at most {strength:g}."
        if values["longest_leaf"] > LONGEST_LEAF_M:
            yield f"A leaf is {values['longest_leaf']:.3g} m long, of at most {LONGEST_LEAF_M:g}."
        if values["thinnest"] < THINNEST_TWIG_MM:
            yield f"A twig is {values['thinnest']:.3g} mm wide, of at least {THINNEST_TWIG_MM:g}."
        if values["underground"]:
            yield f"It reaches {values['underground']:.3g} m below the ground."
        if values["loose_parts"]:
            yield f"No branch bears {values['loose_parts']:,.0f} of its parts."

    def formula_for(self, measures: Measures) -> str | None:
        if not measures.get("feasible"):
            return None
        return f"{{light}} ÷ ({{wood}} + {self.settings.roots_m3:g})"

    def built(self, specimen: Specimen, form: Form) -> tuple[Form, float]:
        return form, 1000

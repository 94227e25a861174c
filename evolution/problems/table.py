"""Tables (Hornby and Pollack 2001): tall, broad and stable, on as few legs as will do."""

from collections.abc import Callable, Iterator
from math import floor
from typing import Any

import numpy as np

from evolution.analysis.frames import Frame, frame_of, stray_share
from evolution.analysis.supports import LEAST_FOOTING, measure_tables, stands
from evolution.arrays import FloatArray
from evolution.geometry.form import Form, Forms
from evolution.problems.base import Preset, Problem
from evolution.problems.kinds import HasKinds, Kinds
from evolution.problems.measures import FEASIBLE, Measure, Measures
from evolution.problems.registry import register
from evolution.problems.site import most_commands, site_side
from evolution.rules.limits import Limits, Overflow
from evolution.settings import Settings, setting

# Found by trials on seeds 101 to 154.
_WEIGHTS = {
    "add_branch": 3,
    "shift_moves": 3,
    "delete_block": 3,
    "nudge_constant": 2,
    "sidestep": 3,
    "shift_count": 2,
    "replace_count": 1.5,
    "move_branch": 1,
    "repeat_move": 0.7,
    "change_repeat": 0.5,
    "cut_stretch": 0.5,
    "split_repeat": 0.3,
    "encapsulate": 0.2,
    "change_start_values": 0.2,
    "change_condition": 0.1,
    "change_rewrites": 0.1,
    "change_start_symbol": 0,
    "cross_replace_block": 0.3,
    "cross_pair": 0.2,
    "cross_mass": 0.1,
    "cross_successor": 0.05,
    "cross_start_values": 0.05,
    "cross_rewrites": 0.02,
}
# Operators of Zhang (2009) and Popovici (2005), which are on unless a preset turns them off.
_NOT_HORNBYS = (
    "change_repeat",
    "change_start_symbol",
    "change_start_values",
    "change_rewrites",
    "cross_mass",
    "cross_start_values",
    "cross_rewrites",
)
_TUNED = {
    "must_stand": True,
    "atlas_bins": 14,
    "islands": 2,
    "cycle": 250,
    "fresh_cycles": True,
    "parsimony": True,
    "patience": 40,
    "tolerance": 0.08,
    "elites": 1,
    "tournament_size": 20,
    "crossover_rate": 0.3,
    "rules": 4,
    "pairs": 1,
    "nesting": "free",
    "constant_max": 12,
    "successor_length": 200,
    **{f"weight_{name}": weight for name, weight in _WEIGHTS.items()},
}
# Of its fitness, as a parent. It is mild, since a table grows taller one leg at a time.
_WORTH_IF_FALLING = 0.85

# Where one kind of table ends and the next begins.
_LEG_STEPS = np.array([1, 4, 5, 7, 9])  # A table with no upright legs has bent or slanting ones.
_HEIGHT_STEPS = np.array([0.6, 0.85])  # Of the site's.
_TOP_STEPS = np.array([0.75])  # The top's rectangle, over the site's.
_RAIL_STEPS = np.array([0.3, 2, 4])  # The rest of the frame besides its legs, in legs' lengths.
_FOOTING_STEPS = np.array([0.6, 0.75, 0.9])  # These part a kind's variants.
_USUAL_LEGS = 4
_BLEMISH_POWER = 4  # Holes in a tenth of the top, or stubs in a tenth of the frame, cost a third.
_BLOCKS_A_SIDE = 10  # Along the site's longest side, where frames are compared.


def _term_weight(term: str) -> Any:
    description = f"The power to which {term} is raised. With 0 it does not count."
    return setting(1, f"Weight of {term}", description, group="Fitness", ge=0, le=5)


class TableSettings(Settings):
    site_width: int = site_side(40, "Width", "The site along x.")
    site_depth: int = site_side(40, "Depth", "The site along z.")
    site_height: int = site_side(40, "Height", "The site along y, which is up.")
    max_commands: int = most_commands(20_000)
    overflow: Overflow = setting(
        "revoke",
        "Past a limit",
        "Use fewer rewrites (revoke), score 0 (reject), or stop moves at the site's edge (clip).",
        group="Site",
    )
    must_stand: bool = setting(
        False,
        "Must stand",
        "Accept only tables in one piece, balanced on feet that span at least half of the top.",
        group="Fitness",
    )
    height_weight: float = _term_weight("height")
    surface_weight: float = _term_weight("surface")
    stability_weight: float = _term_weight("stability")
    excess_weight: float = _term_weight("excess")


def _optimum(width: int, depth: int, height: int) -> float:
    """Return the highest fitness on a site: that of a full top on legs at its corners.

    Four legs hold the most area each, unless the site is tiny.
    """
    site_area = width * depth
    hull_of_three = site_area - (width - 1) * (depth - 1) / 2
    hull_of_two = width + depth - 1  # At opposite corners.
    area_per_leg = max(site_area / 4, hull_of_three / 3, hull_of_two / 2)
    return height * site_area * area_per_leg


@register
class Table(Problem, HasKinds):
    name = "table"
    empty_fitness = 0
    settings_model = TableSettings
    encoding = "parametric"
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
        Measure("material", "Material", "cells", "lower", "All of its cells."),
        Measure("legs", "Legs", "legs", None, "Separate uprights that span most of its height."),
        Measure(
            "symmetry",
            "Symmetry",
            "of 1",
            "higher",
            "Of the cells below the top, the share that mirror each other from side to side and "
            "from front to back.",
        ),
        Measure("pieces", "Pieces", "pieces", "lower", "Groups of cells that faces link."),
        Measure(
            "footing",
            "Footing",
            "of the top",
            "higher",
            "The area of the convex hull of its feet, over that of its top.",
        ),
        Measure(
            "top_fill", "Top filled", "of 1", "higher", "The top's share of its own rectangle."
        ),
        Measure(
            "balanced",
            "Balanced",
            "yes or no",
            "higher",
            "Whether its centre of mass is over the hull of its feet.",
        ),
        FEASIBLE,
    )
    formula = "{height} × {surface} × {stability} ÷ max({excess}, 1)"
    objectives = "surface,stability,excess"
    axes = "legs:1..14,material:200..3000"
    presets = (
        Preset(
            "table",
            "Tables",
            "A tall, broad, stable table from as little material as will do.",
            _TUNED,
        ),
        Preset(
            "table-atlas",
            "An atlas of tables",
            "The best table for each number of legs and each amount of material, on one map.",
            _TUNED | {"search": "atlas", "population": 1000, "generations": 400},
        ),
        Preset(
            "table-trade-offs",
            "Trade-offs in tables",
            "The best compromises between a broad top, stability and little material.",
            _TUNED | {"search": "trade-offs", "population": 300},
        ),
        Preset(
            "table-print",
            "Low tables",
            "A long, low table in the proportions that Hornby and Pollack printed.",
            _TUNED | {"site_width": 50, "site_depth": 20, "site_height": 20},
        ),
        Preset(
            "table-paper",
            "Tables, as in the paper",
            "The tables that the search of Hornby and Pollack (2001) finds, for comparison.",
            {"search": "genetic"} | {f"weight_{name}": 0 for name in _NOT_HORNBYS},
        ),
    )

    def __init__(self, settings: TableSettings) -> None:
        self._site = (settings.site_width, settings.site_height, settings.site_depth)
        self.lattice = "cubic"
        self.limits = Limits(settings.max_commands, self._site, settings.overflow)
        self._must_stand = settings.must_stand
        self._weights = (
            settings.height_weight,
            settings.surface_weight,
            settings.stability_weight,
            settings.excess_weight,
        )
        self._is_weighted = set(self._weights) != {1}
        if not self._is_weighted:
            self.optimum = _optimum(settings.site_width, settings.site_depth, settings.site_height)

    def measure_batch(self, forms: Forms) -> FloatArray:
        measures = measure_tables(forms, self._site)
        is_feasible = stands(measures) if self._must_stand else np.ones(len(forms))
        return np.column_stack([measures, is_feasible])

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        height, surface, stability, excess = measures.T[:4]
        terms = [height, surface, stability, np.maximum(excess, 1)]
        if self._is_weighted:
            terms = [term**weight for term, weight in zip(terms, self._weights, strict=True)]
        fitness: FloatArray = terms[0] * terms[1] * terms[2] / terms[3]
        return fitness

    def selection_fitness(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        return np.where(measures[:, -1] > 0, fitness, _WORTH_IF_FALLING * fitness)

    def kinds(self, column: Callable[[str], FloatArray]) -> Kinds:
        """Sort tables by their legs, height, size of top and rails. A full top is a good finish."""
        width, site_height, depth = self._site
        legs = column("legs")
        height = column("height")
        top_fill = column("top_fill")
        leg_lengths = column("excess") / np.maximum(height - 1, 1)
        top_rectangle = column("surface") / np.where(top_fill, top_fill, 1)
        kind = np.zeros(len(legs), np.intp)
        for steps, values in (
            (_LEG_STEPS, legs),
            (_HEIGHT_STEPS, height / site_height),
            (_TOP_STEPS, top_rectangle / (width * depth)),
            (_RAIL_STEPS, leg_lengths - np.where(legs, legs, _USUAL_LEGS)),
        ):
            kind = kind * (len(steps) + 1) + steps.searchsorted(values, "right")
        footing = _FOOTING_STEPS.searchsorted(column("footing"), "right")
        return Kinds(kind, kind * (len(_FOOTING_STEPS) + 1) + footing, top_fill**_BLEMISH_POWER)

    def tidiness(self, form: Form) -> float:
        return (1 - stray_share(form)) ** _BLEMISH_POWER

    def outline(self, form: Form) -> Frame:
        """Return a table's frame, since all good tables have much the same top."""
        return frame_of(form, max(round(max(self._site) / _BLOCKS_A_SIDE), 1))

    def formula_for(self, measures: Measures) -> str | None:
        powers = ["" if weight == 1 else f" ^ {weight:g}" for weight in self._weights]
        return "{{height}}{} × {{surface}}{} × {{stability}}{} ÷ max({{excess}}, 1){}".format(
            *powers
        )

    def faults(self, measures: Measures) -> Iterator[str]:
        """Yield why a table would not stand, if it must."""
        if measures.get(FEASIBLE.name) != 0:
            return
        pieces = measures["pieces"] or 0
        footing = measures["footing"] or 0
        if pieces > 1:
            yield f"Not feasible: it is in {pieces:.0f} pieces."
        if footing < LEAST_FOOTING:
            yield (
                f"Not feasible: its feet span {floor(100 * footing)}% of its top, "
                f"and must span {LEAST_FOOTING:.0%}."
            )
        if not measures["balanced"]:
            yield "Not feasible: its centre of mass is not over its feet, so it would tip."

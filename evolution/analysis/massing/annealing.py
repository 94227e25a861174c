"""Improving a building's members by simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983)."""

import math
from typing import NamedTuple

from evolution.analysis.massing import measuring
from evolution.analysis.massing.building import NO_TRIM, Plot, build
from evolution.analysis.massing.changes import change
from evolution.analysis.massing.measuring import CELLS, SUNLIT_SHARE
from evolution.analysis.massing.members import list_blocks
from evolution.analysis.massing.site import Massing, Site
from evolution.arrays import FloatArray, Int64Array, UInt8Array, UInt64Array
from evolution.kernels import copy_items, helper, kernel, same_items
from evolution.randomness import between, one_in, uniform

_PENALTY = 3  # For passing a limit by its own size, against 1 for an e-fold gain in an aim.
_COST_A_MEMBER = 0.001
_LAST_HEAT = 0.001
_ROUNDING = 1e-9

TRIAL, CURRENT, BEST = range(3)


class Objective(NamedTuple):
    """Each has an entry for every measure."""

    weights: FloatArray  # Of its logarithm: positive where higher is better.
    least: FloatArray  # The limits, or infinities.
    most: FloatArray
    scales: FloatArray  # What a broken limit's excess is a share of.


class Designs(NamedTuple):
    """The design on trial, the current one and the best, and room to measure them."""

    members: Int64Array  # (3, most members, MEMBER_COLUMNS)
    counts: Int64Array  # (3,)
    trim_hours: Int64Array  # (3,)
    blocks: Int64Array
    values: FloatArray
    current_solid: UInt8Array


@helper
def _judge(objective: Objective, values: FloatArray) -> tuple[float, float]:
    """Return the aims' merit, and the sum of the shares by which limits are passed."""
    merit = 0.0
    excess = 0.0
    for measure in range(len(values)):
        value = values[measure]
        if not math.isnan(value):
            scale = objective.scales[measure]
            if objective.weights[measure]:
                merit += objective.weights[measure] * math.log(value + scale / 100)
            beyond = max(objective.least[measure] - value, value - objective.most[measure]) / scale
            excess += beyond if beyond > _ROUNDING else 0.0
    return merit, excess


@helper
def _score(
    site: Site, objective: Objective, designs: Designs, massing: Massing, needed: float
) -> tuple[float, bool]:
    """Return the built design's score, rough if below `needed`, and whether it keeps the limits."""
    measuring.measure_form(site, massing, designs.values)
    if not designs.values[CELLS]:
        return -1e9, False

    merit, excess = _judge(objective, designs.values)
    is_limited = objective.least[SUNLIT_SHARE] > 0 or objective.most[SUNLIT_SHARE] < 1
    could_win = merit - _PENALTY * excess >= needed
    if objective.weights[SUNLIT_SHARE] or (is_limited and could_win):
        designs.values[SUNLIT_SHARE] = measuring.sunlit_share(site, massing)
        merit, excess = _judge(objective, designs.values)
    return merit - _PENALTY * excess, not excess


@helper
def _copy(designs: Designs, source: int, target: int) -> None:
    copy_items(designs.members[target], designs.members[source])
    designs.counts[target] = designs.counts[source]
    designs.trim_hours[target] = designs.trim_hours[source]


@kernel
def anneal(
    site: Site,
    plot: Plot,
    objective: Objective,
    designs: Designs,
    massing: Massing,
    steps: int,
    heat: float,
    stream: UInt64Array,
) -> None:
    """Wander from the design on trial, and leave as BEST the best met, within the limits if any.

    At first a loss of `heat`, as a share of the aim, is often accepted. That falls to nearly 0.
    """
    cooling = (min(_LAST_HEAT / heat, 1.0)) ** (1 / max(steps, 1))
    current = -math.inf
    current_is_feasible = False
    best = -math.inf
    best_is_feasible = False
    for step in range(steps + 1):
        count = designs.counts[TRIAL]
        blocks = list_blocks(designs.members[TRIAL, :count], designs.blocks)
        build(site, plot, designs.blocks[:blocks], designs.trim_hours[TRIAL], massing)
        added_cost = _COST_A_MEMBER * (count - designs.counts[CURRENT])
        needed = current + added_cost + heat * math.log(1 - uniform(stream))
        if step and same_items(massing.solid, designs.current_solid):  # The change is hidden.
            score, is_feasible = current, current_is_feasible
        else:
            score, is_feasible = _score(site, objective, designs, massing, needed)

        if score >= needed:
            current = score
            current_is_feasible = is_feasible
            copy_items(designs.current_solid, massing.solid)
            _copy(designs, TRIAL, CURRENT)
            score -= _COST_A_MEMBER * count
            if is_feasible > best_is_feasible or (is_feasible == best_is_feasible and score > best):
                best = score
                best_is_feasible = is_feasible
                _copy(designs, TRIAL, BEST)

        heat *= cooling
        _copy(designs, CURRENT, TRIAL)
        if plot.point_suns and one_in(stream, 30):
            designs.trim_hours[TRIAL] = NO_TRIM if one_in(stream, 3) else between(stream, 6, 18)
        else:
            designs.counts[TRIAL] = change(
                site, designs.members[TRIAL], designs.counts[TRIAL], stream
            )

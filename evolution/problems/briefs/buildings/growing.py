"""From a massing to a design: anneal it if it is new, then paint its blocks and trim them."""

import math
from collections.abc import Sequence
from functools import lru_cache
from random import Random

import numpy as np

from evolution.analysis.massing import annealing, measuring
from evolution.analysis.massing.annealing import BEST, TRIAL, Designs, Objective
from evolution.analysis.massing.building import BLOCK_COLUMNS, Plot, build_one
from evolution.analysis.massing.members import MEMBER_COLUMNS, MOST_REPEATS
from evolution.analysis.massing.site import massing_on
from evolution.analysis.struts import mirrored
from evolution.arrays import BoolArray
from evolution.encodings.adapted import Refinement
from evolution.encodings.massing.genomes import MassingGenome
from evolution.problems.briefs.buildings.assessment import analyse, site_of, suns_for
from evolution.problems.briefs.buildings.layout import layout_of
from evolution.problems.briefs.buildings.model import MEASURES, BuildingBrief
from evolution.problems.briefs.goals import Aim

_NAMES = [measure.name for measure in MEASURES]
_STRICTNESS = 1e-6  # Of a limit's scale: how far inside it annealing stays, if it must not be met.


@lru_cache(maxsize=8)
def plot_of(brief: BuildingBrief) -> Plot:
    """Return what every evolved design keeps to. Kept cells get those below, to stand on."""
    layout = layout_of(brief)
    frame = site_of(brief).frame
    kept = mirrored(layout.kept, brief.mirror)
    allowed = kept | ~mirrored(layout.avoided, brief.mirror)
    is_under_kept = np.logical_or.accumulate(kept[:, :, ::-1], axis=2)[:, :, ::-1]
    least_suns = [
        suns_for(brief, limit.value + (limit.comparison == ">") * _STRICTNESS * 100)
        for limit in brief.goal.limits
        if limit.measure == "neighbour_sun_h" and not limit.is_upper
    ]
    return Plot(
        allowed=frame.flat(allowed),
        kept=frame.flat(is_under_kept & allowed),
        mirror=np.isin([0, 1], brief.mirror),
        point_suns=max(least_suns, default=0),
    )


def scales_of(brief: BuildingBrief) -> dict[str, float]:
    """Return a size for each measure, by which a broken limit's excess is judged.

    It is the limit's own value, unless that is near 0.
    """
    wide, deep, high = (brief.grid.cell_mm / 1000).tolist()
    least = [1, wide * deep, high, wide * deep, 4 * max(wide, deep), 0.1, 4, 0.1, 0.1, 2]
    scales = dict(zip(_NAMES, least, strict=True))
    for limit in brief.goal.limits:
        scales[limit.measure] = max(scales[limit.measure], abs(limit.value))
    return scales


def _objective(brief: BuildingBrief, leanings: Sequence[Aim], random: Random) -> Objective:
    """Return the brief's limits, with its first aim or else a random mixture of `leanings`."""
    scales = np.array(list(scales_of(brief).values()), float)
    least = np.full(len(_NAMES), -math.inf)
    most = np.full(len(_NAMES), math.inf)
    for limit in brief.goal.limits:
        column = _NAMES.index(limit.measure)
        inset = _STRICTNESS * scales[column] * (limit.comparison in ("<", ">"))
        if limit.is_upper:
            most[column] = min(most[column], limit.value - inset)
        else:
            least[column] = max(least[column], limit.value + inset)

    weights = np.zeros(len(_NAMES))
    aims = leanings or brief.goal.aims[:1]
    shares = [random.expovariate(1) for _ in aims]
    for aim, share in zip(aims, shares, strict=True):
        sign = 1 if aim.better == "higher" else -1
        weights[_NAMES.index(aim.measure)] += sign * share / sum(shares)
    return Objective(weights, least, most, scales)


def refined(
    brief: BuildingBrief,
    genome: MassingGenome,
    refinement: Refinement,
    most_members: int,
    leanings: Sequence[Aim] = (),
) -> MassingGenome:
    """Return the best massing that annealing finds near one. It depends on nothing else."""
    site = site_of(brief)
    members = genome.members()
    room = max(most_members, len(members))
    designs = Designs(
        members=np.zeros((3, room, MEMBER_COLUMNS), np.int64),
        counts=np.full(3, len(members), np.int64),
        trim_hours=np.full(3, genome.painting.trim_hour, np.int64),
        blocks=np.empty((room * MOST_REPEATS, BLOCK_COLUMNS), np.int64),
        values=np.empty(measuring.MEASURE_COUNT),
        current_solid=np.empty(site.frame.size, np.uint8),
    )
    designs.members[TRIAL, : len(members)] = members
    annealing.anneal(
        site,
        plot_of(brief),
        _objective(brief, leanings, Random(refinement.seed)),
        designs,
        massing_on(site),
        refinement.steps,
        refinement.heat,
        np.array([refinement.seed], np.uint64),
    )
    best = designs.members[BEST, : designs.counts[BEST]]
    return MassingGenome.of(best, int(designs.trim_hours[BEST]))


def solid_of(brief: BuildingBrief, genome: MassingGenome) -> BoolArray:
    """Return the design that a massing gives under a brief, without what does not stand."""
    site = site_of(brief)
    massing = massing_on(site)
    build_one(site, plot_of(brief), genome.painting.blocks, genome.painting.trim_hour, massing)
    return analyse(brief, site.frame.view(massing.solid) > 0).solid

"""What counts against a design whatever the taste, in the model's units of utility.

A model knows only the designs that people have seen. Followed blindly, it would lead to specks,
threads, forms that fill the size limit, and tables that hold nothing up.
"""

from math import log

import numpy as np

from evolution.analysis.features import FEATURES
from evolution.arrays import FloatArray
from evolution.problems.base import Problem
from evolution.search.generation import Generation
from evolution.search.interactive.by_likeness import LEAST_CELLS
from evolution.search.taste.evidence import Round

UNUSABLE = 1e4  # More than any taste can make up for.

_SIZE, _LENGTH = ([each.name for each in FEATURES].index(name) for name in ("size", "length"))

_PLEASING_PARTS = 40
_ROOMY_SHARE = 0.55  # Of the limit on cells.
_ROOMY_SHARE_OF_FIGURES = 0.15  # Leaves have several corners, which the limit counts.
_BEYOND_THE_PICKS = log(1.4)  # People who keep picking the extremes may go so much further a round.
_LEAST_BOLDNESS = 0.025  # Cells over the square of the length. Less is a thread in its tile.
_STEEPNESS = 20.0  # The loss for being e times beyond any of these bounds.
_FITNESS_SLACK = 0.2  # The share of the picks' fitness that taste may give up for nothing.


def flaws_of_forms(descriptions: FloatArray, latest: Round, problem: Problem) -> FloatArray:
    """Return the losses for being a speck, a thread or near the size limit, beyond the picks."""
    picks = latest.shown.descriptions[latest.votes > 0]
    sizes = descriptions[:, _SIZE]
    is_figure = problem.lattice == "continuous"
    share = _ROOMY_SHARE_OF_FIGURES if is_figure else _ROOMY_SHARE
    roomy = share * problem.limits.max_cells
    least = min(log(min(_PLEASING_PARTS, roomy / 2)), picks[:, _SIZE].min() - _BEYOND_THE_PICKS)
    most = max(log(roomy), picks[:, _SIZE].max() + _BEYOND_THE_PICKS)
    excess = (least - sizes).clip(0) + (sizes - most).clip(0)
    if not is_figure:
        least_boldness = min(log(_LEAST_BOLDNESS), _log_boldness(picks).max())
        excess += (least_boldness - _log_boldness(descriptions)).clip(0)
    is_speck = sizes < min(log(LEAST_CELLS), picks[:, _SIZE].min())
    return np.asarray(_STEEPNESS * excess + UNUSABLE * is_speck)


def _log_boldness(descriptions: FloatArray) -> FloatArray:
    return descriptions[:, _SIZE] - 2 * descriptions[:, _LENGTH]


def flaws_of_scores(scored: Generation, latest: Round) -> FloatArray:
    """Return the losses for breaking limits, and for being much less fit than the picks.

    Among designs that break limits, fitness outweighs taste, which leads back within them.
    """
    of_picks = latest.shown.fitness[latest.votes > 0]
    standard = float(np.median(of_picks[np.isfinite(of_picks)].tolist() or [0]))
    fitness = scored.fitness.clip(-1e100, 1e100)
    shortfall = (standard - fitness) / max(abs(standard), 1e-100)
    losses = _STEEPNESS * (shortfall - _FITNESS_SLACK).clip(0, 2)
    is_worthless = (fitness <= 0) & (standard > 0)
    is_usable = scored.feasible() & scored.is_scored() & ~is_worthless
    return np.where(is_usable, losses, UNUSABLE * (2 - np.arctan(np.arcsinh(fitness)) / 2))

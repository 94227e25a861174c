"""Non-dominated sorting and crowding (Deb, Pratap, Agarwal and Meyarivan 2002).

Points are the rows of an array of costs, in which lower is better.
"""

import numpy as np

from evolution.kernels import Array, helper, kernel

_NONE = -1


@helper
def _is_dominated(costs: Array, point: int, rival: int, before: Array) -> bool:
    """Whether a front, given by its last member, dominates a point that sorts after it."""
    while rival != _NONE:
        no_worse, better = True, False
        for objective in range(costs.shape[1]):
            no_worse &= costs[rival, objective] <= costs[point, objective]
            better |= costs[rival, objective] < costs[point, objective]
        if no_worse and better:
            return True
        if costs.shape[1] == 2:  # The last member has the least second cost.
            return False
        rival = before[rival]
    return False


@kernel
def _sort_into_fronts(costs: Array, lasts: Array, before: Array, fronts: Array) -> None:
    """No point is dominated by a later one, so each finds its front by bisection."""
    count = 0
    for point in range(len(costs)):
        low, high = 0, count
        while low < high:
            middle = (low + high) // 2
            if _is_dominated(costs, point, lasts[middle], before):
                low = middle + 1
            else:
                high = middle
        fronts[point], before[point] = low, lasts[low] if low < count else _NONE
        lasts[low], count = point, max(count, low + 1)


def front_numbers(costs: Array) -> Array:
    """0 for the points that none dominates, 1 for those that only they dominate, and so on."""
    order = np.lexsort(costs.T[::-1])
    lasts, before, fronts = np.empty((3, len(costs)), np.int64)
    _sort_into_fronts(np.ascontiguousarray(costs[order], np.float64), lasts, before, fronts)
    return np.asarray(fronts[order.argsort()])


def crowding(costs: Array, fronts: Array) -> Array:
    """The mean gap between each point's neighbours in its front, as a share of the front's extent.
    It is infinite at the ends. An objective in which a front does not vary adds nothing."""
    total = np.zeros(len(costs))
    for column in costs.T:
        order = np.lexsort((column, fronts))
        values, own = column[order], fronts[order]
        first, last = own.searchsorted(own), own.searchsorted(own, side="right") - 1
        at, extent = np.arange(len(own)), values[last] - values[first]
        gaps = values[np.minimum(at + 1, last)] - values[np.maximum(at - 1, first)]
        gaps[(at == first) | (at == last)] = np.inf
        total[order] += np.divide(gaps, extent, out=np.zeros(len(own)), where=extent > 0)
    total /= costs.shape[1]
    return total

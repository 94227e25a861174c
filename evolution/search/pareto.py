"""Sorting into Pareto fronts, and crowding distance (Deb, Pratap, Agarwal and Meyarivan 2002).

Points are the rows of an array of costs, of shape (points, objectives), in which lower is better.
"""

import numpy as np

from evolution.arrays import FloatArray, Int64Array
from evolution.kernels import helper, kernel

_NONE = -1


@helper
def _is_dominated(costs: FloatArray, point: int, member: int, previous: Int64Array) -> bool:
    """Whether a front dominates a point that sorts after all of it.

    `member` is the front's last member, and `previous` leads from each member to the one before.
    """
    while member != _NONE:
        no_worse = True
        better = False
        for objective in range(costs.shape[1]):
            no_worse &= costs[member, objective] <= costs[point, objective]
            better |= costs[member, objective] < costs[point, objective]
        if no_worse and better:
            return True
        if costs.shape[1] == 2:  # The last member has the least second cost.
            return False
        member = previous[member]
    return False


@kernel
def _sort_into_fronts(
    costs: FloatArray, last_members: Int64Array, previous: Int64Array, fronts: Int64Array
) -> None:
    """Write each point's front, given the points in lexicographic order.

    No point is then dominated by a later one, so each finds its front by bisection.
    """
    front_count = 0
    for point in range(len(costs)):
        low = 0
        high = front_count
        while low < high:
            middle = (low + high) // 2
            if _is_dominated(costs, point, last_members[middle], previous):
                low = middle + 1
            else:
                high = middle
        fronts[point] = low
        previous[point] = last_members[low] if low < front_count else _NONE
        last_members[low] = point
        front_count = max(front_count, low + 1)


def front_numbers(costs: FloatArray) -> Int64Array:
    """Return each point's front: 0 if none dominates it, 1 if only those do, and so on."""
    order = np.lexsort(costs.T[::-1])
    last_members, previous, fronts = np.empty((3, len(costs)), np.int64)
    sorted_costs = np.ascontiguousarray(costs[order], np.float64)
    _sort_into_fronts(sorted_costs, last_members, previous, fronts)
    return np.asarray(fronts[order.argsort()])


def crowding(costs: FloatArray, fronts: Int64Array) -> FloatArray:
    """Return each point's crowding distance: the mean gap between its neighbours in its front.

    Gaps are shares of the front's extent, and infinite at its ends. An objective in which a front
    does not vary adds nothing.
    """
    total = np.zeros(len(costs))
    places = np.arange(len(costs))
    for column in costs.T:
        order = np.lexsort((column, fronts))
        values = column[order]
        own_front = fronts[order]
        first = own_front.searchsorted(own_front)
        last = own_front.searchsorted(own_front, side="right") - 1
        extent = values[last] - values[first]
        gaps = values[np.minimum(places + 1, last)] - values[np.maximum(places - 1, first)]
        gaps[(places == first) | (places == last)] = np.inf
        total[order] += np.divide(gaps, extent, out=np.zeros(len(costs)), where=extent > 0)
    total /= costs.shape[1]
    return total

"""Convex hulls of cells in a plane."""

from evolution.kernels import Array, inlined

NO_CORNER = -(2**30)  # The reach of a grid line that no cell touches.


@inlined
def doubled_area_under_hull(reach: Array, chain: Array) -> int:
    """Twice the signed area under the upper hull of the points (line, reach[line]).

    A plane's hull is two of these: one of the rightmost corners on each grid line, and one of the
    leftmost, negated. `chain` is scratch space as long as `reach`.
    """
    length = 0
    for line in range(len(reach)):
        if reach[line] == NO_CORNER:
            continue
        while length > 1:
            before, last = chain[length - 2], chain[length - 1]
            rise, last_rise = reach[line] - reach[before], reach[last] - reach[before]
            if rise * (last - before) < last_rise * (line - before):
                break
            length -= 1
        chain[length] = line
        length += 1
    area = 0
    for link in range(1, length):
        before, last = chain[link - 1], chain[link]
        area += (last - before) * (reach[last] + reach[before])
    return area

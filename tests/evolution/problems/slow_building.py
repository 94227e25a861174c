"""A building's measures, worked out cell by cell from their definitions."""

import heapq
import math

import numpy as np

from evolution.problems.briefs.buildings.layout import layout_of

SIDES = [(1, 0), (-1, 0), (0, 1), (0, -1)]


def passes_inside(point, direction, lows, highs):
    """Whether a ray passes through the inside of any of some boxes."""
    with np.errstate(divide="ignore"):
        ends = np.array([lows + 1e-6 - point, highs - 1e-6 - point]) / direction
    return bool((np.maximum(ends.min(axis=0).max(axis=1), 0) < ends.max(axis=0).min(axis=1)).any())


def standing(cells, sides):
    """Return each cell that stands, with the length of its sideways steps to the ground."""
    found = {}
    waiting = [(0, cell) for cell in sorted(cells) if cell[2] == 0]
    while waiting:
        length, (i, j, k) = heapq.heappop(waiting)
        if (i, j, k) in cells and (i, j, k) not in found:
            found[i, j, k] = length
            heapq.heappush(waiting, (length, (i, j, k + 1)))
            for x, y in SIDES:
                heapq.heappush(waiting, (length + sides[abs(y)], (i + x, j + y, k)))
    return found


def slow_measures(brief, solid):
    """For a brief in metres whose context is boxes."""
    layout = layout_of(brief)
    sides = np.array(brief.grid.cell)
    solid = (solid & ~layout.avoided) | layout.kept
    cells = standing(set(map(tuple, np.argwhere(solid).tolist())), sides)
    context = [zone.shape.bounds() for zone in brief.context]
    lows, highs = np.array([*context, *((sides * c, sides * c + sides) for c in cells)]).swapaxes(
        0, 1
    )

    def hours_at(point):
        suns = layout.suns
        return suns.step_h * sum(not passes_inside(point, d, lows, highs) for d in suns.directions)

    def is_free(cell):
        centre = sides * cell + sides / 2
        return cell not in cells and not any(
            (a <= centre).all() and (centre <= b).all() for a, b in context
        )

    windows = []
    daylit = set()
    envelope = 0
    for i, j, k in cells:
        envelope += (
            sides[0]
            * sides[1]
            * (((i, j, k + 1) not in cells) + (k > 0 and (i, j, k - 1) not in cells))
        )
        for x, y in SIDES:
            envelope += sides[abs(x)] * sides[2] * ((i + x, j + y, k) not in cells)
            gap = math.ceil(brief.daylight.gap_m / sides[abs(y)])
            is_clear = all(is_free((i + n * x, j + n * y, k)) for n in range(1, gap + 1))
            is_covered = any(
                (i + gap * x, j + gap * y, up) in cells for up in range(k, solid.shape[2])
            )
            if is_clear and not is_covered:
                windows.append(sides * (i + 0.5 + x / 2, j + 0.5 + y / 2, k + 0.5))
                for n in range(int(brief.daylight.depth_m / sides[abs(y)])):
                    if (i - n * x, j - n * y, k) not in cells:
                        break
                    daylit.add((i - n * x, j - n * y, k))

    corners = 0
    for i, j, k in np.ndindex(*np.add(solid.shape, 1)):
        around = [(i - x, j - y, k) in cells for x, y in ((0, 0), (1, 1), (0, 1), (1, 0))]
        corners += sum(around) % 2 + 2 * (sum(around) == 2 and around[0] == around[1])

    storeys = 1 + max(k for _, _, k in cells)
    area = len(cells) * sides[0] * sides[1]
    return {
        "cells": len(cells),
        "floor_area_m2": area,
        "height_m": storeys * sides[2],
        "footprint_m2": len({cell[:2] for cell in cells}) * sides[0] * sides[1],
        "overhang_m": max(cells.values()),
        "envelope_ratio": envelope / area,
        "corners_per_storey": corners / storeys,
        "daylit_share": len(daylit) / len(cells),
        "sunlit_share": np.mean([hours_at(each) >= brief.daylight.sun_h for each in windows]),
        "neighbour_sun_h": min(map(hours_at, layout.points)),
    }

"""Checks a house by flood-filling its cells, with none of the engine's geometry."""

from typing import Any

import numpy as np
from scipy import ndimage

from evolution.arrays import IntArray
from evolution.problems.house.room_list import read_rooms

_OUTSIDE = 1  # The first region found, since the grid has a margin.
_MARGIN = 2


def _regions_across(regions: IntArray, x: int, y: int) -> list[frozenset[int]]:
    """The pairs of regions that lie on opposite sides of a cell."""
    pairs = ({regions[x - 1, y], regions[x + 1, y]}, {regions[x, y - 1], regions[x, y + 1]})
    return [frozenset(pair) for pair in pairs if len(pair) == 2 and 0 not in pair]


def faults_of(design: dict[str, Any], settings: dict[str, Any]) -> list[str]:
    """What is wrong with a design's JSON, as sentences. Only its rooms' corners are trusted."""
    places = np.array([cell[:2] for cell in design["cells"]]) + _MARGIN
    is_door = np.array([cell[3] == "permeable" for cell in design["cells"]])
    built = np.zeros(places.max(axis=0) + 1 + _MARGIN, bool)
    built[tuple(places.T)] = True
    regions, count = ndimage.label(~built, np.ones((3, 3)))  # A diagonal gap is a leak.
    listed = read_rooms(settings["rooms"])
    region_of = {
        each["name"]: regions[tuple(np.add(each["low"], _MARGIN))] for each in design["rooms"]
    }
    if sorted(region_of.values()) != list(range(2, count + 1)) or count != len(listed) + 1:
        return ["the sealed regions are not the listed rooms"]

    faults = []
    doors = [_regions_across(regions, x, y) for x, y in places[is_door]]
    if not all(len(pairs) == 1 for pairs in doors):
        faults.append("a door does not join two regions")
    if is_door.sum() > 0.15 * (~is_door).sum():
        faults.append("too many doors")
    links = {pair for pairs in doors for pair in pairs}
    walls = {pair for x, y in places for pair in _regions_across(regions, x, y)}
    passable = {_OUTSIDE, *(region_of[room.name] for room in listed if room.is_through)}
    hosts = {frozenset((region_of[room.name], region_of[room.off])) for room in listed if room.off}
    reached = {_OUTSIDE}
    for _ in listed:
        for link in links:
            if link & reached & passable or (link in hosts and link & reached):
                reached |= link
    for room in listed:
        region = region_of[room.name]
        inside = regions == region
        checks = {
            "is narrow": (ndimage.binary_opening(inside, np.ones((3, 3))) == inside).all(),
            "has the wrong area": abs(inside.sum() * settings["cell_m"] ** 2 / room.area_m2 - 1)
            <= 0.15,
            "is not reached": region in reached,
            "has no outside wall": not room.needs_window or {region, _OUTSIDE} in walls,
            "lacks a neighbour": all({region, region_of[other]} in walls for other in room.next_to),
        }
        faults += [f"{room.name} {fault}" for fault, holds in checks.items() if not holds]
    return faults

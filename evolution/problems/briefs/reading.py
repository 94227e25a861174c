"""From a brief's text to a `StructureBrief`."""

import tomllib
from functools import lru_cache
from typing import Any

from evolution.analysis.elasticity.brick import Material
from evolution.problems.briefs.goals import Aim, Goal, Limit
from evolution.problems.briefs.grid import Grid
from evolution.problems.briefs.model import Load, StructureBrief
from evolution.problems.briefs.zones import Box, Zone

MAX_CHARACTERS = 500_000


def _zone(table: dict[str, Any]) -> Zone:
    low, high = table["box"]
    return Zone(table.get("name", ""), Box(tuple(low), tuple(high)))


def _goal(table: dict[str, Any]) -> Goal:
    aims = []
    for key in ("minimise", "maximise"):
        named = table.get(key, [])
        for name in [named] if isinstance(named, str) else named:
            aims.append(Aim(name, "lower" if key == "minimise" else "higher"))
    words = (text.split() for text in table.get("limits", []))
    limits = (Limit(name, comparison, float(value)) for name, comparison, value in words)
    return Goal(tuple(aims), tuple(limits))


@lru_cache(maxsize=16)
def read_brief(text: str) -> StructureBrief:
    """Read a brief."""
    table = tomllib.loads(text)
    cell = table["cell"] if isinstance(table["cell"], list) else [table["cell"]] * 3
    x, y, z = (round(size / side) for size, side in zip(table["size"], cell, strict=True))
    return StructureBrief(
        title=table.get("title", ""),
        grid=Grid((x, y, z), tuple(cell), table["unit"]),
        mirror=tuple(sorted("xyz".index(axis) for axis in table.get("mirror", []))),
        keep=tuple(map(_zone, table.get("keep", []))),
        avoid=tuple(map(_zone, table.get("avoid", []))),
        material=Material(**table["material"]),
        supports=tuple(map(_zone, table.get("support", []))),
        free_standing=table.get("free_standing", False),
        loads=tuple(
            Load(_zone(load), tuple(load["force_n"]), load.get("case", ""))
            for load in table["load"]
        ),
        goal=_goal(table["goal"]),
    )

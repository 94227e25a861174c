"""What a plan must meet to be feasible. The paper asks for none of it, and fitness ignores it."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from evolution.numerals import counted
from evolution.settings import Settings, setting


def requirement_setting(default: Any, title: str, description: str, **hints: Any) -> Any:
    return setting(default, title, description, group="Requirements", **hints)


class RequirementSettings(Settings):
    require_sealed: bool = requirement_setting(
        False, "Sealed rooms", "No room may have a way out but through a wall or a door."
    )
    require_entrance: bool = requirement_setting(
        False, "An entrance", "A door must lead from the outside into a room."
    )
    required_room_cells: int = requirement_setting(
        0, "Smallest room", "No room may be smaller.", unit="cells", ge=0, le=100_000
    )
    required_inside: int = requirement_setting(
        0, "Smallest plan", "All rooms together may not be smaller.", unit="cells", ge=0, le=100_000
    )
    max_door_share: float = requirement_setting(
        100, "Most door", "The share of the walls that may be permeable.", unit="%", ge=0, le=100
    )


class Requirement(NamedTuple):
    # From measures by name, as numbers or as columns: above 0 by as much as it is broken.
    shortfall: Callable[[Mapping[str, Any]], Any]
    fault: str  # A sentence, with the names of measures in braces.


def _at_least(name: str, least: int, subject: str) -> Requirement:
    return Requirement(
        lambda measures: 1 - measures[name] / least,
        f"{subject} {{{name}:,.0f}} of the {counted(least, 'cell')} required.",
    )


def filled_at_least(least: float) -> Requirement:
    """Return the requirement that a pair's space fills so many percent of the inside."""
    return Requirement(
        lambda measures: (
            (least - 100 * measures["shared"] / np.maximum(measures["inside"], 1)) / 100
        ),
        f"Its space fills {{shared:,.0f}} of {{inside:,.0f}} cells, and must fill {least:g}%.",
    )


def _door_share_at_most(most: float) -> Requirement:
    return Requirement(
        lambda measures: (measures["door_share"] - most) / 100,
        f"{{door_share:.1f}}% of its wall is door, and at most {most:g}% may be.",
    )


_SEALED = Requirement(
    lambda measures: measures["rooms"] - measures["sealed"],
    "Not every room is sealed: only {sealed:,.0f} of {rooms:,.0f}.",
)
_ENTRANCE = Requirement(
    lambda measures: 1 - measures["reachable"], "No door leads in from the outside."
)


def requirements_of(settings: RequirementSettings) -> list[Requirement]:
    """Return what the settings require."""
    found = []
    if settings.require_sealed:
        found.append(_SEALED)
    if settings.required_room_cells:
        least = settings.required_room_cells
        found.append(_at_least("smallest_room", least, "Its smallest room has"))
    if settings.required_inside:
        found.append(_at_least("inside", settings.required_inside, "Its inside has"))
    if settings.max_door_share < 100:
        found.append(_door_share_at_most(settings.max_door_share))
    if settings.require_entrance:
        found.append(_ENTRANCE)
    return found

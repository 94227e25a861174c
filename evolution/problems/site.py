"""Settings that bound growth, which many problems share."""

from typing import Any

from evolution.rules.limits import MAX_COMMANDS
from evolution.settings import setting

MIN_SIDE, MAX_SIDE = 2, 200


def site_side(default: int, title: str, description: str) -> Any:
    """Declare one side of the site, in cells."""
    return setting(
        default, title, description, group="Site", unit="cells", main=True, ge=MIN_SIDE, le=MAX_SIDE
    )


def most_commands(default: int) -> Any:
    """Declare the setting `max_commands`."""
    description = "Moves, turns and brackets, after repeats are unrolled."
    return setting(
        default, "Most commands", description, group="Site", unit="commands", ge=1, le=MAX_COMMANDS
    )


def most_cells(default: int, least: int = 16, most: int = 100_000) -> Any:
    """Declare the setting `max_cells`."""
    description = "A larger form is grown with fewer rewrites."
    return setting(
        default, "Most cells", description, group="Site", unit="cells", ge=least, le=most
    )

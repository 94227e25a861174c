"""The roles that a person can hold in a run."""

from typing import Literal

LinkRole = Literal["view", "vote", "edit"]
Role = Literal["view", "vote", "edit", "owner"]
_RANKED: tuple[Role, ...] = ("view", "vote", "edit", "owner")  # Each may do all that is before it.


def allows(role: Role, needed: Role) -> bool:
    """Return whether `role` may do all that `needed` may."""
    return _RANKED.index(role) >= _RANKED.index(needed)

"""How spreading fails."""

from evolution.errors import InputError


class SpreadingError(InputError):
    """The workers cannot do a run's tasks. The run's own process still could."""


class RefusalError(SpreadingError):
    """A worker has another version, or cannot load the user's code. Waiting will not mend that."""

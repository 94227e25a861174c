"""Spreading a room's messages over time, since their bytes grow with the square of the crowd."""

from math import inf

_BYTES_PER_S = 25_000_000
_MESSAGE_BYTES = 12_000  # Sending any message costs about as much as sending so many bytes.
_BURST_S = 0.1  # So much goes out at once, which is all that a small room ever needs.


class Pacer:
    """Hands out times to send at, first come first served."""

    def __init__(self) -> None:
        self._booked_until = -inf

    def book(self, size: int, now: float) -> float:
        """Return when a message of `size` bytes may be sent, which may be before `now`."""
        start = max(self._booked_until, now - _BURST_S)
        self._booked_until = start + (size + _MESSAGE_BYTES) / _BYTES_PER_S
        return start

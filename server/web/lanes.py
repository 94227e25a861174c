"""Bounding the heavy work of a web process, which shares its memory and its interpreter.

Work takes a turn in a lane. A lane lets a fixed number work at once, and the rest wait in order.
"""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from server.errors import BusyError
from server.web.admission import step_aside
from server.web.connections import release_connection


class Lane:
    """Turns for `width` threads at once. With `patience_s`, none waits longer than that."""

    def __init__(self, width: int, patience_s: float | None) -> None:
        self.width = width
        self.patience_s = patience_s
        self._tickets: deque[threading.Event] = deque()  # The first `width` are at work.
        self._lock = threading.Lock()

    def __len__(self) -> int:
        """Count the threads that work or wait."""
        return len(self._tickets)

    def _admit(self) -> None:
        for place in range(min(self.width, len(self._tickets))):
            self._tickets[place].set()

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait for a turn, holding no database connection, or raise `BusyError`.

        It also serves as a decorator. Never take one turn inside another.
        """
        release_connection()
        step_aside()
        ticket = threading.Event()
        with self._lock:
            self._tickets.append(ticket)
            self._admit()
        try:
            if not ticket.wait(self.patience_s):
                raise BusyError("The server is busy with other large jobs. Try again in a moment.")
            yield
        finally:
            with self._lock:
                self._tickets.remove(ticket)
                self._admit()


# What may take hundreds of megabytes: making a design's file, or reading an uploaded one.
FILES = Lane(width=1, patience_s=120)
# What someone waits for while typing or dragging, which must not queue behind files.
PREVIEWS = Lane(width=2, patience_s=120)
# One chunk of a streamed download. That has begun, so it can no longer be refused.
CHUNKS = Lane(width=1, patience_s=None)
# Working out a design's stresses or sunlight, which takes seconds on a large grid.
ANALYSES = Lane(width=1, patience_s=120)

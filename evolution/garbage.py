"""Holding off Python's collector of reference cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the collector while a reader makes many small objects that all stay in use.

    It would walk them again and again, so that a large input cost more than its share. Of threads
    that pause it at once, only the first starts it again.
    """
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()

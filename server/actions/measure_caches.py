"""What this process has measured for its recent runs, kept between slices and between rounds."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from cachetools import LRUCache

from evolution.problems.base import Problem
from evolution.search.measure_cache import MOST_FORMS, MeasureCache
from server.runs.models import Run

_FORMS_AN_EMPTY_CACHE = 100  # So that very many small caches count for something too.

_caches: LRUCache[tuple[str, type[Problem]], MeasureCache] = LRUCache(
    maxsize=2 * MOST_FORMS, getsizeof=lambda cache: len(cache) + _FORMS_AN_EMPTY_CACHE
)
_lock = threading.Lock()


@contextmanager
def measure_cache_of(run: Run) -> Iterator[MeasureCache]:
    """Lend out a run's cache. No setting that can change during a run changes a measure."""
    key = (run.id, run.problem_type)
    with _lock:
        cache = _caches.pop(key) if key in _caches else MeasureCache()
    try:
        yield cache
    finally:
        with _lock, suppress(ValueError):  # It is too large to keep.
            _caches[key] = cache

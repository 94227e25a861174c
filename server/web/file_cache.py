"""Files that are costly to make: each is made once, however many ask, and kept for a while."""

import errno
import threading
import weakref
from collections.abc import Callable, Hashable, Iterable, Iterator
from tempfile import SpooledTemporaryFile

from cachetools import TTLCache, cached

from server.errors import DiskFullError
from server.web.connections import release_connection
from server.web.lanes import FILES

CHUNK_BYTES = 256_000
_KEPT_BYTES = 1_000_000_000
_KEPT_FILES = 32
_KEPT_S = 600


class MadeFile:
    """A temporary file that many may read at once. It lasts while the cache or a reader has it."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._file = SpooledTemporaryFile(CHUNK_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self.size = sum(map(self._file.write, chunks))

    def chunks(self) -> Iterator[bytes]:
        for start in range(0, self.size, CHUNK_BYTES):
            with self._lock:
                self._file.seek(start)
                chunk = self._file.read(CHUNK_BYTES)
            yield chunk


def _share_of_cache(file: MadeFile) -> int:
    """Count a small file as larger than it is, since each may hold a file descriptor."""
    return max(file.size, _KEPT_BYTES // _KEPT_FILES)


@cached(
    TTLCache[Hashable, MadeFile](_KEPT_BYTES, _KEPT_S, getsizeof=_share_of_cache),
    key=lambda key, *_: key,
    condition=threading.Condition(),
)
def _file_for(
    key: Hashable, check: Callable[[], object], make: Callable[[], Iterable[bytes]]
) -> MadeFile:
    check()
    with FILES.turn():
        try:
            return MadeFile(make())
        except OSError as error:
            if error.errno == errno.ENOSPC:
                raise DiskFullError("The server has no room to make this file.") from None
            raise


def cached_file(
    key: Hashable, check: Callable[[], object], make: Callable[[], Iterable[bytes]]
) -> MadeFile:
    """Return the file whose chunks `make` gives. Check the caller's access first.

    `key` must name all that the file depends on. `check` raises what can be known quickly, so
    that a refusal does not wait behind other files.
    """
    release_connection()  # Another request may be making it.
    return _file_for(key, check, make)

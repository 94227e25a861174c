"""Reading our zip archives, also after someone has unpacked one and packed it again."""

import bz2
import lzma
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing
from copy import copy
from typing import IO, Any

import zstandard

from evolution.errors import InputError, shorten

_CHUNK_BYTES = 1 << 20
_ENCRYPTED = 0x1  # A flag of an entry.
_DIRECTORY_RECORD = b"PK\x01\x02"
_LARGEST_WINDOW = 1 << 28  # Of LZMA. 7-Zip's highest level uses this much.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    zstandard.ZstdError,
    struct.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
)


def _lzma_reader(packed: IO[bytes]) -> lzma.LZMAFile:
    """Read LZMA as a zip archive holds it: a header with its properties, then the bare stream."""
    properties, window = struct.unpack("<4xBI", packed.read(9))
    options = {
        "id": lzma.FILTER_LZMA1,
        "lc": properties % 9,
        "lp": properties // 9 % 5,
        "pb": properties // 45,
        "dict_size": min(window, _LARGEST_WINDOW),
    }
    return lzma.LZMAFile(packed, format=lzma.FORMAT_RAW, filters=[options])


# By the method's number. `zipfile` knows the first two, but sets no bound on what one read of
# them unpacks to.
_READERS: dict[int, Callable[[IO[bytes]], Any]] = {
    zipfile.ZIP_BZIP2: bz2.BZ2File,
    zipfile.ZIP_LZMA: _lzma_reader,
    93: lambda packed: zstandard.ZstdDecompressor().stream_reader(packed, read_across_frames=True),
    95: lzma.LZMAFile,
}
_UNREAD_METHODS = {9: "Deflate64", 98: "PPMd"}


class NoArchiveError(InputError):
    """The file is no zip archive, or has been cut short."""


class _BoundedDirectory:
    """A file that refuses to give `zipfile` too long a directory, which it reads in one piece."""

    def __init__(self, file: IO[bytes], most_entries: int) -> None:
        self._file = file
        self._most_entries = most_entries
        self.is_listed = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

    def read(self, size: int = -1) -> bytes:
        if self.is_listed:
            return self._file.read(size)
        most_bytes = 200 * self._most_entries + _CHUNK_BYTES
        if size <= most_bytes:
            data = self._file.read(size)
            if data.count(_DIRECTORY_RECORD) <= self._most_entries:
                return data
        raise InputError(f"this archive may hold at most {self._most_entries:,} files")


def _plain_path(name: str) -> str:
    """Return an entry's path in lower case, with single forward slashes and no `.` in it."""
    parts = name.replace("\\", "/").lower().split("/")
    return "/".join(part for part in parts if part not in ("", "."))


def _folder_of(landmark: str, paths: list[str]) -> str:
    """Return the outermost folder that holds `landmark`, with its slash, or else the top."""
    folders = [
        path.removesuffix(landmark)
        for path in paths
        if f"/{path}".endswith(f"/{landmark}") and "__macosx/" not in path
    ]
    least_depth = min((folder.count("/") for folder in folders), default=0)
    outermost = sorted(folder for folder in folders if folder.count("/") == least_depth)
    if len(outermost) > 1:
        first, second = (shorten(folder) for folder in outermost[:2])
        raise InputError(f"there is a {landmark} in both {first} and {second}; zip only one")
    return outermost[0] if outermost else ""


class Archive:
    """The files in and below the folder of a zip archive that holds the file `landmark`.

    Ask for them by lower-case paths from that folder. Files that are never asked for, such as
    those that macOS adds, do no harm. Whatever is wrong with the archive raises `InputError`.
    """

    def __init__(self, file: IO[bytes], landmark: str, most_entries: int) -> None:
        bounded: Any = _BoundedDirectory(file, most_entries)
        try:
            self._zip = zipfile.ZipFile(bounded)
        except InputError:
            raise
        except _DAMAGE as error:
            raise NoArchiveError(shorten(str(error), 80)) from None
        bounded.is_listed = True
        self._entries = {_plain_path(entry.filename): entry for entry in self._zip.infolist()}
        self._folder = _folder_of(landmark, list(self._entries))

    def __len__(self) -> int:
        return len(self._entries)

    def __contains__(self, name: str) -> bool:
        return self._folder + name in self._entries

    def size(self, name: str) -> int:
        """Return the bytes that a file unpacks to. No more than that is ever read of it."""
        return self._entries[self._folder + name].file_size

    def _open(self, name: str, entry: zipfile.ZipInfo) -> Any:
        method = entry.compress_type
        if entry.flag_bits & _ENCRYPTED:
            raise InputError(f"{name} is locked with a password; zip it again without one")
        if method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return self._zip.open(entry)
        if method not in _READERS:
            called = _UNREAD_METHODS.get(method, f"method {method}")
            raise InputError(f"{name} is compressed with {called}; zip it again with Deflate")
        as_stored = copy(entry)
        as_stored.compress_type = zipfile.ZIP_STORED
        as_stored.file_size = entry.compress_size
        del as_stored.CRC  # It is that of the unpacked bytes.
        return _READERS[method](self._zip.open(as_stored))

    def chunks(self, name: str, chunk_bytes: int = _CHUNK_BYTES) -> Iterator[bytes]:
        """Yield a file's bytes. Its checksum is tested after the last of them."""
        entry = self._entries[self._folder + name]
        left = entry.file_size
        checksum = 0
        try:
            with closing(self._open(name, entry)) as reader:
                while left and (chunk := reader.read(min(left, chunk_bytes))):
                    left -= len(chunk)
                    checksum = zlib.crc32(chunk, checksum)
                    yield chunk
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"{name} is damaged: {shorten(str(error), 80)}") from None
        if left or checksum != entry.CRC:
            raise InputError(f"{name} is damaged: it does not match its checksum")

    def read(self, name: str) -> bytes:
        return b"".join(self.chunks(name))

"""Keeping the result of a long run whose `--out` turns out to be impossible."""

import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from evolution import InputError

_LONGEST_STEM = 50


def _save_as_new(folder: Path, stem: str, contents: Mapping[str, bytes]) -> list[Path]:
    """Write files, given by extension, under the first name that none of them has yet."""
    for number in count(1):
        name = stem if number == 1 else f"{stem}-{number}"
        paths = [folder / f"{name}.{extension}" for extension in contents]
        if not any(path.exists() or path.is_symlink() for path in paths):
            break
    for path, content in zip(paths, contents.values(), strict=True):
        with path.open("xb") as file:
            file.write(content)
    return paths


def _rescue(out: Path, contents: Mapping[str, bytes]) -> str:
    """Save files beside `out`, or failing that wherever possible, and say where they are."""
    for folder in (lambda: out.parent, Path, tempfile.gettempdir):
        with suppress(OSError):
            paths = _save_as_new(Path(folder()), out.stem[:_LONGEST_STEM], contents)
            return f"The result is kept in {' and '.join(map(str, paths))}"
    print(contents["json"].decode(), file=sys.stderr)
    return "No file could be written, so the result is printed above"


@contextmanager
def keeping_result(out: Path, contents: Callable[[], Mapping[str, bytes]]) -> Iterator[None]:
    """If the block raises `InputError`, save the result instead and add to the message where.

    `contents` gives the files to save by extension, with "json" among them.
    """
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}. {_rescue(out, contents())}") from None

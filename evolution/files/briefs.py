"""A brief from its file, with the meshes and outlines that it names written into its text."""

import json
import re
import tomllib
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

from evolution.errors import BriefError, InputError, shorten
from evolution.files import meshes
from evolution.files.brief_outlines import with_outlines
from evolution.files.text import read_bytes, read_text
from evolution.problems.briefs.grid import Grid, Vector
from evolution.problems.briefs.parsing.buildings import read_origin
from evolution.problems.briefs.parsing.document import Document
from evolution.problems.briefs.parsing.entries import Entry, Findings
from evolution.problems.briefs.parsing.typography import LONG_STRING, SHORT_STRING, as_toml
from evolution.problems.briefs.reading import MAX_CHARACTERS, review_brief

_NOTE_CHARACTERS = 600  # The room that is left for each mesh's notes.
_STAND_IN = (
    "{ vertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],"
    " triangles = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]] }"
)


def _naming(keys: str) -> re.Pattern[str]:
    """Return a pattern for some keys with the `name` of a file.

    Comments and other strings are matched too, so that what they quote is passed over.
    """
    return re.compile(
        rf"""(?<![\w-])(?P<quote>["']?)(?:{keys})(?P=quote)[ \t]*+=[ \t]*+"""
        rf"""(?P<name>"[^"\n]++"|'[^'\n]++')|#.*|{LONG_STRING}|{SHORT_STRING}"""
    )


_MESH_FILE = _naming("mesh")
_ANY_FILE = _naming("mesh|outline|polygon|file")


def _path_named(quoted: str, folder: Path) -> Path:
    """Return the file that a string names. Its backslashes may be Windows' and not escapes."""
    as_written = folder / quoted[1:-1].replace("\\", "/")
    try:
        unescaped: Path = folder / tomllib.loads(f"name = {quoted}")["name"].replace("\\", "/")
    except tomllib.TOMLDecodeError:
        return as_written
    return unescaped if str(unescaped).isprintable() else as_written


def _zone_from(
    path: Path, grid: Grid, max_characters: int, origin: Vector | None
) -> meshes.PlacedMesh:
    mesh = meshes.read_mesh(read_bytes(path, meshes.MAX_BYTES), path.name)
    return meshes.mesh_for_zone(mesh, grid, max_characters, origin=origin)


def _grid_of(text: str) -> Grid:
    """Return the grid of a brief whose meshes are yet to be read, or raise `BriefError`."""

    def stand_in(match: re.Match[str]) -> str:
        return f"mesh = {_STAND_IN}" if match["name"] else match[0]

    review = review_brief(_MESH_FILE.sub(stand_in, text))
    if review.grid is None:
        raise BriefError(review.mistakes)
    return review.grid


def _neighbour_origin(document: Document, offset: int) -> Vector | None:
    """Return the brief's origin if a place in its text is within a neighbour, or else None."""
    statement = next(each for each in document.statements if each.end > offset)
    if statement.path[0] != "context":
        return None
    return read_origin(Entry(document.content, (), Findings(document))["origin"])


def _with_meshes(text: str, folder: Path, on_note: Callable[[str], object]) -> str:
    """Put each mesh in place of its file's name, and its notes in a comment on the same line."""
    plain = as_toml(text)
    named = [match for match in _MESH_FILE.finditer(plain) if match["name"]]
    if not named or len(plain) > MAX_CHARACTERS:
        return text
    grid = _grid_of(plain)
    room = (MAX_CHARACTERS - len(plain)) // len(named) - _NOTE_CHARACTERS
    document = Document(plain)
    pieces = []
    comments: dict[int, str] = {}
    copied = 0
    for match in named:
        line = plain.count("\n", 0, match.start()) + 1
        name = "".join(filter(str.isprintable, shorten(match["name"][1:-1], 80)))
        try:
            path = _path_named(match["name"], folder)
            origin = _neighbour_origin(document, match.start())
            zone = _zone_from(path, grid, min(room, meshes.ZONE_CHARACTERS), origin)
        except ValueError as error:  # An `InputError`, or a name that no file can have.
            raise InputError(f"line {line}: {name}: {error}") from None
        note = f"{name}: {'; '.join(zone.notes)}"
        on_note(f"line {line}: {note}")
        comments[line] = f"{comments.get(line, '')}  # {note}"
        pieces += [plain[copied : match.start("name")], meshes.inline_mesh(*zone[:2])]
        copied = match.end()
    lines = ("".join(pieces) + plain[copied:]).split("\n")
    return "\n".join(line + comments.get(number, "") for number, line in enumerate(lines, 1))


def _with_plain_names(match: re.Match[str]) -> str:
    """Return a match of `_ANY_FILE` with the file's name as valid TOML."""
    if "\\" not in (match["name"] or ""):
        return match[0]
    name = _path_named(match["name"], Path()).as_posix()
    return match[0].removesuffix(match["name"]) + json.dumps(name, ensure_ascii=False)


def _with_files(text: str, folder: Path, on_note: Callable[[str], object]) -> str:
    written = Document(text)
    outlined = with_outlines(written, folder, on_note)
    if outlined is None:
        return _with_meshes(text, folder, on_note)
    whole = _with_meshes(outlined, folder, on_note)
    review = review_brief(whole)
    if review.parts.brief is None:  # Lines may have been added, so the file's own are named.
        raise BriefError(each._replace(line=written.line_of(each.path)) for each in review.mistakes)
    return whole


def load_brief(path: Path, on_note: Callable[[str], object] | None = None) -> str:
    """Return the text of a brief's file in any encoding, with the files that it names written out.

    A mesh keeps to its line, while an outline may add keys and tables. `on_note` is told how each
    file was taken; by default it is a warning.
    """
    text = read_text(path, max_bytes=4 * MAX_CHARACTERS + 4)
    plain = as_toml(text)
    if not any(match["name"] for match in _ANY_FILE.finditer(plain)):
        return text
    on_note = on_note or partial(warnings.warn, stacklevel=4)
    return _with_files(_ANY_FILE.sub(_with_plain_names, plain), path.parent, on_note)

"""Fractint's .l files: named entries in braces, blind to case."""

import re
from collections.abc import Iterator

from evolution.errors import shorten
from evolution.files.lsystems.translation import (
    Line,
    Misfit,
    System,
    Turn,
    Word,
    lines_of,
    read_head,
    refusal,
)

Entry = list[tuple[int, str]]

_OPENING = re.compile(r"([^\s{}]+)\s*\{(.*)")
_WORD = re.compile(r"[\\/]-?[\d.]*|[<>]\d*|C\d+|.")
_DEFAULT_REWRITES = 2


def entries_in(text: str) -> dict[str, Entry]:
    """Each entry's lines by its name; nothing if this is no Fractint file."""
    entries, current = dict[str, Entry](), None
    for number, line in lines_of(text, ";"):
        if current is None and (opening := _OPENING.match(line)):
            current, line = Entry(), opening[2]
            entries.setdefault(opening[1], current)
        if current is not None:
            code, closing, _ = line.partition("}")
            current += [(number, code.strip().upper())] if code.strip() else []
            current = None if closing else current
    return {
        name: own
        for name, own in entries.items()
        if any(line.startswith(("AXIOM", "ANGLE")) for _, line in own)
    }


def _words(text: str, parts: int, by_degrees: bool) -> Iterator[Word]:
    """D and M have a heading of their own, which only \\ and / turn."""
    for word in _WORD.findall("".join(text.split())):
        if word[0] in "\\/" and by_degrees:
            degrees = float(word[1:]) if re.fullmatch(r"-?(\d{1,9}\.?\d*|\.\d+)", word[1:]) else 0
            yield Turn("left", degrees if word[0] == "\\" else -degrees)
        elif word in "+-|" and not by_degrees:
            yield Turn("left", 360 / parts * {"+": 1, "-": -1, "|": parts // 2}[word])
        elif word == "@":
            yield Misfit("scaling does not fit: '@' changes the length of a step")
        elif word == "!":
            yield Misfit("context does not fit: '!' swaps left and right for all that follows")
        else:
            yield word[0]


def read(name: str, entry: Entry) -> System:
    """Rules with the same head join."""
    parts = 0
    pieces: dict[str, tuple[int, list[str]]] = {}  # By head, with the first one's line.
    for number, line in entry:
        if angle := re.fullmatch(r"ANGLE\s*+=?\s*+(\d{1,4})", line):
            parts = int(angle[1])
        elif line.startswith("AXIOM"):
            pieces[""] = number, [line.removeprefix("AXIOM").strip(" \t=")]
        elif "=" in line:
            head, _, successor = line.partition("=")
            _, successors = pieces.setdefault(read_head(head.strip(), number), (number, []))
            successors.append(successor)
        else:
            raise refusal(f"expected Angle, Axiom or a rule; got '{shorten(line)}'", number)
    texts = {head: (number, "".join(own)) for head, (number, own) in pieces.items()}
    if not parts or "" not in texts:
        raise refusal(f"'{shorten(name)}' needs an Axiom, and an Angle of 1 or more", entry[0][0])
    letters = set("".join(text for _, text in texts.values()))
    by_degrees = bool(letters & set("DM"))
    if by_degrees and letters & set("FG"):
        cause = "the angle does not fit: F and G have one heading, and D and M another"
        raise refusal(cause, entry[0][0])
    lines = {
        head: Line(number, list(_words(text, parts, by_degrees)))
        for head, (number, text) in texts.items()
    }
    return System(
        source="Fractint's " + "".join(filter(str.isprintable, shorten(name))),
        axiom=lines.pop(""),
        rules=lines,
        drawing="FD",
        moving="GM",
        rewrites=_DEFAULT_REWRITES,
        opening=(Turn("left", -90),),
    )

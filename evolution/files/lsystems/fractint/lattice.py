"""A Fractint entry as steps on a lattice."""

import re
from collections.abc import Iterator

from evolution.files.lsystems.fractint.entries import DEFAULT_REWRITES, Entry, define
from evolution.files.lsystems.letters import Code
from evolution.files.lsystems.translation import Line, Misfit, System, Turn, Word, refusal

_WORD = re.compile(r"[\\/]-?[\d.]*|[<>]\d*|C\d+|.")


def _words(text: str, parts: int, by_degrees: bool) -> Iterator[Word]:
    """D and M have a heading of their own, which only \\ and / turn."""
    for word in _WORD.findall(text):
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
    """Read an entry for the lattice translation, which knows only one heading."""
    definition = define(name, entry)
    codes = (definition.axiom, *definition.rules.values())
    letters = {letter for code in codes for letter in code.text}
    by_degrees = bool(letters & set("DM"))
    if by_degrees and letters & set("FG"):
        cause = "the angle does not fit: F and G have one heading, and D and M another"
        raise refusal(cause, entry[0].line)

    def line_of(code: Code) -> Line:
        return Line(code.line, list(_words(code.text, definition.directions, by_degrees)))

    return System(
        source=definition.source,
        axiom=line_of(definition.axiom),
        rules={head: line_of(code) for head, code in definition.rules.items()},
        drawing="FD",
        moving="GM",
        rewrites=DEFAULT_REWRITES,
        opening=(Turn("left", -90),),
    )

"""LParser's .ls files: depth, angle, thickness, the axiom, then rules up to a line with @."""

import re
from collections.abc import Iterator
from itertools import islice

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

_NUMBER = r"[-+]?(?:\d{1,9}\.?\d*|\.\d+)"
_WORD = re.compile(rf"(.)(?:\(({_NUMBER})\))?")
_TURNS = {
    "+": ("left", 1),
    "-": ("left", -1),
    "^": ("up", 1),
    "&": ("up", -1),
    ">": ("clockwise", 1),
    "<": ("clockwise", -1),
}
_MISFITS = {
    **dict.fromkeys("\"'", "scaling does not fit: '{}' changes the length of a step"),
    **dict.fromkeys("Zz", "scaling does not fit: '{}' is half a step"),
    **dict.fromkeys(";:", "the angle does not fit: '{}' changes it along the way"),
    **dict.fromkeys("t$", "the angle does not fit: '{}' turns by gravity"),
    "~": "chance does not fit: '{}' turns at random",
}
_STEP = 100


def recognises(text: str) -> bool:
    heading = [line for _, line in islice(lines_of(text, "#"), 3)]
    return len(heading) == 3 and all(re.fullmatch(_NUMBER, line) for line in heading)


def _words(text: str, angle: float) -> Iterator[Word]:
    """Colour, thickness and polygons' braces have no rule, and so come to nothing."""
    for mark, value in _WORD.findall("".join(text.split())):
        if mark in _TURNS:
            yield Turn(_TURNS[mark][0], _TURNS[mark][1] * (float(value) if value else angle))
        elif mark in "|%":
            yield Turn("left" if mark == "|" else "clockwise", 180)
        elif mark in _MISFITS:
            yield Misfit(_MISFITS[mark].format(mark))
        elif mark in "Ffg" and value and float(value) != _STEP:
            yield Misfit(f"scaling does not fit: '{mark}({value})' is not one step of {_STEP}")
        else:
            yield mark


def read(text: str) -> System:
    (_, depth), (_, angle), (last, _), *rest = lines_of(text, "#")
    lines = rest[: next((at for at, (_, line) in enumerate(rest) if line[0] == "@"), len(rest))]
    if not lines:
        raise refusal("expected the axiom after the depth, the angle and the thickness", last)
    rules: dict[str, Line] = {}
    for number, line in lines[1:]:
        head, equals, successor = line.partition("=")
        if not equals:
            raise refusal(f"expected a rule such as A=FA; got '{shorten(line)}'", number)
        words = list(_words(successor, float(angle)))
        rules.setdefault(read_head(head.strip(), number), Line(number, words))  # The first counts.
    return System(
        source="an LParser file",
        axiom=Line(lines[0][0], list(_words(lines[0][1], float(angle)))),
        rules=rules,
        drawing="F",
        moving="fg",
        rewrites=max(int(float(depth)), 0),
        opening=(Turn("up", 90),),
    )

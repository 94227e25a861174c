"""An LParser file as steps on a lattice."""

import re
from collections.abc import Iterator

from evolution.files.lsystems.letters import Code
from evolution.files.lsystems.lparser.definition import NUMBER, SOURCE, Definition
from evolution.files.lsystems.translation import Line, Misfit, System, Turn, Word, read_head

_WORD = re.compile(rf"(.)(?:\(({NUMBER})\))?")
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


def _words(text: str, angle: float, step: float) -> Iterator[Word]:
    """Colour, thickness and polygons' braces have no rule, and so come to nothing."""
    for mark, value in _WORD.findall("".join(text.split())):
        if mark in _TURNS:
            yield Turn(_TURNS[mark][0], _TURNS[mark][1] * (float(value) if value else angle))
        elif mark in "|%":
            yield Turn("left" if mark == "|" else "clockwise", 180)
        elif mark in _MISFITS:
            yield Misfit(_MISFITS[mark].format(mark))
        elif mark in "Ffg" and value and float(value) != step:
            yield Misfit(f"scaling does not fit: '{mark}({value})' is not one step of {step:g}")
        else:
            yield mark


def system_of(definition: Definition) -> System:
    """Return what the lattice translation takes, in which only letters and digits have rules."""

    def line_of(code: Code) -> Line:
        return Line(code.line, list(_words(code.text, definition.angle, definition.step)))

    return System(
        source=SOURCE,
        axiom=line_of(definition.axiom),
        rules={
            read_head(head, code.line): line_of(code) for head, code in definition.rules.items()
        },
        drawing="F",
        moving="fg",
        rewrites=int(definition.depth),
        opening=(Turn("up", 90),),
    )

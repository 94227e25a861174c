"""Lparser2's layout, in which every line begins with a keyword."""

import re

from evolution.errors import shorten
from evolution.files.lsystems.letters import Code
from evolution.files.lsystems.lparser.definition import NUMBER, Definition, read_rules
from evolution.files.lsystems.translation import lines_of, refusal

_DEFAULTS = {"recursion": 1.0, "angle": 45.0, "thickness": 100.0, "min_thickness": 0.0}
_PASSED_OVER = ("mutation", "poly_limit", "shape", "switch_yz", "trace", "no_wait")
_KEYWORDS = {*_DEFAULTS, *_PASSED_OVER, "color", "axiom", "rule"}
_TEXTBOOK_KEYWORDS = {"angle", "axiom", "rule"}

_COLOUR = re.compile(r"(\d{1,2})\s++(\d{1,3})\s++(\d{1,3})\s++(\d{1,3})")
_BRIGHTEST = 255
_STEP = 1


def recognises(text: str) -> bool:
    """Whether each line has one of the keywords, and some line one that textbooks do not use."""
    keywords = {line.split()[0] for _, line in lines_of(text, "#")}
    return "axiom" in keywords and keywords <= _KEYWORDS and not keywords <= _TEXTBOOK_KEYWORDS


def _read_number(keyword: str, code: Code) -> float:
    if not re.fullmatch(NUMBER, code.text):
        raise refusal(f"{keyword} takes a number; got '{shorten(code.text)}'", code.line)
    return float(code.text)


def _read_colour(code: Code) -> tuple[int, str]:
    """Return a colour's number and its six hexadecimal digits."""
    if colour := _COLOUR.fullmatch(code.text):
        number, *channels = map(int, colour.groups())
        if max(channels) <= _BRIGHTEST:
            return number, bytes(channels).hex()
    cause = "color takes a number below 100, then red, green and blue from 0 to 255"
    raise refusal(f"{cause}; got '{shorten(code.text)}'", code.line)


def define(text: str) -> Definition:
    """Sort a file's lines. Blanks mean nothing, and of two lines for a setting the last counts."""
    codes = {keyword: list[Code]() for keyword in _KEYWORDS}
    for number, line in lines_of(text, "#"):
        keyword, *pieces = line.split()
        separator = "" if keyword in ("axiom", "rule") else " "
        codes[keyword].append(Code(number, separator.join(pieces)))
    notes = [
        f"line {code.line}: this {keyword} replaces the one before it"
        for keyword in (*_DEFAULTS, "axiom")
        for code in codes[keyword][1:]
    ]
    if unused := [keyword for keyword in _PASSED_OVER if codes[keyword]]:
        notes.append(f"these settings of LParser are passed over: {', '.join(unused)}")
    values = {
        keyword: _read_number(keyword, codes[keyword][-1]) if codes[keyword] else default
        for keyword, default in _DEFAULTS.items()
    }
    rules = read_rules(codes["rule"], notes)
    return Definition(
        depth=max(int(values["recursion"]), 0),
        angle=values["angle"],
        thickness=values["thickness"],
        step=_STEP,
        axiom=codes["axiom"][-1],
        rules=rules,
        notes=tuple(notes),
        least_thickness=values["min_thickness"],
        colours=dict(map(_read_colour, codes["color"])),
    )

"""L-systems as books print them: an axiom, an angle, and rules such as F=F+F--F+F."""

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

_KEYS = {
    "axiom": "axiom|start|initiator|ω|omega|seed",
    "angle": "angle|delta|δ",
    "rewrites": "iterations?|rewrites|generations|depth|order|level|n(?=\\s*[:=]\\s*\\d+$)",
    "draw": "draws?",
    "ignored": "variables|constants|alphabet|name|title|length|step",
}
_SETTING = re.compile(
    "(?:"
    + "|".join(f"(?P<{key}>{names})" for key, names in _KEYS.items())
    + r")(?:\s*[:=]\s*|\s+)",
    re.IGNORECASE,
)
_LABEL = re.compile(r"(?:rules?|productions?|p|r)\s*+\d*+\s*+:\s*", re.IGNORECASE)
_SLASHES = re.compile(r"(?:^|\s)//")
_WORD = re.compile("[a-z][a-eg-z][a-z]")
_ARROW = re.compile("-{1,2}>|=>|::=|→|⟶|=")
_TURNS = {
    "+": ("left", 1),
    "-": ("left", -1),
    "^": ("up", 1),
    "&": ("up", -1),
    "/": ("clockwise", 1),
    "\\": ("clockwise", -1),
}


def _without_comment(line: str) -> str:
    """Return a line up to its `//`. With no word after them, two slashes are two rolls."""
    slashes = _SLASHES.search(line)
    return line[: slashes.start()] if slashes and _WORD.search(line, slashes.end()) else line


def _statements(text: str) -> Iterator[tuple[int, str]]:
    for number, line in lines_of(text, "#"):
        is_a_list = False  # Of letters, as after "variables:".
        for part in re.split(r";|,(?!\d)", _without_comment(line)):
            part = part.strip()
            part = part[label.end() :] if (label := _LABEL.match(part)) else part
            found = _SETTING.match(part)
            is_a_list = bool(found["ignored"]) if found else is_a_list and not _ARROW.search(part)
            if part and not is_a_list:
                yield number, part[1:-1].strip() if part[0] + part[-1] == "()" else part


def recognises(text: str) -> bool:
    """Our own language has no line for an axiom or an angle, though a rule may be named so."""
    settings = (_SETTING.match(statement) for _, statement in _statements(text))
    return any(
        found
        and (found["angle"] or found["axiom"])
        and found[0][:5].lower() != "start"
        and not _ARROW.match(found.string[found.end() :])
        for found in settings
    )


def _words(text: str, angle: float | None) -> Iterator[Word]:
    if re.search(r"[(:]\s*0?\.\d++\s*+\)?\s*+$|^\s*\(?0?\.\d|\d\s*%", text):
        yield Misfit("chance does not fit: this rule applies only sometimes")
    if _ARROW.search(text):
        yield Misfit("it has two arrows; give each rule a line of its own")
    if "(" in text:
        yield Misfit("it has parameters; write it with start and -> instead")
    for mark in "".join(text.strip("\"'“”").split()):
        if mark in _TURNS and angle is None:
            yield Misfit("it turns, so it needs a line such as: angle 90")
        elif mark in _TURNS and angle is not None:
            yield Turn(_TURNS[mark][0], _TURNS[mark][1] * angle)
        elif mark in '<>@"':
            yield Misfit(f"scaling does not fit: '{mark}' changes the length of a step")
        else:
            yield Turn("left", 180) if mark == "|" else mark


def _number(value: str, what: str, line: int) -> float:
    found = re.fullmatch(r"(-?\d{1,6}(?:[.,]\d+)?)\s*(?:°|º|◦|deg\w*)?", value, re.IGNORECASE)
    if not found:
        raise refusal(f"{what} should be a number; got '{shorten(value)}'", line)
    return float(found[1].replace(",", "."))


def read(text: str) -> System:
    """F and G draw, and f moves. In a system with neither, A and B draw."""
    settings, rules = dict[str, tuple[int, str]](), dict[str, tuple[int, str]]()
    for number, statement in _statements(text):
        if found := _SETTING.match(statement):
            if found.lastgroup in settings:
                raise refusal(f"there is already a line for the {found.lastgroup}", number)
            settings[str(found.lastgroup)] = number, statement[found.end() :]
        elif len(sides := _ARROW.split(statement, maxsplit=1)) == 2:
            if (head := read_head(sides[0].rstrip(), number)) in rules:
                raise refusal(
                    f"chance does not fit: '{head}' has two rules to choose between", number
                )
            rules[head] = number, sides[1].lstrip()
        else:
            raise refusal(
                f"expected an axiom, an angle or a rule; got '{shorten(statement)}'", number
            )
    if "axiom" not in settings:
        raise refusal("it needs a line that says what to grow from, such as: axiom F", 1)
    angle, rewrites = (
        _number(settings[key][1], f"the {key}", settings[key][0]) if key in settings else None
        for key in ("angle", "rewrites")
    )
    axiom, *lines = (
        Line(number, list(_words(own, angle)))
        for number, own in (settings["axiom"], *rules.values())
    )
    letters = {word for line in (axiom, *lines) for word in line.words}
    drawing = "".join(
        re.findall(r"\w", settings.get("draw", (0, "FG" if letters & set("FG") else "FGAB"))[1])
    )
    return System(
        source="a textbook L-system",
        axiom=axiom,
        rules=dict(zip(rules, lines, strict=True)),
        drawing=drawing or "F",
        moving="" if "f" in drawing else "f",
        rewrites=None if rewrites is None else max(int(rewrites), 0),
    )

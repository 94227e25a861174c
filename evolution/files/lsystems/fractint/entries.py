"""Finding the entries of a Fractint file, and the angle, axiom and rules of each."""

import re
from dataclasses import dataclass

from evolution.errors import shorten
from evolution.files.lsystems.letters import Code
from evolution.files.lsystems.translation import lines_of, refusal

Entry = list[Code]

DEFAULT_REWRITES = 2
_FRACTINTS_DIRECTIONS = range(3, 51)
_RESERVED = "+-/\\@|!<>[]"

_OPENING = re.compile(r"([^\s{}]++)\s*+\{(.*)")
# Of several words before a brace, the first is the name. Other languages have such lines too, but
# theirs go on after the brace.
_WORDY_OPENING = re.compile(r"(\w[^\s{}]*+)[\s\w.,'()&-]*+\{()")
_ANGLE = re.compile(r"ANGLE[\s=]*+\+?(\d{1,4}+)(?!\d)(.*)")
_RULE = re.compile(r"(\S)(?:[\s=]++(.*))?")


@dataclass(frozen=True)
class Definition:
    """An entry in capitals and without blanks. Rules with the same head are joined."""

    source: str
    directions: int  # The number on its Angle line: how many turns make a circle.
    axiom: Code
    rules: dict[str, Code]
    notes: tuple[str, ...]


def _opening_of(line: str, previous: str) -> re.Match[str] | None:
    """Match an entry's name and what follows its brace, which may stand alone below the name."""
    if line == "{" and previous.isidentifier():
        return _OPENING.match(previous + line)
    return _OPENING.match(line) or _WORDY_OPENING.fullmatch(line)


def entries_in(text: str) -> dict[str, Entry]:
    """Return each entry's lines by its name, or nothing if this is no Fractint file."""
    entries = dict[str, Entry]()
    current: Entry | None = None
    previous = ""
    for number, line in lines_of(text, ";"):
        code = line
        if current is None and (opening := _opening_of(line, previous)):
            current = Entry()
            code = opening[2]
            entries.setdefault(opening[1], current)
        if current is not None:
            code, closing, _ = code.partition("}")
            if code.strip():
                current.append(Code(number, code.strip().upper()))
            if closing:
                current = None
        previous = line
    return {
        name: entry
        for name, entry in entries.items()
        if any(code.text.startswith(("AXIOM", "ANGLE")) for code in entry)
    }


def _angle_notes(angle: re.Match[str], line: int) -> list[str]:
    directions = int(angle[1])
    notes = list[str]()
    if rest := angle[2].strip():
        notes.append(
            f"line {line}: Angle takes a whole number, so it is {directions}, "
            f"and '{shorten(rest)}' is passed over"
        )
    if directions and directions not in _FRACTINTS_DIRECTIONS:
        notes.append(
            f"line {line}: Angle {directions} is read as a turn of 360°/{directions}, "
            "though Fractint itself takes only 3 to 50"
        )
    return notes


def _read_rule(code: Code) -> tuple[str, str]:
    """Return a rule's head and its successor. The equals sign may be left out."""
    rule = _RULE.fullmatch(code.text)
    if rule is None:
        cause = f"expected Angle, Axiom or a rule for one character; got '{shorten(code.text)}'"
        raise refusal(cause, code.line)
    if rule[1] in _RESERVED:
        raise refusal(f"'{rule[1]}' is a command that Fractint lets no rule rewrite", code.line)
    return rule[1], rule[2] or ""


def _joined(pieces: list[Code]) -> Code:
    text = "".join(piece.text for piece in pieces)
    return Code(pieces[0].line, "".join(text.split()))


def define(name: str, entry: Entry) -> Definition:
    """Sort an entry's lines. Of several Angle or Axiom lines the last counts, as in Fractint."""
    directions = 0
    axiom: Code | None = None
    pieces = dict[str, list[Code]]()
    notes = list[str]()
    for code in entry:
        if angle := _ANGLE.fullmatch(code.text):
            if directions:
                notes.append(f"line {code.line}: this Angle replaces the one before it")
            directions = int(angle[1])
            notes += _angle_notes(angle, code.line)
        elif code.text.startswith("AXIOM"):
            if axiom is not None:
                notes.append(f"line {code.line}: this Axiom replaces the one before it")
            axiom = Code(code.line, code.text.removeprefix("AXIOM").strip(" \t="))
        else:
            head, successor = _read_rule(code)
            pieces.setdefault(head, []).append(Code(code.line, successor))
    if not directions or axiom is None:
        raise refusal(f"'{shorten(name)}' needs an Axiom, and an Angle of 1 or more", entry[0].line)
    return Definition(
        source="Fractint's " + "".join(filter(str.isprintable, shorten(name))),
        directions=directions,
        axiom=_joined([axiom]),
        rules={head: _joined(own) for head, own in pieces.items()},
        notes=tuple(notes),
    )

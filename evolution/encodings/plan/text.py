"""A plan as rules that people read and write. docs/houses.md describes them."""

import re
from typing import NamedTuple

from evolution.encodings.plan.plans import (
    LEAST_CELL_M,
    MAX_ROOMS,
    MAX_SIDE,
    MOST_CELL_M,
    OUTSIDE,
    Door,
    Plan,
)
from evolution.encodings.plan.trees import GARDEN, Leaf, Split, Tree, leaves
from evolution.errors import RuleError, shorten

FIRST_LINE = "plan"

_MAX_CHARACTERS = 20_000
_MOST_RULES = 2 * MAX_ROOMS
_AXES = ("row", "column")
_NUMBER = r"[0-9]{1,6}(?:\.[0-9]{1,20})?"
_WORD = re.compile(r'#.*|(?:"[^"]*"|[^\s"#(]+)(?:\s*\([^()]*\))?|\S')
_LEAF = re.compile(rf'(?:"(?P<name>[^"]+)"|garden)\s*\(\s*(?P<area>{_NUMBER})\s*\)')
_HEADERS = {"cell": "cell 0.2", "size": "size 12 9.6", "start": "start House"}


def _number(value: float) -> str:
    return f"{value:.6f}".rstrip("0").removesuffix(".")


def to_text(plan: Plan) -> str:
    splits: list[Split] = []

    def word(tree: Tree) -> str:
        if isinstance(tree, Leaf):
            name = "garden" if tree.name == GARDEN else f'"{tree.name}"'
            return f"{name}({_number(tree.area_m2)})"
        splits.append(tree)
        return symbol(len(splits) - 1)

    def symbol(number: int) -> str:
        return f"Part{number}" if number else "House"

    lines = [
        FIRST_LINE,
        f"cell {_number(plan.cell_m)}",
        f"size {_number(plan.width * plan.cell_m)} {_number(plan.depth * plan.cell_m)}",
        f"start {word(plan.tree)}",
    ]
    for number, split in enumerate(splits):  # The list grows as its splits are written.
        lines.append(" ".join([symbol(number), "->", _AXES[split.axis], *map(word, split.parts)]))
    for source, target in plan.doors:
        origin = "outside" if source == OUTSIDE else f'"{source}"'
        lines.append(f'door {origin} "{target}"')
    return "\n".join(lines) + "\n"


class _Word(NamedTuple):
    text: str
    line: int
    column: int

    def mistake(self, cause: str) -> RuleError:
        return RuleError(cause, self.line, self.column)

    def unexpected(self, expected: str) -> RuleError:
        return self.mistake(f"expected {expected}; got '{shorten(self.text)}'")

    def metres(self, least: float, most: float) -> float:
        if not re.fullmatch(_NUMBER, self.text) or not least <= float(self.text) <= most:
            raise self.unexpected(f"a length from {least:g} to {most:g} m")
        return round(float(self.text), 6)


class _Reader:
    def __init__(self, text: str) -> None:
        self._headers: dict[str, list[_Word]] = {}
        self._rules: dict[str, list[_Word]] = {}  # By symbol, until they are used.
        self._doors: list[list[_Word]] = []
        self._names: set[str] = set()
        lines = []
        for number, line in enumerate(re.split(r"\r\n|\r|\n", text), start=1):
            found = (match for match in _WORD.finditer(line) if not match[0].startswith("#"))
            if words := [_Word(match[0], number, match.start() + 1) for match in found]:
                lines.append(words)
        for words in lines[1:]:
            self._add(words)

    def _add(self, words: list[_Word]) -> None:
        head = words[0]
        if len(words) > 1 and words[1].text in ("->", "→"):
            if len(words) < 4 or words[2].text not in _AXES:
                raise head.mistake("expected 'row' or 'column' after the arrow, and then its parts")
            if len(self._rules) == _MOST_RULES:
                raise head.mistake(f"a plan may have at most {_MOST_RULES} rules")
            if self._rules.setdefault(head.text, words) is not words:
                raise head.mistake(f"'{shorten(head.text)}' has a rule already")
        elif head.text == "door":
            if len(words) != 3:
                raise head.mistake('expected two sides, as in: door outside "Hall"')
            self._doors.append(words)
        elif head.text in _HEADERS:
            if len(words) != len(_HEADERS[head.text].split()):
                raise head.mistake(f"expected a line such as '{_HEADERS[head.text]}'")
            if self._headers.setdefault(head.text, words) is not words:
                raise head.mistake(f"there is a '{head.text}' line already")
        else:
            raise head.unexpected("cell, size, start, door, or a rule such as 'A -> row B C'")

    def _tree(self, word: _Word) -> Tree:
        if leaf := _LEAF.fullmatch(word.text):
            name = leaf["name"] or GARDEN
            area_m2 = round(float(leaf["area"]), 6)
            if not name.isprintable():
                raise word.mistake("a room's name may have only printable characters")
            if name in self._names:
                raise word.mistake(f"the room '{shorten(name)}' is in the plan twice")
            self._names |= {name} - {GARDEN}
            return Leaf(name, area_m2)
        if word.text not in self._rules:
            raise word.unexpected('a room such as "Hall"(8), garden(6), or a rule not yet used')
        _, _, axis, *parts = self._rules.pop(word.text)
        return Split(_AXES.index(axis.text), tuple(map(self._tree, parts)))

    def _room(self, word: _Word) -> str:
        name = word.text[1:-1]
        if not word.text.startswith('"') or name not in self._names:
            raise word.unexpected("the name of one of the plan's rooms, in quotes")
        return name

    def plan(self) -> Plan:
        for keyword, example in _HEADERS.items():
            if keyword not in self._headers:
                raise RuleError(f"a plan needs a line such as '{example}'", 1, 1)
        cell_m = self._headers["cell"][1].metres(LEAST_CELL_M, MOST_CELL_M)
        sides = (word.metres(1.5, MAX_SIDE * cell_m + 1e-6) for word in self._headers["size"][1:])
        width, depth = (round(side / cell_m) for side in sides)
        start = self._headers["start"][1]
        tree = self._tree(start)
        if self._rules:
            unused = next(iter(self._rules.values()))[0]
            raise unused.mistake(f"nothing uses the rule for '{shorten(unused.text)}'")
        if not 1 <= len(self._names) <= MAX_ROOMS or len(leaves(tree)) > 2 * MAX_ROOMS:
            raise start.mistake(f"a plan needs 1 to {MAX_ROOMS} rooms, and no more gardens")
        doors = []
        for _, source, target in self._doors:
            if source.text == target.text:
                raise target.mistake("a door needs a different room on each side")
            origin = OUTSIDE if source.text == "outside" else self._room(source)
            doors.append(Door(origin, self._room(target)))
        return Plan(tree, width, depth, cell_m, tuple(dict.fromkeys(doors)))


def from_text(text: str) -> Plan:
    """Read text whose first line says `plan`, or raise `RuleError` at its first mistake."""
    if len(text) > _MAX_CHARACTERS:
        raise RuleError(f"a plan may have at most {_MAX_CHARACTERS:,} characters", 1, 1)
    return _Reader(text).plan()

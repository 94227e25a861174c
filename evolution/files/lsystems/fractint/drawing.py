"""A Fractint entry in the continuous language.

Fractint's turtle has two headings. F and G follow one, which + - and | turn. D and M follow the
other, which \\ and / turn. An entry that steps along both keeps the second in our spare frame.
"""

import re
from typing import NamedTuple

from evolution.errors import shorten
from evolution.files.lsystems.fractint.entries import DEFAULT_REWRITES, Definition, Entry, define
from evolution.files.lsystems.letters import (
    Code,
    Drawing,
    distinct_notes,
    idle_notes,
    numeral,
    rule_text,
    successor_text,
    symbol_name,
)
from evolution.files.lsystems.translation import refusal
from evolution.rules.limits import MAX_VALUE

# A command's number is read where it is written. No rule rewrites it, and no digit joins it later.
_WORD = re.compile(r"([\\/@C<>])([IQ]{0,2}[0-9.]*)|(.)")
_NUMBER = re.compile(r"[0-9]*\.?[0-9]*")

_STEPS = {"F": "F", "G": "skip", "D": "F", "M": "skip"}
_COLOUR_COMMANDS = frozenset("C<>")
_COMMANDS = frozenset("+-|!\\/@[]") | _COLOUR_COMMANDS | frozenset(_STEPS)

# The hues of a 16-colour screen, in shades that show on a light page and on a dark one.
_PALETTE = (
    "b4b4b4 2f55c8 2e9440 1f9a9a c0392b a83aa8 a8641c 9a9a9a "
    "666666 6c86f0 5cc85c 45c4d4 f0685c e070e0 dcb820 7d7468"
)
_FIRST_COLOUR = 15


class _Word(NamedTuple):
    letter: str
    number: str = ""  # As it is written, with any I and Q.

    @property
    def value(self) -> float:
        """Its number, before the I (inverse) and Q (square root) are applied."""
        digits = _NUMBER.match(self.number.lstrip("IQ"))
        return min(float(digits[0]), MAX_VALUE) if digits and digits[0].strip(".") else 0

    @property
    def expression(self) -> str:
        """Its number in our language. The inverse of 0 is 0, there as here."""
        text = numeral(self.value)
        if "Q" in self.number:
            text = f"sqrt({text})"
        return f"1 / {text}" if "I" in self.number else text

    @property
    def whole_number(self) -> str:
        if self.number.startswith(("I", "Q")):
            return f"trunc({self.expression})"
        return numeral(self.value // 1)


def _words_of(code: Code, notes: list[str]) -> list[_Word]:
    """Split an axiom or a successor, whose brackets Fractint pairs within it."""
    words = list[_Word]()
    depth = 0
    for found in _WORD.finditer(code.text):
        word = _Word(found[3]) if found[3] else _Word(found[1], found[2])
        depth += (word.letter == "[") - (word.letter == "]")
        if depth < 0:
            rest = shorten(code.text[found.start() :])
            notes.append(f"line {code.line}: Fractint stops at a ] with no [, and omits '{rest}'")
            return words
        if word.letter in "\\/@" and not word.number.strip("IQ."):
            notes.append(f"line {code.line}: '{word.letter}' has no number, which counts as 0")
        if word.value == MAX_VALUE:
            notes.append(f"line {code.line}: no number counts for more than {MAX_VALUE:,.0f}")
        words.append(word)
    if depth:
        notes.append(f"line {code.line}: a [ has no ], so it is closed at the end of its line")
    return words + [_Word("]")] * depth


class _Speller:
    """Writes the words of one entry as our modules."""

    def __init__(self, definition: Definition, letters: set[str]) -> None:
        self._heads = set(definition.rules)
        self._directions = definition.directions
        self._is_mirrored = "!" in letters
        self._has_first_heading = bool(letters & set("FG"))
        self._has_second_heading = bool(letters & set("DM"))

    def name(self, letter: str) -> str:
        return "F" if letter == "F" else symbol_name(letter)

    def opening(self) -> list[str]:
        """Return the turns to where Fractint's turtle begins, which is facing right."""
        first = ["right(90)"] if self._has_first_heading else []
        return first + self._on_second_heading("right(90)")

    def step(self, letter: str) -> list[str]:
        """Return what one of F, G, D and M does."""
        return self._on_second_heading(_STEPS[letter]) if letter in "DM" else [_STEPS[letter]]

    def modules(self, word: _Word) -> list[str]:
        letter = word.letter
        if letter in self._heads or letter in _STEPS:
            return [self.name(letter)]
        if letter in "+-|":
            return self._turn(letter) if self._has_first_heading else []
        if letter in "\\/":
            way = "left" if letter == "\\" else "right"
            return self._on_second_heading(f"{way}({word.expression})")
        others = {
            "[": "[",
            "]": "]",
            "!": "mirror",
            "@": f"scale_step({word.expression})",
            "C": f"colour({word.whole_number})",
            "<": f"next_colour({word.whole_number})",
            ">": f"next_colour(-{word.whole_number})",
        }
        return [others[letter]] if letter in others else []

    def _on_second_heading(self, module: str) -> list[str]:
        if not self._has_second_heading:
            return []
        return ["swap_heading", module, "swap_heading"] if self._has_first_heading else [module]

    def _turn(self, letter: str) -> list[str]:
        if letter != "|":
            return ["left" if letter == "+" else "right"]
        if self._directions % 2 == 0:
            return ["right(180)"]
        # With no direction straight behind it, | turns right by just under half a circle.
        degrees = f"360 * {self._directions // 2} / {self._directions}"
        if not self._is_mirrored:
            return [f"right({degrees})"]
        # It does so even after !, and a pitch between two rolls is a turn that no mirror swaps.
        return ["clockwise(90)", f"up({degrees})", "counterclockwise(90)"]


def draw(name: str, entry: Entry) -> Drawing:
    """Translate an entry to the continuous language."""
    definition = define(name, entry)
    notes = list(definition.notes)
    axiom = _words_of(definition.axiom, notes)
    rules = {head: _words_of(code, notes) for head, code in definition.rules.items()}
    used = [word.letter for words in (axiom, *rules.values()) for word in words]
    letters = set(used)
    if not axiom:
        raise refusal("its Axiom is empty", definition.axiom.line)
    if not letters & set("FD"):
        raise refusal("nothing in it draws: that takes one of F, D", definition.axiom.line)
    if "C" in rules:
        notes.append(f"line {definition.rules['C'].line}: C has a rule, so it chooses no colour")
    idle = [letter for letter in used if letter not in rules and letter not in _COMMANDS]
    notes += idle_notes(idle, "Fractint")

    speller = _Speller(definition, letters)

    def modules(words: list[_Word]) -> list[str]:
        return [module for word in words for module in speller.modules(word)]

    lines = [
        f"# Translated from {definition.source}.",
        "lattice continuous",
        f"angle {numeral(360 / definition.directions)}",
    ]
    opening = speller.opening()
    if letters & _COLOUR_COMMANDS - set(rules):
        lines.append(f"palette {_PALETTE}")
        opening.append(f"colour({_FIRST_COLOUR})")
    lines.append(f"start {successor_text(opening + modules(axiom))}")
    lines.append(f"rewrites {DEFAULT_REWRITES}")
    lines += [rule_text(speller.name(head), modules(words)) for head, words in rules.items()]
    lines += [
        rule_text(f"draw {speller.name(letter)}", speller.step(letter))
        for letter in "GDM"
        if letter in letters
    ]
    return Drawing("\n".join(lines) + "\n", definition.source, distinct_notes(notes))

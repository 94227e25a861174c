"""From an L-system of single letters and a free angle to our rule text."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from evolution.errors import RuleError, shorten
from evolution.rules.commands import is_command
from evolution.rules.limits import MAX_NESTING

DEFAULT_REWRITES = 3
_TYPOGRAPHY = str.maketrans("−–—‐‑‒＋－＝∧\ufeff\u200b\x1a", "------+-=^   ")
_KEYWORDS = ("lattice", "arithmetic", "species", "rewrites", "start")
_OPPOSITES = {"left": "right", "up": "down", "clockwise": "counterclockwise"}


class Turn(NamedTuple):
    way: str  # One of `_OPPOSITES`' keys.
    degrees: float


class Misfit(NamedTuple):
    """What a lattice cannot do. It is only refused if growth can reach it."""

    cause: str


Word = str | Turn | Misfit  # A string is a letter or a bracket.


class Line(NamedTuple):
    number: int
    words: list[Word]


@dataclass(frozen=True)
class System:
    source: str
    axiom: Line
    rules: Mapping[str, Line]
    drawing: Sequence[str]  # The letters that draw a step, and those that move without drawing.
    moving: Sequence[str]
    rewrites: int | None
    opening: tuple[Turn, ...] = ()  # Turns the turtle to where the other program's begins.


def lines_of(text: str, comment: str) -> Iterator[tuple[int, str]]:
    """Those that say something, stripped."""
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text.translate(_TYPOGRAPHY)), start=1):
        if code := line.partition(comment)[0].strip():
            yield number, code


def refusal(cause: str, line: int) -> RuleError:
    return RuleError(cause, line, 1)


def read_head(head: str, line: int) -> str:
    """The one letter that a rule rewrites."""
    if len(head) == 1 and (head.isalnum() or head == "_"):
        return head
    if re.search(r"\w\s*[<>]|[<>]\s*\w", head):
        raise refusal(f"context does not fit: '{shorten(head)}' depends on its neighbours", line)
    if re.search(r"\.\d|\d\s*%|\d/\d", head):
        raise refusal(f"chance does not fit: '{shorten(head)}' applies only sometimes", line)
    if "(" in head:
        raise refusal("this rule has parameters; write it with start and -> instead", line)
    raise refusal(f"a rule should rewrite one letter; got '{shorten(head)}'", line)


def _reached(system: System) -> dict[str, Line]:
    """The rules that growth can come to, in their own order."""
    lines, letters = [system.axiom], set[str]()
    for line in lines:
        new = {word for word in line.words if isinstance(word, str)} - letters
        letters |= new
        lines += [system.rules[letter] for letter in sorted(new) if letter in system.rules]
    return {letter: line for letter, line in system.rules.items() if letter in letters}


def _merged(line: Line) -> Line:
    """Turns in a row about one axis become one."""
    words, depth = list[Word](), 0
    for way, run in groupby(line.words, lambda word: isinstance(word, Turn) and word.way):
        own = list(run)
        degrees = (sum(word.degrees for word in own if isinstance(word, Turn)) + 180) % 360 - 180
        words += [Turn(way, round(degrees, 6))] if isinstance(way, str) else own
    for word in words:
        if isinstance(word, Misfit):
            raise refusal(word.cause, line.number)
        depth += (word == "[") - (word == "]")
        if not 0 <= depth <= MAX_NESTING:
            break
    if depth:
        raise refusal(f"its brackets should pair up, at most {MAX_NESTING} deep", line.number)
    return Line(line.number, [word for word in words if not isinstance(word, Turn) or word.degrees])


def _lattice(lines: list[Line]) -> tuple[str, int]:
    """The lattice whose turns are all that the system makes, and its angle."""
    turns = [(word, line.number) for line in lines for word in line.words if isinstance(word, Turn)]
    is_flat = all(turn.way == "left" for turn, _ in turns)
    for lattice, angle in (("square", 90), ("hex", 60)) if is_flat else (("cubic", 90),):
        if not any(turn.degrees % angle for turn, _ in turns):
            return lattice, angle
    odd = [each for each in turns if each[0].degrees % 90]
    turn, line = next((each for each in odd if each[0].degrees % 60), odd[0])
    fitting = "all be multiples of 90°, or all of 60°" if is_flat else "in 3D be multiples of 90°"
    raise refusal(
        f"the angle does not fit: it turns {abs(turn.degrees):.4g}°, and turns must {fitting}", line
    )


def _name(letter: str) -> str:
    if not letter.isascii() or not letter.isidentifier() or letter == "_":
        return "S" + "_".join(str(ord(character)) for character in letter)
    return f"{letter}_" if is_command(letter) or letter in _KEYWORDS else letter


def _spellings(
    system: System, used: set[str], rules: Mapping[str, Line]
) -> tuple[dict[str, str], list[str]]:
    """How each stepping letter is written, and the rules that this needs.

    Of several that step alike and are rewritten, only one can be our command. Each other is a
    symbol with a step beside it, which the next rewrite takes away again.
    """
    spelt, extra = dict[str, str](), list[str]()
    for command, letters in (("F", system.drawing), ("skip", system.moving)):
        own = [letter for letter in letters if letter in used]
        rewritten = [letter for letter in own if letter in rules]
        spelt |= dict.fromkeys(own, f"{command}(1)" if rewritten else command)
        spelt |= dict.fromkeys(rewritten[:1], command)
        if len(rewritten) > 1:
            spelt |= {
                letter: f"{_name(letter)} {command}(1)" for letter in own if letter != rewritten[0]
            }
            extra += [
                f"{_name(letter)} -> {spelt[letter]}" for letter in own if letter not in rules
            ]
            extra.append(f"{command}(n) ->")
    return spelt, extra


def translate(system: System) -> str:
    rules = {letter: _merged(line) for letter, line in _reached(system).items()}
    axiom = _merged(system.axiom)
    lattice, angle = _lattice([axiom, *rules.values()])
    used = {
        word for line in (axiom, *rules.values()) for word in line.words if isinstance(word, str)
    }
    if not used & set(system.drawing):
        raise refusal(
            f"nothing in it draws: that takes one of {', '.join(system.drawing)}", axiom.number
        )
    spelt, extra = _spellings(system, used, rules)
    known = {letter: _name(letter) for letter in rules} | {"[": "[", "]": "]"} | spelt

    def written(word: Word) -> str:
        if not isinstance(word, Turn):
            return known.get(str(word), "")  # A letter with no rule and no step does nothing.
        count = round(abs(word.degrees) / angle)
        name = word.way if word.degrees > 0 else _OPPOSITES[word.way]
        return name if count == 1 else f"{name}({count})"

    def text(words: list[Word]) -> str:
        return " ".join(filter(None, map(written, words)))

    opening = [
        turn
        for turn in system.opening
        if (turn.way == "left") == (lattice == "square") and lattice != "hex"
    ]
    lines = [
        f"# Translated from {system.source}.",
        f"lattice {lattice}",
        f"start {text([*opening, *axiom.words])}",
        f"rewrites {DEFAULT_REWRITES if system.rewrites is None else system.rewrites}",
        *(
            f"{known[letter].split()[0]} -> {text(line.words)}".strip()
            for letter, line in rules.items()
        ),
        *extra,
    ]
    return "\n".join(lines) + "\n"

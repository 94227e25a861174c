"""The words that begin a setting, such as `axiom` and `δ`, in all their spellings."""

import re
from typing import NamedTuple

from evolution.files.lsystems.textbook.typography import ARROW, unquoted

_SPELLINGS = {
    "axiom": "axiom, axiome, axioma, start, initiator, ω, omega, seed, premise, start symbol, "
    "start string, start word, starting string, initial string, initial word, initial state",
    "angle": "angle, delta, δ, θ, theta, α, alpha, φ, ø, turn angle, turning angle, "
    "rotation angle, branching angle, branch angle, default angle, angle of rotation, winkel",
    "left angle": "left angle",
    "right angle": "right angle",
    "angle factor": "angle factor, dirs",
    "angle increment": "angle increment, turning angle increment",
    "angle scale": "angle scale",
    "rewrites": "iterations, iteration, rewrites, generations, generation, depth, order, level, "
    "levels, n, steps, iter, iters, recursions, recursion depth, derivation length, "
    "derivations, number of iterations, iterationen",
    "length factor": "length factor, length scale factor, line length scale factor, "
    "scale factor, step size scale, step scale, length scale",
    "width": "width, line width, thickness, initial line width",
    "width factor": "width factor, thickness scale, width scale",
    "step": "length, step, step length, step size, line length, distance",
    "random seed": "random seed",
    "tropism": "tropism, tropism vector, tropism direction",
    "elasticity": "elasticity, susceptibility, initial elasticity",
    "draw": "draw, draws",
    "move": "move, moves, skip",
    "ignore": "ignore, context ignore",
    "consider": "consider",
    "alphabet": "variables, constants, alphabet, symbols, terminals, nonterminals",
    "title": "name, title, author, description, lsystem",
}
KEYS = {name: key for key, names in _SPELLINGS.items() for name in names.split(", ")}
LISTS = ("draw", "move", "ignore", "consider", "alphabet", "title", "tropism")
NUMBERS = tuple(key for key in _SPELLINGS if key not in (*LISTS, "axiom"))

_MAX_KEY = 60
_SIGN = re.compile(f":=|[:={ARROW}]|--?>")
_ASIDE = re.compile(r"\([^()]{0,20}\)|(?<=\w )[δωθαn] ?$")
_SENTENCE = re.compile(r"(?:the )?(axiom|angle) is (?=\S++(?: deg\w*+\.?)?$)", re.IGNORECASE)
_BEGINS_AS_NUMBER = re.compile(r"[-+]?[.(]?(?:\d|π|pi\b)", re.IGNORECASE)


class Keyed(NamedTuple):
    key: str
    spelling: str  # In lower case.
    value: str
    has_sign: bool  # Whether a colon or the like parts the key from its value.


def begins_as_number(value: str) -> bool:
    return bool(_BEGINS_AS_NUMBER.match(value))


def _spelling(text: str) -> str:
    """Return a key without its quotes, and asides such as `(degrees)` or the δ of `angle δ`."""
    words = _ASIDE.sub("", unquoted(text.strip(" *")).lower()).replace("_", " ")
    return " ".join(words.split())


def _with_sign(text: str) -> Keyed | None:
    sign = _SIGN.search(text[:_MAX_KEY])
    if not sign:
        return None
    spelling = _spelling(text[: sign.start()])
    value = unquoted(text[sign.end() :].removeprefix("** "))
    if text[: sign.end()].replace(" ", "") == "w:":
        return Keyed("axiom", "ω", value, True)
    if spelling == "g" and value[:1] in "(<{" and "ω" in value:  # As in G = (V, ω, P).
        return Keyed("alphabet", spelling, value, True)
    key = KEYS.get(spelling)
    is_arrow = sign[0] not in (":", "=", ":=")
    if key is None or (is_arrow and key != "axiom"):
        return None
    if spelling == "n" and not value.rstrip(".").isdecimal():
        return None  # A rule for the letter.
    if len(spelling) == 1 and key == "angle" and spelling != "δ" and not begins_as_number(value):
        return None
    return Keyed(key, spelling, value, True)


def _without_sign(text: str) -> Keyed | None:
    if sentence := _SENTENCE.match(text):
        text = f"{sentence[1]} {text[sentence.end() :].removesuffix('.')}"
    for count in (4, 3, 2, 1):
        words = text.split(maxsplit=count)
        spelling = " ".join(words[:count]).lower()
        if len(words) >= count and spelling in KEYS and spelling != "n":
            return Keyed(KEYS[spelling], spelling, unquoted("".join(words[count:])), False)
    return None


def _after_its_value(text: str) -> Keyed | None:
    count, _, spelling = text.lower().rstrip(".").partition(" ")
    is_count = count.isdecimal() and KEYS.get(spelling) == "rewrites" and spelling != "n"
    return Keyed("rewrites", spelling, count, True) if is_count else None


def keyed(text: str) -> Keyed | None:
    """Return the setting that a statement would be by its first words, if any."""
    return _with_sign(text) or _without_sign(text) or _after_its_value(text)

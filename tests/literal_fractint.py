"""Fractint's L-systems, read and drawn one character at a time, with nothing of the engine's.

Like Fractint, it never builds the grown word: it calls itself for each rule and each bracket.
"""

import math
import re
from dataclasses import dataclass, replace

Line = tuple[float, float, float, float, int]


class RefusedError(Exception):
    """Fractint would not draw this entry."""


@dataclass
class Turtle:
    x: float = 0
    y: float = 0  # Down the screen.
    direction: int = 0  # Of F and G, in parts of a circle.
    degrees: float = 0  # Of D and M.
    size: float = 1
    sense: int = 1
    colour: int = 15


def entries(text: str) -> dict[str, list[str]]:
    """Return each entry's lines, in small letters, by its name."""
    code = re.sub(r";.*", "", text)
    found = dict[str, list[str]]()
    for name, body in re.findall(r"^[ \t]*([^\s{}]+)[^{}\n]*\{([^}]*)\}", code, re.MULTILINE):
        found.setdefault(name, body.lower().splitlines())
    return found


def read(lines: list[str]) -> tuple[int, str, dict[str, str]]:
    """Return the number of directions, the axiom and the rules."""
    directions = 0
    axiom = ""
    rules = dict[str, str]()
    for line in lines:
        first, _, value = " ".join(line.replace("=", " ", 1).split()).partition(" ")
        if " " in value or first in list("+-/\\@|!c<>[]"):
            raise RefusedError(line)
        if first == "angle":
            directions = int(float(value))
        elif first == "axiom":
            axiom = value
        elif len(first) == 1:
            rules[first] = rules.get(first, "") + value
        elif first:
            raise RefusedError(line)
    if not axiom or not 3 <= directions <= 50:
        raise RefusedError("it has no axiom, or no angle from 3 to 50")
    return directions, axiom, rules


def number_at(text: str, at: int) -> tuple[float, int]:
    """Return the number that begins here, and where it ends."""
    prefix = ""
    while len(prefix) < 2 and text[at : at + 1] in ("i", "q"):
        prefix += text[at]
        at += 1
    digits = ""
    while at < len(text) and text[at] in "0123456789.":
        digits += text[at]
        at += 1
    value = float("0" + ".".join(digits.split(".")[:2]))
    if "q" in prefix:
        value = math.sqrt(value)
    if "i" in prefix and value:
        value = 1 / value
    return value, at


def obey(turtle: Turtle, letter: str, number: float, directions: int, lines: list[Line]) -> None:
    if letter in "fgdm":
        degrees = turtle.degrees if letter in "dm" else 360 * turtle.direction / directions
        x = turtle.x + turtle.size * math.cos(math.radians(degrees))
        y = turtle.y + turtle.size * math.sin(math.radians(degrees))
        if letter in "fd":
            lines.append((turtle.x, -turtle.y, x, -y, turtle.colour))
        turtle.x = x
        turtle.y = y
    elif letter in "+-|":
        turn = {"+": -turtle.sense, "-": turtle.sense, "|": directions // 2}[letter]
        turtle.direction = (turtle.direction + turn) % directions
    elif letter in "/\\":
        turtle.degrees += turtle.sense * (number if letter == "/" else -number)
    elif letter == "!":
        turtle.sense = -turtle.sense
    elif letter == "@":
        turtle.size *= number
    elif letter == "c":
        turtle.colour = int(number) % 256
    elif letter == "<":
        turtle.colour = (turtle.colour + int(number)) % 256 or 1
    elif letter == ">":
        turtle.colour = (turtle.colour - int(number)) % 256 or 255


def draw(entry: list[str], order: int) -> list[Line]:
    """Return the lines (x0, y0, x1, y1, colour) that an entry draws, with y up."""
    directions, axiom, rules = read(entry)
    lines = list[Line]()

    def walk(text: str, at: int, depth: int, turtle: Turtle) -> int:
        while at < len(text) and text[at] != "]":
            letter = text[at]
            number, at = number_at(text, at + 1) if letter in "/\\@c<>" else (0, at + 1)
            if depth and letter in rules:
                walk(rules[letter], 0, depth - 1, turtle)
            elif letter == "[":
                at = walk(text, at, depth, replace(turtle)) + 1
            else:
                obey(turtle, letter, number, directions, lines)
        return at

    walk(axiom, 0, order, Turtle())
    return lines

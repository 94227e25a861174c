"""What each of LParser's commands is in our language."""

import math
from collections.abc import Iterable

from evolution.files.lsystems.letters import numeral
from evolution.files.lsystems.lparser.words import Argument, Word

_DROOP = 0.2  # Of a plain t.
_WIGGLE_DEGREES = round(math.degrees(6), 2)  # Of a plain ~, which may turn any way.

_TURNS = {
    "+": "left",
    "-": "right",
    "^": "up",
    "&": "down",
    ">": "clockwise",
    "<": "counterclockwise",
}
_MOVES = {"F": "F", "Z": "F", "f": "skip", "z": "skip", "g": "glide"}
_HALF_MOVES = "Zz"

# Each has a command, and a factor for when it has no argument. Those that enlarge divide by it.
_SCALINGS = {
    "'": ("scale_step", 0.9),
    '"': ("scale_step", 0.9),
    ":": ("scale_angle", 0.9),
    ";": ("scale_angle", 0.9),
    "!": ("scale_width", 0.7),
    "?": ("scale_width", 0.7),
}
_ENLARGING = '";?'
_SCALING_COMMANDS = ("scale_step", "scale_angle", "scale_width")

_WITHOUT_ARGUMENT = {
    "[": ["["],
    "]": ["]"],
    "|": ["left(180)"],
    "%": ["clockwise(180)"],
    # LParser's $ rebuilds the turtle's axes with the other handedness, so + then turns right.
    "$": ["level", "mirror(1)"],
    "{": ["begin_polygon", "vertex"],
    ".": ["vertex"],
    "}": ["end_polygon"],
}

TAKES_ARGUMENT = frozenset([*_TURNS, *_MOVES, *_SCALINGS, *"t~c"])
COMMANDS = TAKES_ARGUMENT | frozenset(_WITHOUT_ARGUMENT)


def written(argument: Argument) -> str:
    return argument if isinstance(argument, str) else numeral(argument)


def _times(argument: Argument, factor: float) -> str:
    if not isinstance(argument, str):
        return numeral(argument * factor)
    return argument if factor == 1 else f"{argument} * {numeral(factor)}"


def _factor(word: Word, growth: float) -> str:
    """Return what a scaling multiplies by."""
    if word.argument is None:
        factor = numeral(1 + growth * (_SCALINGS[word.letter][1] - 1))
        return f"1 / {factor}" if word.letter in _ENLARGING else factor
    if growth == 1:
        return written(word.argument)
    return f"{numeral(1 - growth)} + {_times(word.argument, growth**2)}"


def commands_of(word: Word, step: float, growth: float = 1) -> list[str]:
    """Return the modules that do what a word does, which are none if it is no command.

    `step` is the argument of a move of length 1. `growth` is below 1 in a successor that is grown
    in part. LParser then multiplies an argument by it as it reads it, and again in most commands.
    """
    letter, argument = word
    if letter in _TURNS:
        turn = _TURNS[letter]
        return [turn if argument is None else f"{turn}({_times(argument, growth**2)})"]
    if letter in _MOVES:
        move = _MOVES[letter]
        if argument is not None:
            return [f"{move}({_times(argument, growth**2 / step)})"]
        return ["scale_step(0.5)", move, "scale_step(2)"] if letter in _HALF_MOVES else [move]
    if letter in _SCALINGS:
        return [f"{_SCALINGS[letter][0]}({_factor(word, growth)})"]
    if letter == "t":
        return [f"droop({_DROOP if argument is None else _times(argument, growth**2)})"]
    if letter == "~":
        return [f"wiggle({_WIGGLE_DEGREES if argument is None else _times(argument, growth)})"]
    if letter == "c":
        return ["next_colour" if argument is None else f"colour({written(argument)})"]
    return _WITHOUT_ARGUMENT.get(letter, [])


def partly_grown(words: Iterable[Word], step: float, growth: float) -> list[str]:
    """Return the modules of a successor whose step, angle and thickness are shrunk by `growth`.

    All three are put back at its end, which also undoes its own scalings outside brackets.
    """
    modules = [f"{command}({numeral(growth)})" for command in _SCALING_COMMANDS]
    undoing = [f"{command}(1 / {numeral(growth)})" for command in _SCALING_COMMANDS]
    depth = 0
    for word in words:
        modules += commands_of(word, step, growth)
        depth += (word.letter == "[") - (word.letter == "]")
        if word.letter in _SCALINGS and depth <= 0:
            undoing.append(f"{_SCALINGS[word.letter][0]}(1 / ({_factor(word, growth)}))")
    return modules + undoing

"""The turtle's commands. Stored genomes name them by position, so the order never changes."""

from evolution.geometry.lattices import TURNS

MOVES = ("forward", "backward", "F1", "F2", "skip")
FORWARD = MOVES.index("forward")
BACKWARD = MOVES.index("backward")
SKIP = MOVES.index("skip")

COMMANDS = (*MOVES, *TURNS)
FIRST_TURN = len(MOVES)
COMMAND_COUNT = len(COMMANDS)

ALIASES = {
    "f": "forward",
    "F": "forward",
    "b": "backward",
    "/": "clockwise",
    "\\": "counterclockwise",
    "<": "left",
    "L": "left",
    ">": "right",
    "R": "right",
    "^": "up",
    "v": "down",
}


def full_name(name: str) -> str:
    """Return the one name that all spellings of a symbol share."""
    return ALIASES.get(name, name)


def is_command(name: str) -> bool:
    return full_name(name) in COMMANDS

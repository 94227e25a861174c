"""What the continuous turtle obeys, and the words that a symbol cannot be called."""

from evolution.rules.commands import ALIASES

KEYWORDS = (
    "lattice",
    "angle",
    "width",
    "seed",
    "palette",
    "define",
    "ignore",
    "start",
    "rewrites",
    "draw",
)

# Each command, with the numbers of arguments that it may have.
ARITIES = {
    "[": (0,),
    "]": (0,),
    "forward": (0, 1),
    "backward": (0, 1),
    "stroke": (0, 1),
    "skip": (0, 1),
    "glide": (0, 1),
    "left": (0, 1),
    "right": (0, 1),
    "up": (0, 1),
    "down": (0, 1),
    "clockwise": (0, 1),
    "counterclockwise": (0, 1),
    "level": (0,),
    "mirror": (0, 1),
    "swap_heading": (0,),
    "wiggle": (1,),
    "set_step": (1,),
    "scale_step": (1,),
    "set_width": (1,),
    "scale_width": (1,),
    "relative_width": (0, 1),
    "set_angle": (1,),
    "scale_angle": (1,),
    "add_angle": (1,),
    "colour": (1,),
    "next_colour": (0, 1),
    "droop": (1,),
    "tropism": (4,),
    "bend": (4,),
    "begin_polygon": (0,),
    "vertex": (0,),
    "end_polygon": (0,),
    "cut": (0,),
}
COMMANDS = tuple(ARITIES)

(
    PUSH,
    POP,
    FORWARD,
    BACKWARD,
    STROKE,
    SKIP,
    GLIDE,
    LEFT,
    RIGHT,
    UP,
    DOWN,
    CLOCKWISE,
    COUNTERCLOCKWISE,
    LEVEL,
    MIRROR,
    SWAP_HEADING,
    WIGGLE,
    SET_STEP,
    SCALE_STEP,
    SET_WIDTH,
    SCALE_WIDTH,
    RELATIVE_WIDTH,
    SET_ANGLE,
    SCALE_ANGLE,
    ADD_ANGLE,
    COLOUR,
    NEXT_COLOUR,
    DROOP,
    TROPISM,
    BEND,
    BEGIN_POLYGON,
    VERTEX,
    END_POLYGON,
    CUT,
    NO_COMMAND,
) = range(len(COMMANDS) + 1)


def full_name(name: str) -> str:
    """Return the one name that all spellings of a symbol share."""
    return ALIASES.get(name, name)


def is_command(name: str) -> bool:
    return full_name(name) in ARITIES


def is_reserved(name: str) -> bool:
    """Whether a name already means something, so that an importer must choose another."""
    return is_command(name) or name in KEYWORDS

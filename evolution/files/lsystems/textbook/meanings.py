"""What the turtle does for each symbol, in the book's table or in one that differs from it."""

import re

from evolution.errors import RuleError
from evolution.files.lsystems.textbook.expressions import amount
from evolution.files.lsystems.textbook.grammar import Grammar
from evolution.files.lsystems.translation import refusal

# A meaning is our commands, in which {0} and {1} stand for the symbol's arguments.
Table = dict[str, str]

TURNS = {
    "+": "left",
    "-": "right",
    "^": "up",
    "&": "down",
    "/": "clockwise",
    "\\": "counterclockwise",
}
_WIDTH_FACTOR = 0.7
_HOUDINI_FACTOR = 0.5

# Those of Prusinkiewicz and Lindenmayer (1990), and the colour marks of their program cpfg.
_PLAIN = {
    **TURNS,
    "[": "[",
    "]": "]",
    "|": "left(180)",
    "$": "level",
    "%": "cut",
    "'": "next_colour",
    ";": "next_colour",
    ",": "next_colour(-1)",
}
_POLYGONS = {"{": "begin_polygon", ".": "vertex", "}": "end_polygon"}
_WITH_ARGUMENT = {
    "!": "set_width({0})",
    "#": "set_width({0})",
    "'": "colour({0})",
    ";": "colour({0})",
    ",": "colour({0})",
    '"': "scale_step({0})",
    "~": "wiggle({0})",
}
_TAKE_AN_ARGUMENT = ("forward", "stroke", "skip", "glide", *TURNS.values())
_HOUDINI_WITH_ARGUMENT = {
    "!": "scale_width({0})",
    "?": "scale_width(1 / ({0}))",
    "_": "scale_step(1 / ({0}))",
    ";": "scale_angle({0})",
    "@": "scale_angle(1 / ({0}))",
    "H": "forward({0})",
    "h": "skip({0})",
    "T": "bend(0, -1, 0, ({0}) / 100)",
}
_UNSUPPORTED = {
    "~": "'~' places a predefined surface, which is not drawn",
    "@": "'@' marks a dot or another program's command, which is not drawn",
    ".": "'.' marks a corner, and does nothing without { and }",
    "?": "'?' asks where the turtle is, which is not supported",
}
_STEPPING_NAME = re.compile(r"[FG](?:[A-Za-z]|\d++|'++)?")


def _scalings(command: str, factor: float, multiply: str, divide: str) -> Table:
    return {multiply: f"{command}({factor:.12g})", divide: f"{command}(1 / {factor:.12g})"}


class Meanings:
    """The table for one grammar. Its keys tell whose conventions it follows."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._page = grammar.page
        self._first_lines: dict[str, int] = {}
        for line, word in grammar.words():
            for symbol in word:
                self._first_lines.setdefault(symbol.name, line)
        self._is_houdini = "premise" in self._page.spellings
        self._is_inkscape = bool({"left angle", "right angle"} & self._page.settings.keys())
        self.angle_line: int | None = None  # If a constant or prose gives the angle.
        self.angle = self._read_angle()
        self._with_argument = _WITH_ARGUMENT | (_HOUDINI_WITH_ARGUMENT if self._is_houdini else {})
        self._plain = _PLAIN | (_POLYGONS if "{" in self._first_lines else {})
        self._plain |= _scalings("scale_width", self._factor("width", _WIDTH_FACTOR), "!", "#")
        self._plain |= self._houdini_signs() if self._is_houdini else self._signs_of_length()
        self._plain |= self._turns() | self._steps()

    def _note(self, symbol: str, note: str) -> None:
        if symbol in self._first_lines:
            self._page.notes.add(self._first_lines[symbol], note)

    def _uses(self, symbols: str) -> bool:
        return any(symbol in self._first_lines for symbol in symbols)

    def _factor(self, what: str, default: float) -> float:
        factor = self._grammar.number(f"{what} factor")
        return default if factor is None else factor

    def _read_angle(self) -> float | None:
        """Return the angle of a plain turn, from its own line or else from what implies it."""
        for key in ("angle", "left angle", "right angle", "angle increment"):
            if (angle := self._grammar.number(key)) is not None:
                return angle
        if parts := self._grammar.number("angle factor"):
            return 360 / parts
        constants = self._page.constants
        named = [constants[name] for name in ("δ", "delta", "angle", "ANGLE") if name in constants]
        named += [each for each in constants.values() if each.text.endswith("°")]
        angles = {amount(each, "angle", constants): each.line for each in named}
        angles = angles or self._page.legend.angles
        if len(angles) != 1:
            return None
        ((angle, line),) = angles.items()
        self.angle_line = line
        self._page.notes.add(line, f"the angle of {angle:g}° is taken from this line")
        return angle

    def _signs_of_length(self) -> Table:
        """Return the signs that Paul Bourke's table has, where the page shows that it is meant."""
        factor = self._grammar.number("length factor")
        increment = self._grammar.number("angle increment")
        signs: Table = {}
        if increment is not None and "angle" in self._page.settings:
            signs |= {"(": f"add_angle({-increment:.12g})", ")": f"add_angle({increment:.12g})"}
        if factor is not None:
            signs |= _scalings("scale_step", factor, ">", "<") | {'"': f"scale_step({factor:.12g})"}
        is_flat = not self._uses("^/\\")
        if signs and is_flat:
            signs["&"] = "mirror"
            self._note("&", "'&' swaps + and -, as in Bourke's table; elsewhere it pitches down")
        elif is_flat and not self._uses("<>"):
            self._note("&", "'&' pitches down; in Bourke's table it would swap + and -")
        elif factor is None and self._uses("^&") and not self._uses("/\\"):
            signs |= {">": "clockwise", "<": "counterclockwise"}
            for sign in "<>":
                self._note(sign, "'<' and '>' roll; with a length factor they would scale a step")
        return signs

    def _houdini_signs(self) -> Table:
        line = self._page.settings["axiom"].line
        self._page.notes.add(line, "it has a premise, so its symbols are read as Houdini's")
        angle_scale = self._grammar.number("angle scale") or _HOUDINI_FACTOR
        return {
            **_scalings("scale_step", self._factor("length", _HOUDINI_FACTOR), '"', "_"),
            **_scalings("scale_width", self._factor("width", _HOUDINI_FACTOR), "!", "?"),
            **_scalings("scale_angle", angle_scale, ";", "@"),
            "+": "right",
            "-": "left",
            "&": "up",
            "^": "down",
            "\\": "clockwise",
            "/": "counterclockwise",
            "*": "clockwise(180)",
            "~": "wiggle(180)",
            "H": "scale_step(0.5) forward scale_step(2)",
            "h": "scale_step(0.5) skip scale_step(2)",
        }

    def _turns(self) -> Table:
        """Return the turns that the page gives itself: in a legend, or by a second angle."""
        turns = {}
        right_angle = self._grammar.number("right angle")
        if right_angle is not None and right_angle != self.angle:
            turns["-"] = f"right({right_angle:.12g})"
        for symbol, way in self._page.legend.turns.items():
            turns[symbol] = f"{symbol} {way}" if symbol in ("[", "]") else way
        return turns

    def _drawing_letters(self) -> list[str]:
        """Return the letters that draw: those that the page names, or else the usual ones."""
        letters = self._grammar.letters
        if "draw" in self._page.settings:
            return self._grammar.listed("draw")
        if self._is_inkscape:
            return list("ABCDEF")
        usual = sorted(filter(_STEPPING_NAME.fullmatch, letters))
        if usual or self._page.legend.drawing or self._is_houdini:
            return usual + self._page.legend.drawing
        for others in ("AB", "0123456789", "fg"):
            if drawing := sorted(letters & set(others)):
                note = f"there is no F, so what draws is {', '.join(drawing)}"
                self._note(drawing[0], f"{note}; a line such as 'draw {drawing[0]}' chooses")
                return drawing
        return []

    def _steps(self) -> Table:
        drawing = self._drawing_letters()
        named = self._grammar.listed("move") + self._page.legend.moving
        steps = dict.fromkeys("fGHIJKL" if self._is_inkscape else "f", "skip")
        steps |= dict.fromkeys(drawing, "forward") | dict.fromkeys(named, "skip")
        if steps.get("G") == "forward" and self._uses("{") and self._uses("."):
            steps["G"] = "stroke"
        return steps

    def of(self, name: str, count: int) -> str:
        """Return the commands for a symbol with so many arguments; none if it means nothing."""
        plain = self._plain.get(name, "")
        if count and name in self._with_argument:
            return self._with_argument[name]
        if count > 1 and self._is_houdini and plain in ("forward", "stroke"):
            return f"set_width({{1}}) {plain}({{0}})"
        return f"{plain}({{0}})" if count and plain in _TAKE_AN_ARGUMENT else plain

    def check(self) -> None:
        """Refuse a grammar that lacks what its symbols need, and note those that do nothing."""
        grammar = self._grammar
        rules = (*grammar.rules, *grammar.drawing_rules)
        known = {symbol.name for rule in rules for symbol in rule.patterns}
        commands = set()
        idle: dict[str, int] = {}
        for line, word in grammar.words():
            for name, count in dict.fromkeys((each.name, len(each.arguments)) for each in word):
                meaning = self.of(name, count)
                commands.update(re.findall("[a-z_]+", meaning))
                self._check_symbol(name, count, line)
                if not meaning and name not in known:
                    idle.setdefault(name, line)
        if not commands & {"forward", "stroke", "begin_polygon"}:
            raise self._nothing_draws()
        self._note_idle(idle)

    def _check_symbol(self, name: str, count: int, line: int) -> None:
        meaning = self.of(name, count)
        if self.angle is None and set(meaning.split()) & set(TURNS.values()):
            raise refusal("it turns, so it needs a line such as: angle 90", line)
        if name in ("<", ">", '"') and not meaning:
            cause = f"'{name}' changes the length of a step, so it needs a line such as"
            raise refusal(f"{cause}: length factor 1.36", line)
        if count and meaning and "{0}" not in meaning:
            self._page.notes.add(line, f"'{name}' takes no argument, so its own is not used")

    def _nothing_draws(self) -> RuleError:
        cause = "nothing in it draws: that takes F or G, or a line that names what does"
        letter = next((name for name in self._first_lines if name.isalnum()), "X")
        return refusal(f"{cause}, such as: draw {letter}", self._grammar.axiom_line)

    def _note_idle(self, idle: dict[str, int]) -> None:
        for name, line in idle.items():
            plain = f"'{name}' has no rule and is no command, so it does nothing"
            self._page.notes.add(line, _UNSUPPORTED.get(name, plain))

"""Arithmetic as books print it, spelt as our language does."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping

from evolution.errors import shorten, suggestion
from evolution.files.lsystems.textbook.layout import Statement
from evolution.files.lsystems.textbook.words import plain_name
from evolution.files.lsystems.translation import refusal
from evolution.rules.continuous.commands import is_reserved
from evolution.rules.limits import MAX_NESTING

NAME = re.compile(r"[^\W\d]\w*+")

_TOKEN = re.compile(
    r"(?P<number>(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?)|(?P<name>[^\W\d]\w*+)(?P<call> ?\()?"
    r"|√ ?(?P<root>[\d.]++)|\*\*|[<>!=]=|<>|&&|\|\||\S"
)
_SPELLINGS = {
    "=": "==",
    "<>": "!=",
    "&": "&&",
    "|": "||",
    "**": "^",
    "÷": "/",
    "√": "sqrt",
    "°": "",
    "and": "&&",
    "or": "||",
    "not": "!",
    "¬": "!",
}
_FUNCTIONS = {"ran": "random(0, ", "ln": "log(", "fabs": "abs(", "int": "trunc("}
_PI = ("π", "pi", "PI")
_AMOUNT = re.compile(
    r"(?P<sign>[-+]?)(?P<factor>\d{1,9}(?:[.,]\d++)?|\.\d++)? ?\*? ?(?P<pi>π|pi)?"
    r" ?°? ?(?:/ ?(?P<divisor>[1-9]\d{0,8}(?:\.\d++)?))?"
    r" ?\(?(?P<unit>°|deg\w*+|grad|rad\w*+|px)?\)?\.?",
    re.IGNORECASE,
)


def ascii_name(name: str) -> str:
    """Return a name in the letters that our language has: `δ` becomes `delta`."""
    if name.isascii() and name.isidentifier():
        return name
    spelt = "".join(
        each if each.isascii() and each.isalnum() else _spelt_out(each) for each in name
    )
    return spelt if spelt[0].isalpha() else f"S{spelt}"


def _spelt_out(character: str) -> str:
    words = unicodedata.name(character, "").split()
    if words[:1] == ["GREEK"]:
        return words[-1].lower() if character.islower() else words[-1].title()
    return "_".join(word.replace("-", "_").lower() for word in words[:3]) or f"u{ord(character)}"


def variable(name: str) -> str:
    """Return our name for a parameter or a constant."""
    spelt = ascii_name(plain_name(name) or name)
    is_taken = (is_reserved(spelt) and len(spelt) > 1) or not name.isascii()
    return f"{spelt}_" if is_taken else spelt


def amount(setting: Statement, what: str, constants: Mapping[str, Statement]) -> float:
    """Return a setting's number, which may be a fraction or a constant. Radians become degrees."""
    text = constants.get(plain_name(setting.text), setting).text
    found = _AMOUNT.fullmatch(text)
    if not found or not (found["factor"] or found["pi"]):
        raise refusal(f"the {what} should be a number; got '{shorten(text)}'", setting.line)
    value = float(found["sign"] + (found["factor"] or "1").replace(",", "."))
    value /= float(found["divisor"] or 1)
    if found["pi"]:
        return value * 180
    return math.degrees(value) if (found["unit"] or "").lower().startswith("rad") else value


class Expressions:
    """Translates expressions, and gathers the constants that they use."""

    def __init__(self, constants: Mapping[str, Statement]) -> None:
        self._constants = constants
        self._unfinished: list[str] = []
        self.used: dict[str, Statement] = {}  # Translated, each after those that it uses.

    def translate(self, text: str, line: int, parameters: Collection[str] = ()) -> str:
        pieces = []
        for token in _TOKEN.finditer(text):
            name = token["name"]
            if (
                name
                and name not in _SPELLINGS
                and text[token.start() - 1 : token.start()].isdecimal()
            ):
                pieces.append("*")  # As in 2x.
            if name in _SPELLINGS:
                pieces += [_SPELLINGS[name], "(" if token["call"] else ""]
            elif name and token["call"]:
                pieces.append(_FUNCTIONS.get(name, f"{name.lower()}("))
            elif name:
                pieces.append(self._value_of(plain_name(name), line, parameters))
            elif token["root"]:
                pieces.append(f"sqrt({token['root']})")
            elif token[0] in "#[]{}:":
                raise refusal(f"'{token[0]}' has no place in '{shorten(text)}'", line)
            else:
                pieces.append(_SPELLINGS.get(token[0], token[0]))
        spaced = " ".join(filter(None, pieces))
        return spaced.replace("( ", "(").replace(" )", ")").replace(" ,", ",")

    def _value_of(self, name: str, line: int, parameters: Collection[str]) -> str:
        if name in parameters or name in self.used:
            return variable(name)
        if name not in self._constants:
            if name in _PI:
                return repr(math.pi)
            hint = suggestion(name, [*parameters, *self._constants])
            cause = f"'{shorten(name)}' is no parameter or constant{hint}"
            raise refusal(f"{cause}; add a line such as: #define {shorten(name)} 1", line)
        definition = self._constants[name]
        if name in self._unfinished or len(self._unfinished) > MAX_NESTING:
            cause = f"by itself, or through more than {MAX_NESTING} others"
            raise refusal(f"'{shorten(name)}' is defined {cause}", definition.line)
        self._unfinished.append(name)
        self.used[name] = Statement(
            definition.line, self.translate(definition.text, definition.line)
        )
        self._unfinished.pop()
        return variable(name)

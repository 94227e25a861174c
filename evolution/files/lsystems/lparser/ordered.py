"""The first LParser's layout: depth, angle, thickness, the axiom, then rules up to an @."""

import re
from itertools import islice, takewhile

from evolution.errors import shorten
from evolution.files.lsystems.letters import Code
from evolution.files.lsystems.lparser.definition import NUMBER, Definition, read_rules
from evolution.files.lsystems.translation import lines_of, refusal

# LParser reads the number and no further, so words may follow it. Numbered rules are not such.
_SETTING = re.compile(rf"({NUMBER})(,\d++)?(?:\s[^=>→:]*+)?")
_SETTINGS = 3
_STEP = 100


def recognises(text: str) -> bool:
    """Whether the text opens with three lines that each hold a number."""
    heading = [line for _, line in islice(lines_of(text, "#"), _SETTINGS)]
    return len(heading) == _SETTINGS and all(map(_SETTING.fullmatch, heading))


def _read_setting(code: Code) -> float:
    setting = _SETTING.fullmatch(code.text)
    if setting is None or setting[2]:
        cause = f"expected a number such as 22.5, with no comma; got '{shorten(code.text)}'"
        raise refusal(cause, code.line)
    return float(setting[1])


def define(text: str) -> Definition:
    codes = [Code(number, line) for number, line in lines_of(text, "#")]
    depth, angle, thickness = map(_read_setting, codes[:_SETTINGS])
    body = list(takewhile(lambda code: not code.text.startswith("@"), codes[_SETTINGS:]))
    if not body:
        cause = "expected the axiom after the depth, the angle and the thickness"
        raise refusal(cause, codes[_SETTINGS - 1].line)
    notes = list[str]()
    rules = read_rules(body[1:], notes)
    return Definition(max(depth, 0), angle, thickness, _STEP, body[0], rules, tuple(notes))

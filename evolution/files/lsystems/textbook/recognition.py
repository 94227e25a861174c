"""Telling a textbook system from text in our own languages."""

import re

from evolution.encodings.base import ENCODINGS
from evolution.errors import RuleError
from evolution.files.lsystems.textbook.keys import keyed
from evolution.files.lsystems.textbook.layout import without_labels
from evolution.files.lsystems.textbook.typography import ARROW, masked, plain_lines
from evolution.rules import parser
from evolution.rules.commands import COMMANDS

_OUR_HEADER = re.compile(r"(?:lattice|arithmetic) ?(?::|=|->)? ?\w++")
_ARROW = re.compile(f"{ARROW}|--?>|=>?")
_STATEMENTS_JUDGED = 20  # Of one line.
_OUR_KEYS = ("start", "rewrites")
_DECISIVE_KEYS = ("axiom", "angle", "left angle", "right angle")
_OUR_COMMANDS = {name for name in COMMANDS if name.isalpha()}


def _is_ours(text: str) -> bool:
    try:
        parser.parse(text)
    except RuleError:
        return False
    return True


def recognises(text: str) -> bool:
    """Whether a text is a textbook system. One that our own parser accepts never is.

    Among the rest, a line for the axiom or the angle decides. So do other settings and the signs
    + and -, unless our commands show that it is our own language with a mistake in it.
    """
    if any(encoding.genome_type.recognises(text) for encoding in ENCODINGS.values()):
        return False
    is_certain = False
    is_likely = False
    has_our_commands = False
    for line in dict.fromkeys(plain_lines(text)):
        code = " ".join(line.partition("#")[0].split())
        if _OUR_HEADER.fullmatch(code):
            return False
        outline = masked(code)
        parts = re.split("[,;]", code)
        statements = [without_labels(part).strip("()") for part in parts[:_STATEMENTS_JUDGED]]
        is_likely |= line.lstrip().startswith("#define") or statements[0] != parts[0].strip("() ")
        word = "".join(_ARROW.split(outline, maxsplit=1)[1:])
        for setting in filter(None, map(keyed, statements)):
            if setting.spelling in _OUR_KEYS:
                word += masked(setting.value) if setting.key == "axiom" else ""
            else:
                is_certain |= setting.key in _DECISIVE_KEYS
                is_likely = True
        has_our_commands |= not _OUR_COMMANDS.isdisjoint(re.findall(r"\w++", word))
        is_likely |= bool(re.search(r"[+&!|]|-(?!>)", word))
    is_likely |= ARROW in text and "start" not in text
    return (is_certain or (is_likely and not has_our_commands)) and not _is_ours(text)

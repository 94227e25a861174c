"""Undoing what word processors and mail programs do to TOML. No line changes its number."""

import re

# One token each. A string of several lines comes first, since it begins like an empty one.
LONG_STRING = (
    r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+(?:"{3,5})?' + r"|'''(?:[^']++|'(?!''))*+(?:'{3,5})?"
)
SHORT_STRING = r'"(?:[^"\\\n]++|\\.)*+"?' + r"|'[^'\n]*+'?"

_DOUBLE = '"“”„‟«»″'
_SINGLE = "'‘’‚‛′"
_MARK = re.compile(rf"#.*|{LONG_STRING}|[{_DOUBLE}{_SINGLE}\[\]{{}}]")
_STRING = re.compile(SHORT_STRING)
_FENCED = re.compile(r"\s*+```\w*+(\n.*\n)```\s*+", re.DOTALL)

# What may follow a string: in a list or an inline table, and outside any.
_END_INSIDE = r"(?=[^\S\n]*+(?:[,\]}#=.\n]|\Z))"
_END_OUTSIDE = r"(?=[^\S\n]*+(?:[#=\n]|\Z))"
_ENDS = re.compile(_END_INSIDE)

_PLAIN = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
)


def plain(text: str) -> str:
    """Return text with plain minus signs and spaces, and without invisible marks."""
    return text.translate(_PLAIN)


def _string_at(text: str, start: int, is_inside: bool) -> tuple[str, int] | None:
    """Return the string that a quote opens, in straight quotes, and where it ends.

    One that is properly quoted stays as it is. Return None if nothing closes it.
    """
    proper = _STRING.match(text, start)
    is_closed = proper and len(proper[0]) > 1 and proper[0][-1] == text[start]
    if proper and is_closed and _ENDS.match(text, proper.end()):
        return proper[0], proper.end()

    family = _DOUBLE if text[start] in _DOUBLE else _SINGLE
    ending = _END_INSIDE if is_inside else _END_OUTSIDE
    closed = re.compile(rf"(.*?)[{family}]{ending}").match(text, start + 1)
    if closed is None or (proper and closed[0][-1] == text[start]):
        return None
    content = closed[1].replace("\\", "\\\\") if family == _SINGLE else closed[1]
    return '"' + re.sub(r'(?<!\\)"', r'\\"', content) + '"', closed.end()


def as_toml(text: str) -> str:
    """Return a brief with plain line ends, quotes, minus signs and spaces, and no byte-order mark.

    What comments and properly quoted strings hold is left alone.
    """
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if fenced := _FENCED.fullmatch(text):  # As it is copied from a Markdown page.
        text = "\n" * text.count("\n", 0, fenced.start(1)) + fenced[1]
    pieces = []
    position = 0
    depth = 0
    while mark := _MARK.search(text, position):
        pieces.append(plain(text[position : mark.start()]))
        piece = mark[0]
        position = mark.end()
        if piece in ("[", "{"):
            depth += 1
        elif piece in ("]", "}"):
            depth -= 1
        elif len(piece) == 1 and piece != "#":
            string = _string_at(text, mark.start(), is_inside=depth > 0)
            if string is None:  # The parser will stop here, and name the place.
                return "".join(pieces) + text[mark.start() :]
            piece, position = string
        pieces.append(piece)
    return "".join(pieces) + plain(text[position:])

"""One spelling for the many ways in which print and the web set the same signs."""

import re
import unicodedata
from collections.abc import Iterator

ARROW = "→"

_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜᵢᵣᵤᵥⱼ"
_SIGNS = {
    **dict.fromkeys("→⟶↦⟼⇒⟹➔➜➝➞➡⭢⇾⇨⟾\uf0ae\uf0e0", ARROW),
    **dict.fromkeys("−–—―‐‑‒⁃˗", "-"),
    **dict.fromkeys("∧ˆ⌃", "^"),
    **dict.fromkeys("’‘′´", "'"),
    **dict.fromkeys("“”„″", '"'),
    **dict.fromkeys("∗×·⋅", "*"),
    **dict.fromkeys("º◦˚∘", "°"),
    **dict.fromkeys("∼˜", "~"),
    **dict.fromkeys("∣¦", "|"),
    **dict.fromkeys("⟨〈‹", "<"),
    **dict.fromkeys("⟩〉›", ">"),
    **dict.fromkeys("\ufeff\u200b\x1a`", " "),
    **dict.fromkeys("\u00ad\u200c\u200d\u2060\ufe0f", ""),
    "∖": "\\",
    "∕": "/",
    "≥": ">=",
    "≤": "<=",
    "≠": "!=",
}
_TRANSLATION = str.maketrans(_SIGNS)
_MARKUP = {
    **dict.fromkeys((r"\longrightarrow", r"\rightarrow", r"\Rightarrow", r"\mapsto"), ARROW),
    **dict.fromkeys((r" \to ", "&rarr;"), ARROW),
    **dict.fromkeys((r"^{\circ}", r"^\circ", "&deg;"), "°"),
    **dict.fromkeys((r"\varepsilon", r"\epsilon"), "ε"),
    r"\delta": "δ",
    r"\omega": "ω",
    "&gt;": ">",
    "&lt;": "<",
    "&amp;": "&",
    "&minus;": "-",
    "&nbsp;": " ",
}
_SUBSCRIPT = re.compile(f"[{_SUBSCRIPTS}]+")
_TABLE_ROW = re.compile(r"\| ([\w*][^|]*+)\| (.*) \|")
_MARKED_SUBSCRIPT = re.compile(r"_\{(\w{1,9})\}|<sub>(\w{1,9})</sub>")


def plain_lines(text: str) -> list[str]:
    """Return a text's lines with plain signs. A subscript follows an underscore."""
    for markup, sign in _MARKUP.items():
        text = text.replace(markup, sign)
    text = _SUBSCRIPT.sub(r"_\g<0>", text.translate(_TRANSLATION))
    text = _MARKED_SUBSCRIPT.sub(r"_\1\2", text)
    if not text.isascii():
        # A character at a time, since normalising a long run of accents takes quadratic time.
        text = "".join(unicodedata.normalize("NFKC", each) for each in text)
    return [_untabled(line) for line in re.split(r"\r\n|\r|\n", text.translate(_TRANSLATION))]


def _untabled(line: str) -> str:
    """Return a row of a Markdown table, `| Axiom | F+F |`, as `Axiom: F+F`."""
    row = _TABLE_ROW.fullmatch(line.strip())
    if row:
        return f"{row[1].strip()}: {row[2].strip()}"
    return "" if "|" in line and "---" in line and set(line) <= set("|-: ") else line


def outside_parentheses(text: str) -> Iterator[tuple[int, str]]:
    """Yield the characters that no pair of parentheses encloses, with their places."""
    closings = closing_parentheses(text)
    at = 0
    while at < len(text):
        if at in closings:
            at = closings[at]
        else:
            yield at, text[at]
        at += 1


def closing_parentheses(text: str) -> dict[int, int]:
    """Return where each parenthesis that is closed closes, by where it opens."""
    closings = {}
    openings = []
    for found in re.finditer(r"[()]", text):
        if found[0] == "(":
            openings.append(found.start())
        elif openings:
            closings[openings.pop()] = found.start()
    return closings


def masked(text: str) -> str:
    """Return a text of the same length in which parentheses hold only underscores."""
    if "(" not in text:
        return text
    characters = ["_"] * len(text)
    for opening, closing in closing_parentheses(text).items():
        characters[opening] = "("
        characters[closing] = ")"
    for at, character in outside_parentheses(text):
        characters[at] = character
    return "".join(characters)


def split_outside_parentheses(text: str, separator: str) -> list[str]:
    cuts = [at for at, character in outside_parentheses(text) if character == separator]
    return [text[a + 1 : b] for a, b in zip([-1, *cuts], [*cuts, len(text)], strict=True)]


def unquoted(text: str) -> str:
    """Return a text without the blanks, and the pair of quotation marks, around it."""
    text = text.strip()
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "\"'"
    return text[1:-1].strip() if is_quoted else text

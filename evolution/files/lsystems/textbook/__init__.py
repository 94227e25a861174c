"""L-systems as books, encyclopedias and web pages print them, such as F → F+F--F+F.

`layout` sorts a page's lines, `grammar` takes its rules apart, and `meanings` says what the turtle
does for each symbol. `continuous` and `lattice` then write the two translations.
"""

from typing import NamedTuple

from evolution.errors import RuleError
from evolution.files.lsystems.textbook.continuous import translate
from evolution.files.lsystems.textbook.grammar import Grammar, grammar_of
from evolution.files.lsystems.textbook.lattice import lattice_text
from evolution.files.lsystems.textbook.layout import read_page
from evolution.files.lsystems.textbook.meanings import Meanings
from evolution.files.lsystems.textbook.recognition import recognises
from evolution.files.lsystems.textbook.widths import Widths, suitable_widths
from evolution.files.lsystems.translation import DEFAULT_REWRITES

SOURCE = "a textbook L-system"

# An arrow in UTF-8, GBK or EUC-KR, Big5 and Shift JIS, when it is read as Windows-1252.
_GARBLED_ARROWS = ("â†", "¡ú", "¡æ", "¡÷", "\x81¨")
_PARTS_OF_A_CIRCLE = ("3", "4", "5", "6", "8")


class Reading(NamedTuple):
    continuous: str
    on_lattice: str | None  # If it fits one.
    notes: tuple[str, ...]


def _note_what_is_unused(grammar: Grammar) -> None:
    page = grammar.page
    step = page.settings.get("step")
    if step and step.text != "1":
        page.notes.add(step.line, "a plain step has length 1 here, whatever this line says")
    words = list(grammar.words())
    surpluses = [sum((s.name == "[") - (s.name == "]") for s in word) for _, word in words]
    if sum(surpluses):
        line = next(line for (line, _), surplus in zip(words, surpluses, strict=True) if surplus)
        page.notes.add(line, "its brackets do not pair up, here or with those of other lines")


def _note_other_readings(grammar: Grammar) -> None:
    page = grammar.page
    angle = page.settings.get("angle")
    if angle and angle.text in _PARTS_OF_A_CIRCLE:
        other = f"for Fractint's 360/{angle.text}, write: angle factor {angle.text}"
        page.notes.add(angle.line, f"the angle is read as {angle.text}°; {other}")
    elif angle and angle.text.startswith(("0.", "1.")) and angle.text[-1].isdigit():
        page.notes.add(angle.line, "the angle is read in degrees; for radians, add 'rad'")
    for rule in page.rules:
        bars = rule.text.count(" | ")
        if bars and rule.text.count(" ") <= 2 * bars + 2:  # Only the bars and the arrow are spaced.
            other = "for a choice between successors, give each a rule"
            page.notes.add(rule.line, f"'|' turns round; {other}")


def _read(text: str) -> Reading:
    grammar = grammar_of(read_page(text))
    meanings = Meanings(grammar)
    meanings.check()
    _note_what_is_unused(grammar)
    _note_other_readings(grammar)
    count = grammar.number("rewrites")
    rewrites = DEFAULT_REWRITES if count is None else max(int(count), 0)
    translation = translate(grammar, meanings, SOURCE, rewrites, Widths())
    widths = suitable_widths(translation.system)
    if widths != Widths():
        translation = translate(grammar, meanings, SOURCE, rewrites, widths)
    if widths.unit != 1:
        note = "its lines would be wider than the whole form, so widths are multiplied by"
        grammar.page.notes.add(grammar.axiom_line, f"{note} {widths.unit:g}")
    on_lattice = lattice_text(grammar, meanings, SOURCE, rewrites)
    return Reading(translation.text, on_lattice, grammar.page.notes.texts())


def read(text: str) -> Reading:
    """Translate a system, or raise `RuleError` at the line of the first mistake."""
    try:
        return _read(text)
    except RuleError as error:
        if not any(sign in text for sign in _GARBLED_ARROWS):
            raise
        cause = f"{error.cause} (its arrows are garbled; save the file as UTF-8)"
        raise RuleError(cause, error.line, error.column) from None


__all__ = ["SOURCE", "Reading", "read", "recognises"]

"""Other programs' L-systems, translated to our rule language."""

from collections.abc import Callable
from typing import NamedTuple

from evolution.errors import InputError, RuleError, shorten, suggestion
from evolution.files.lsystems import fractint, lparser, textbook
from evolution.files.lsystems.letters import Drawing
from evolution.files.lsystems.translation import System, translate
from evolution.rules.continuous import parser as continuous
from evolution.rules.limits import MAX_CHARACTERS
from evolution.rules.parser import code_lines


class Rules(NamedTuple):
    text: str  # In our language.
    source: str | None  # The kind of text that it was translated from, if it was.
    drawn: str | None = None  # If it was: its translation to `lattice continuous`.
    notes: tuple[str, ...] = ()  # On what was not supported, or could be read in two ways.


def _on_a_lattice_too(drawing: Drawing, read: Callable[[], System]) -> Rules:
    """Return the rules of a drawing, whose text is for a lattice if it fits one."""
    excess = f"its translation has more than {MAX_CHARACTERS:,} characters"
    is_too_long = len(drawing.text) > MAX_CHARACTERS
    try:
        text = translate(read())
    except RuleError:
        if is_too_long:
            raise InputError(excess) from None
        text = drawing.text
    if is_too_long:
        return Rules(text, drawing.source, None, (*drawing.notes, f"it has no lines: {excess}"))
    return Rules(text, drawing.source, drawing.text, drawing.notes)


def as_rules(text: str, entry: str | None = None) -> Rules:
    """Text in our own language stays as it is. `entry` names one of a Fractint file's systems."""
    next(code_lines(text), None)  # Refuses a text that is too long.
    if entries := fractint.entries_in(text):
        names = {name.lower(): name for name in reversed(entries)}
        if entry is None and len(entries) > 1:
            raise InputError(
                f"choose an entry of its {len(entries)}: {shorten(', '.join(entries), 900)}"
            )
        if entry is not None and entry.lower() not in names:
            raise InputError(f"it has no entry '{shorten(entry)}'{suggestion(entry, names)}")
        name = next(iter(entries)) if entry is None else names[entry.lower()]
        drawing = fractint.draw(name, entries[name])
        return _on_a_lattice_too(drawing, lambda: fractint.read(name, entries[name]))
    if entry is not None:
        raise InputError("only a Fractint file has entries to choose from")
    if continuous.recognises(text):
        return Rules(text, None)
    if lparser.recognises(text):
        return _on_a_lattice_too(lparser.draw(text), lambda: lparser.read(text))
    if textbook.recognises(text):
        reading = textbook.read(text)
        ours = reading.on_lattice or reading.continuous
        return Rules(ours, textbook.SOURCE, reading.continuous, reading.notes)
    return Rules(text, None)


__all__ = ["Rules", "as_rules"]

"""Other programs' L-systems, translated to our rule language."""

from typing import NamedTuple

from evolution.errors import InputError, shorten, suggestion
from evolution.files.lsystems import fractint, lparser, textbook
from evolution.files.lsystems.translation import translate
from evolution.rules.continuous import parser as continuous
from evolution.rules.parser import code_lines


class Rules(NamedTuple):
    text: str  # In our language.
    source: str | None  # The kind of text that it was translated from, if it was.
    drawn: str | None = None  # If it was: its translation to `lattice continuous`.
    notes: tuple[str, ...] = ()  # On what was not supported, or could be read in two ways.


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
        system = fractint.read(name, entries[name])
    elif entry is not None:
        raise InputError("only a Fractint file has entries to choose from")
    elif continuous.recognises(text):
        return Rules(text, None)
    elif lparser.recognises(text):
        system = lparser.read(text)
    elif textbook.recognises(text):
        system = textbook.read(text)
    else:
        return Rules(text, None)
    return Rules(translate(system), system.source)


__all__ = ["Rules", "as_rules"]

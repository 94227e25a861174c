"""Starting a run from another program's L-system."""

from collections.abc import Callable, Mapping
from typing import Any

from evolution.errors import InputError, SettingsError
from evolution.files.lsystems import as_rules
from evolution.problems.registry import PRESETS


def with_start_rules_translated(
    preset: str, settings: Mapping[str, Any], on_note: Callable[[str], object] | None = None
) -> dict[str, Any]:
    """Return settings whose `start_rules` are in our language, and on a lattice if the preset is.

    Notes on a continuous translation become comments at its end, and are given to `on_note`.
    """
    text = settings.get("start_rules")
    if preset not in PRESETS or not isinstance(text, str) or not text.strip():
        return dict(settings)
    try:
        rules = as_rules(text)
    except InputError as error:
        raise SettingsError({"start_rules": str(error)}) from None
    problem, _ = PRESETS[preset]
    if rules.drawn is None or "continuous" not in problem.lattices:
        return {**settings, "start_rules": rules.text}
    if on_note is not None:
        for note in rules.notes:
            on_note(note)
    comments = (f"# {' '.join(note.split())}" for note in rules.notes)
    return {**settings, "start_rules": "\n".join([rules.drawn.rstrip(), *comments]) + "\n"}

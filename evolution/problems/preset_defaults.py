"""Helpers for `Problem.defaults_from`, by which a preset's tuning gives way to a user's choices."""

from collections.abc import Mapping, Sequence
from typing import Any

from evolution.encodings.base import read_genome
from evolution.numerals import typed_whole_number


def start_rewrites(settings: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    """Return the rewrites of the start rules, which would grow another form with a preset's.

    `names` has the name of a setting for each of the genome's rule sets.
    """
    text = settings.get("start_rules")
    if not isinstance(text, str) or not text.strip():
        return {}
    counts = (rule_set.rewrites for rule_set in read_genome(text).rule_sets)
    return dict(zip(names, counts, strict=False))


def whole_setting(settings: Mapping[str, Any], name: str) -> int:
    """Return a setting that is not checked yet as a whole number, or 0 if it is no number."""
    value = settings.get(name)
    if isinstance(value, str):
        return typed_whole_number(value)
    try:
        return int(value or 0)
    except (TypeError, ValueError, OverflowError):  # Checking reports those.
        return 0

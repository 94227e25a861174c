"""Settling the chances of rules that compete for the same symbol."""

import math
import re
from dataclasses import replace

from evolution.files.lsystems.textbook.notes import Notes
from evolution.files.lsystems.textbook.productions import Production
from evolution.files.lsystems.textbook.words import Symbol

_ROUNDING = 0.035  # By which printed chances, such as three of 0.33, may miss 1.
_FRACTION = re.compile(r"(\d{1,9}(?:\.\d*+)?|\.\d++) ?(?:/ ?([1-9]\d{0,8}))?")


def _value(chance: str) -> float:
    """Return a plain number or fraction, or NaN for any other expression."""
    found = _FRACTION.fullmatch(chance)
    return float(found[1]) / float(found[2] or 1) if found else math.nan


def _with_last_arguments_as_chances(rivals: list[Production], notes: Notes) -> list[Production]:
    """Read the ends of `F -> FF(0.5)` and `F -> F+F(0.5)` as chances, if they add up to 1."""
    ends = [rule.successor[-1].arguments if rule.successor else () for rule in rivals]
    if any(len(end) != 1 for end in ends) or any(rule.chance for rule in rivals):
        return rivals
    if not abs(sum(_value(end[0]) for end in ends) - 1) <= _ROUNDING:
        return rivals
    notes.add(rivals[0].line, "the numbers that end these rules are read as chances, not lengths")
    return [
        replace(rule, successor=(*rule.successor[:-1], Symbol(rule.successor[-1].name)), chance=end)
        for rule, (end,) in zip(rivals, ends, strict=True)
    ]


def _settled(rivals: list[Production], is_alone: bool, notes: Notes) -> list[Production]:
    """Return rules of one predecessor and condition, with chances where they need them."""
    first = rivals[0]
    name = first.head.name
    if len(rivals) > 1:
        rivals = _with_last_arguments_as_chances(rivals, notes)
    unweighted = sum(not rule.chance for rule in rivals)
    rest = 1 - sum(_value(rule.chance) for rule in rivals if rule.chance)
    if len(rivals) == 1 and (unweighted or (is_alone and rest <= 0)):
        return [replace(first, chance="")]
    if unweighted:
        share = rest / unweighted if rest > _ROUNDING else 1 / len(rivals)
        note = f"'{name}' has several rules, and those without a chance get {share:.3g} each"
        notes.add(first.line, note)
        return [rule if rule.chance else rule.with_chance(share) for rule in rivals]
    if rest > _ROUNDING and is_alone:
        note = f"the chances of '{name}' add up to {1 - rest:.3g}; otherwise it stays as it is"
        notes.add(first.line, note)
        return [*rivals, replace(first, successor=(first.head,)).with_chance(rest)]
    return rivals


def settle_chances(rules: list[Production], notes: Notes) -> list[Production]:
    """Return the rules in the order in which they are tried: those with context first."""
    groups: dict[object, list[Production]] = {}
    groups_of_head: dict[str, set[object]] = {}
    for rule in sorted(rules, key=lambda rule: not (rule.left or rule.right)):
        key = (rule.left, rule.head, rule.right, rule.condition)
        groups.setdefault(key, []).append(rule)
        if rule.chance:
            groups_of_head.setdefault(rule.head.name, set()).add(key)
    return [
        rule
        for rivals in groups.values()
        for rule in _settled(rivals, len(groups_of_head.get(rivals[0].head.name, ())) < 2, notes)
    ]

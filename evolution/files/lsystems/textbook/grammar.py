"""From a page to its grammar: an axiom, productions and numbers, with no meaning as yet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from evolution.errors import shorten
from evolution.files.lsystems.textbook.chances import settle_chances
from evolution.files.lsystems.textbook.expressions import NAME, amount
from evolution.files.lsystems.textbook.keys import NUMBERS
from evolution.files.lsystems.textbook.layout import Page, Statement
from evolution.files.lsystems.textbook.productions import Parts, Production, parts_of, production_of
from evolution.files.lsystems.textbook.typography import masked
from evolution.files.lsystems.textbook.words import Splitter, Symbol, plain_name
from evolution.files.lsystems.translation import refusal
from evolution.rules.continuous.commands import ARITIES

_ASSIGNMENT = re.compile(r"([^\W\d]\w*+) ?:?= ?(.+)")
_NO_WORD = re.compile(r"[-+]?\d*+\.\d++|[-+]?[\d.]++ ?°|\([-+\d., ]++\)")
_OUR_COMMANDS = {name for name in ARITIES if len(name) > 1}


@dataclass(frozen=True)
class Grammar:
    page: Page
    splitter: Splitter
    axiom: tuple[Symbol, ...]
    rules: list[Production]  # Those that growth can come to, in the order in which they are tried.
    drawing_rules: list[Production]
    letters: set[str]  # Of every word, even in rules that never apply.

    @property
    def axiom_line(self) -> int:
        return self.page.settings["axiom"].line

    def words(self) -> Iterator[tuple[int, tuple[Symbol, ...]]]:
        """Yield the axiom and each successor, with its line."""
        yield self.axiom_line, self.axiom
        for rule in (*self.rules, *self.drawing_rules):
            yield rule.line, rule.successor

    def number(self, key: str) -> float | None:
        setting = self.page.settings.get(key)
        return None if setting is None else amount(setting, key, self.page.constants)

    def listed(self, key: str) -> list[str]:
        """Return the symbols that a line such as `draw F, G` names."""
        setting = self.page.settings.get(key)
        if setting is None:
            return []
        text = re.sub(r", |,(?=\w)| and |[()]", " ", setting.text)
        return [symbol.name for symbol in self.splitter.split(text, setting.line)]


def _names_in_arithmetic(text: str) -> set[str]:
    """Return the names within a statement's parentheses, and in its condition or chance."""
    outline = masked(text)
    inside = "".join(own if mask == "_" else " " for own, mask in zip(text, outline, strict=True))
    after_colons = " ".join(re.split("→|->", part)[0] for part in text.split(":")[1:])
    return {plain_name(name) for name in NAME.findall(f"{inside} {after_colons}")}


def _take_constants(page: Page) -> None:
    """Move lines such as `r = 0.9` from the rules to the constants."""
    assignments = {rule: _ASSIGNMENT.fullmatch(rule.text) for rule in page.rules}
    wanted = {plain_name(each.text) for key, each in page.settings.items() if key in NUMBERS}
    for statement in (*page.rules, *page.drawing_rules, page.settings["axiom"]):
        wanted |= _names_in_arithmetic(statement.text)
    constants = {plain_name(name): value for name, value in page.constants.items()}
    for constant in constants.values():
        wanted.update(map(plain_name, NAME.findall(constant.text)))
    for rule, found in reversed(assignments.items()):  # A constant uses earlier ones.
        if not found or "[" in found[2] or "F" in found[2]:
            continue
        if plain_name(found[1]) in wanted or _NO_WORD.fullmatch(found[2]):
            constants[plain_name(found[1])] = Statement(rule.line, found[2])
            wanted.update(map(plain_name, NAME.findall(found[2])))
            page.rules.remove(rule)
    for name, key in (("δ", "angle"), ("n", "rewrites")):
        if name in wanted and name in page.spellings and key in page.settings:
            constants.setdefault(name, page.settings[key])
    page.constants = constants
    if "T" in constants and constants["T"].text.count(",") == 2:
        page.settings.setdefault("tropism", constants.pop("T"))
    if "tropism" in page.settings and "e" in constants:
        page.settings.setdefault("elasticity", constants.pop("e"))


def _check_names(page: Page, rules: list[Parts]) -> None:
    """Refuse heads and words that would otherwise be misread as runs of single letters."""
    heads = {parts.name for parts in rules}
    words = [page.settings["axiom"], *(Statement(each.line, each.successor) for each in rules)]
    for word in words:
        outline = masked(word.text)
        names = set(re.findall(r"[^\W\d]\w*+", outline)) - heads
        if commands := names & _OUR_COMMANDS:
            raise refusal(
                f"'{min(commands)}' is a command of our own language, which has an angle only"
                " after the line: lattice continuous",
                word.line,
            )
        if macros := {name for name in names & page.constants.keys() if len(name) > 2}:
            cause = f"'{shorten(min(macros))}' is a constant, and cannot stand for symbols"
            raise refusal(f"{cause}; write them out", word.line)
    single = {head for head in heads if len(head) == 1} | {"F"}
    for parts in rules:
        name = parts.name
        if len(name) > 1 and name.isalpha() and name.isupper() and single.issuperset(name):
            cause = f"a rule should rewrite one symbol; got '{shorten(name)}'"
            raise refusal(f"{cause} (context is written A < B > C)", parts.line)


def _only_keeps_a_sign(rule: Production) -> bool:
    """Whether a rule is one such as `[ → [`, which some authors list for completeness."""
    is_plain = not (rule.left or rule.right or rule.condition or rule.chance)
    return is_plain and rule.successor == (rule.head,) and not rule.head.name[0].isalnum()


def _reached(axiom: list[Symbol], rules: list[Production], page: Page) -> list[Production]:
    """Return the rules that growth can come to, and note the others."""
    by_head: dict[str, list[Production]] = {}
    for rule in rules:
        by_head.setdefault(rule.head.name, []).append(rule)
    waiting = [symbol.name for symbol in axiom]
    while waiting:
        for rule in by_head.pop(waiting.pop(), ()):
            waiting += {symbol.name for symbol in rule.successor}
    for name, (first, *_) in by_head.items():
        page.notes.add(first.line, f"growth never comes to '{name}', so its rule is left out")
    return [rule for rule in rules if rule.head.name not in by_head]


def grammar_of(page: Page) -> Grammar:
    settings = page.settings
    if "axiom" not in settings:
        raise refusal("it needs a line that says what to grow from, such as: axiom F", 1)
    _take_constants(page)
    scales_length = "length factor" in settings
    rule_parts = [parts_of(rule, scales_length) for rule in page.rules]
    drawing_parts = [parts_of(rule, scales_length) for rule in page.drawing_rules]
    _check_names(page, rule_parts + drawing_parts)
    splitter = Splitter(
        heads=(parts.name for parts in rule_parts + drawing_parts),
        has_arguments=not ("angle increment" in settings and "angle" in settings),
    )
    axiom = splitter.successor(settings["axiom"].text, settings["axiom"].line)
    rules = [production_of(parts, splitter) for parts in rule_parts]
    drawing_rules = [production_of(parts, splitter) for parts in drawing_parts]
    rules = [rule for rule in rules if not _only_keeps_a_sign(rule)]
    words = [axiom, *(rule.successor for rule in rules + drawing_rules)]
    return Grammar(
        page=page,
        splitter=splitter,
        axiom=tuple(axiom),
        rules=settle_chances(_reached(axiom, rules, page), page.notes),
        drawing_rules=drawing_rules,
        letters={symbol.name for word in words for symbol in word},
    )

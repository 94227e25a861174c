"""Taking a rule apart: its contexts, head, condition, successor and chance."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from evolution.errors import shorten
from evolution.files.lsystems.textbook.layout import Statement
from evolution.files.lsystems.textbook.typography import ARROW, masked, unquoted
from evolution.files.lsystems.textbook.words import Splitter, Symbol, plain_name
from evolution.files.lsystems.translation import refusal

_SHARE = r"\d{1,3}(?:\.\d{1,20})? ?%|[01]?\.\d{1,20}|0,\d{1,20}|\d{1,4}/\d{1,4}"
_CHANCE_WORD = r"(?:with )?(?:p|prob\.?|probability|chance) ?[=:]? ?"
_CHANCE = rf"[(\[{{]? ?(?:{_CHANCE_WORD})?(?P<chance>{_SHARE}) ?[)\]}}]?"
_BALANCED_CHANCE = rf"(?:\( ?|\[ ?(?=[\d.%/ ]{{1,30}}\]))?(?:p ?= ?)?(?P<chance>{_SHARE})"
_CHANCE_BEFORE_HEAD = re.compile(rf"{_CHANCE} ?:? ?(?=\S)")
_CHANCE_AFTER_HEAD = re.compile(rf"(?<=\S)(?: ?: ?| ?-{{1,2}} ?| ?(?=[(\[.])| ){_CHANCE} ?-?$")
_CHANCE_AFTER_ARROW = re.compile(rf"[_^]?{_BALANCED_CHANCE}(?: ?[)\]])?(?![\d/]) ?:?")
_CHANCE_AT_END = re.compile(rf"(?: ?[,;:] ?| \| | ){_CHANCE}$")
_LONGEST_CHANCE = 60
_DASHED_ARROW = re.compile("-{1,3}>")
_ARROWS = re.compile(r"-{1,3}>|={1,2}>|::?=|(?<![<>!=])=(?!=)")
_NAME = re.compile(r"\w++'*+|[A-Z] [a-z0-9]|[^\s()]")
_MAX_NAME = 30


class Parts(NamedTuple):
    """A rule's parts as they were written. One that it lacks is empty."""

    line: int
    left: str
    head: str
    right: str
    condition: str
    successor: str
    chance: str

    @property
    def name(self) -> str:
        return plain_name(self.head.partition("(")[0].strip() or self.head)


@dataclass(frozen=True)
class Production:
    line: int
    head: Symbol
    successor: tuple[Symbol, ...]
    left: tuple[Symbol, ...] = ()
    right: tuple[Symbol, ...] = ()
    condition: str = ""
    chance: str = ""

    @property
    def patterns(self) -> tuple[Symbol, ...]:
        return (*self.left, self.head, *self.right)

    def with_chance(self, chance: float) -> "Production":
        return replace(self, chance=f"{chance:.6g}")


def _sides(rule: Statement, scales_length: bool) -> tuple[str, str]:
    """Return what stands before a rule's arrow, and what after it."""
    outline = masked(rule.text)
    arrow = re.search(ARROW, outline) or _ARROWS.search(outline, 1)
    if arrow is None:
        raise refusal(f"expected a rule such as F -> FF; got '{shorten(rule.text)}'", rule.line)
    if arrow[0] == "=" and ":" in outline[: arrow.start()]:  # It may be the condition's.
        arrow = _DASHED_ARROW.search(outline, arrow.end()) or arrow
    is_scaling = arrow[0] == "=>" and scales_length and outline[arrow.end() :][:1] != " "
    end = arrow.end() - is_scaling
    return rule.text[: arrow.start()].strip(), rule.text[end:].strip()


def _share(written: str) -> str:
    return written.replace(",", ".").replace("%", "/100")


def _without_chance(before: str, after: str) -> tuple[str, str, str]:
    """Return a rule's two sides without its chance, wherever that is written, and the chance."""
    if found := _CHANCE_BEFORE_HEAD.match(before):
        return before[found.end() :], after, _share(found["chance"])
    has_condition = ":" in masked(before)
    found = _CHANCE_AFTER_HEAD.search(before, max(len(before) - _LONGEST_CHANCE, 0))
    if found and (not has_condition or ":" in found[0]):
        return before[: found.start()], after, _share(found["chance"])
    found = _CHANCE_AFTER_ARROW.match(after)
    is_apart = found and found.end() < len(after) and found[0][-1] in " )]:"
    if found and (is_apart or "." in found[0]):
        return before, after[found.end() :], _share(found["chance"])
    if found := _CHANCE_AT_END.search(after, max(len(after) - _LONGEST_CHANCE, 0)):
        is_a_branch = found[0].count("]") > found[0].count("[")
        if not is_a_branch:
            return before, after[: found.start()], _share(found["chance"])
    colon = masked(after).rfind(":")
    if colon >= 0 and re.match(r" ?[\d.(a-eg-zα-ω]", after[colon + 1 :]):
        return before, after[:colon], after[colon + 1 :].strip()
    return before, after, ""


def _contexts(predecessor: str) -> tuple[str, str, str]:
    """Return the left context, head and right context of `a < b > c`. A star is no context."""
    outline = masked(predecessor)
    if len(predecessor) == 1:
        return "", predecessor, ""
    less = outline.find("<", 1) if outline[:1] != "<" else 0
    greater = outline.rfind(">")
    if greater <= less:
        greater = len(predecessor)
    left = predecessor[: max(less, 0)].strip()
    right = predecessor[greater + 1 :].strip()
    head = predecessor[less + 1 : greater].strip()
    return "" if left == "*" else left, head, "" if right == "*" else right


def parts_of(rule: Statement, scales_length: bool) -> Parts:
    """Split a rule's text. `scales_length` says that `>` is a symbol, so `F=>F` has one."""
    before, after, chance = _without_chance(*_sides(rule, scales_length))
    if re.search(f"{ARROW}|=| --?> ", masked(after)):
        raise refusal("it has two arrows; give each rule a line of its own", rule.line)
    colon = masked(before).find(":", 1)
    predecessor = before[:colon] if colon > 0 else before
    condition = before[colon + 1 :].strip() if colon > 0 else ""
    left, head, right = _contexts(unquoted(predecessor))
    parts = Parts(
        line=rule.line,
        left=left,
        head=head,
        right=right,
        condition="" if condition == "*" else condition,
        successor=after.strip(),
        chance=chance,
    )
    written = head.partition("(")[0].strip() or head
    is_name = _NAME.fullmatch(written) or written in ("(", ")")
    if not is_name or not 0 < len(parts.name) <= _MAX_NAME:
        raise refusal(f"a rule should rewrite one symbol; got '{shorten(head)}'", rule.line)
    return parts


def production_of(parts: Parts, splitter: Splitter) -> Production:
    head = splitter.split(parts.head, parts.line)
    if len(head) != 1:
        raise refusal(f"a rule should rewrite one symbol; got '{shorten(parts.head)}'", parts.line)
    return Production(
        line=parts.line,
        head=head[0],
        successor=tuple(splitter.successor(parts.successor, parts.line)),
        left=tuple(splitter.split(parts.left, parts.line)),
        right=tuple(splitter.split(parts.right, parts.line)),
        condition=parts.condition,
        chance=parts.chance,
    )

"""From a brief's text to a `StructureBrief`, or to everything that is wrong with it."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from evolution.errors import BriefError, Finding
from evolution.problems.briefs.grid import Grid
from evolution.problems.briefs.parsing.document import MAX_CHARACTERS, Document
from evolution.problems.briefs.parsing.entries import Entry, Findings
from evolution.problems.briefs.parsing.soundness import Selections
from evolution.problems.briefs.parsing.structures import read_structure
from evolution.problems.briefs.structures.model import StructureBrief

__all__ = ["MAX_CHARACTERS", "Review", "read_brief", "review_brief", "warnings_about"]

_READERS = {"structure": read_structure}


@dataclass(frozen=True)
class Review:
    """All that can be learnt from a text, however many mistakes it has."""

    mistakes: list[Finding]
    warnings: list[Finding] = field(default_factory=list)  # Legal, but probably a slip.
    content: dict[str, Any] | None = None  # The values as written. None if it is not TOML.
    brief: StructureBrief | None = None  # None if there are mistakes.
    grid: Grid | None = None
    selections: Selections = field(default_factory=dict)


def _by_line(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: (finding.line is None, finding.line))


def review_brief(text: str) -> Review:
    """Read as much of a brief as can be read. Its mistakes are returned, not raised."""
    try:
        document = Document(text)
    except BriefError as error:
        return Review(list(error.mistakes))
    if not document.content:
        empty = Finding((), None, 'the brief is empty; expected kind = "structure" and more')
        return Review([empty], content={})
    findings = Findings(document)
    top = Entry(document.content, (), findings)
    kind = top["kind"].choice(_READERS)
    if kind is None and top["kind"].is_given:
        return Review(findings.mistakes, content=document.content)

    brief, grid, selections = _READERS[kind or "structure"](top)
    mistakes = _by_line(findings.mistakes)
    return Review(mistakes, _by_line(findings.warnings), document.content, brief, grid, selections)


@lru_cache(maxsize=16)
def read_brief(text: str) -> StructureBrief:
    """Read a brief, or raise `BriefError` with every mistake that is found."""
    review = review_brief(text)
    if review.brief is None:
        raise BriefError(review.mistakes)
    return review.brief


def warnings_about(text: str) -> list[Finding]:
    """Return what is legal in a brief but probably a slip."""
    return review_brief(text).warnings

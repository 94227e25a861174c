"""From a brief's text to a `Brief` of either kind, or to everything that is wrong with it."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from evolution.errors import BriefError, Finding
from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.grid import Grid
from evolution.problems.briefs.parsing.buildings import read_building
from evolution.problems.briefs.parsing.document import MAX_CHARACTERS, Document
from evolution.problems.briefs.parsing.entries import Entry, Findings
from evolution.problems.briefs.parsing.parts import Brief, Parts
from evolution.problems.briefs.parsing.soundness import Selections
from evolution.problems.briefs.parsing.structures import read_structure
from evolution.problems.briefs.structures.model import StructureBrief

__all__ = [
    "MAX_CHARACTERS",
    "Brief",
    "Review",
    "kind_of",
    "read_brief",
    "read_building_brief",
    "read_structure_brief",
    "review_brief",
    "warnings_about",
]

_READERS = {"structure": read_structure, "building": read_building}


@dataclass(frozen=True)
class Review:
    """All that can be learnt from a text, however many mistakes it has."""

    mistakes: list[Finding]
    warnings: list[Finding] = field(default_factory=list)  # Legal, but probably a slip.
    content: dict[str, Any] | None = None  # The values as written. None if it is not TOML.
    parts: Parts = field(default_factory=Parts)

    @property
    def brief(self) -> Brief | None:
        """The brief, unless it has mistakes."""
        return None if self.mistakes else self.parts.brief

    @property
    def grid(self) -> Grid | None:
        return self.parts.grid

    @property
    def selections(self) -> Selections:
        return self.parts.selections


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

    guessed = "building" if "sun" in document.content else "structure"
    parts = _READERS[kind or guessed](top)
    mistakes = _by_line(findings.mistakes + findings.out_of_reach)
    return Review(mistakes, _by_line(findings.warnings), document.content, parts)


@lru_cache(maxsize=16)
def read_brief(text: str, *, to_measure: bool = False) -> Brief:
    """Read a brief, or raise `BriefError` with every mistake that is found.

    With `to_measure`, a limit that no design can meet is no mistake: a design just breaks it.
    """
    review = review_brief(text)
    brief = review.parts.brief if to_measure else review.brief
    if brief is None:
        raise BriefError(review.mistakes)
    return brief


def kind_of(text: str) -> str:
    """Return a brief's kind, which is the name of its problem, or raise `BriefError`."""
    return "building" if isinstance(read_brief(text), BuildingBrief) else "structure"


def _other_kind(text: str, expected: str, got: str) -> BriefError:
    line = Document(text).line_of(("kind",))
    return BriefError([Finding(("kind",), line, f'expected "{expected}" here; got "{got}"')])


def read_structure_brief(text: str) -> StructureBrief:
    """Read a brief as `read_brief` does, and refuse a building's."""
    brief = read_brief(text)
    if not isinstance(brief, StructureBrief):
        raise _other_kind(text, "structure", "building")
    return brief


def read_building_brief(text: str) -> BuildingBrief:
    """Read a brief as `read_brief` does, and refuse a structure's."""
    brief = read_brief(text)
    if not isinstance(brief, BuildingBrief):
        raise _other_kind(text, "building", "structure")
    return brief


def warnings_about(text: str) -> list[Finding]:
    """Return what is legal in a brief but probably a slip."""
    return review_brief(text).warnings

"""A skeleton as text, and as a batch."""

import re
import threading
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from cachetools import LRUCache

from evolution.analysis.struts import draw_struts
from evolution.arrays import BoolArray, FloatArray
from evolution.encodings.adapted import AdaptedGenomes, Entry
from evolution.encodings.genomes import Genome
from evolution.encodings.skeleton.turtle import Skeleton, draw
from evolution.errors import RuleError
from evolution.rules import printer
from evolution.rules.line_parser import Header, parse_line
from evolution.rules.parser import Remark, Section, code_lines

MAX_CHARACTERS = 20_000

_FIRST_LINE = "skeleton"
_SKETCH_SHAPE = (40, 40, 40)

# Parsing takes milliseconds, and a run reads the same parents again and again.
_recent: LRUCache[str, "SkeletonGenome"] = LRUCache(1000)
_recent_lock = threading.Lock()


def strut_rows(skeleton: Skeleton) -> FloatArray:
    """Return the struts as `draw_struts` takes them."""
    rows = [(*strut.start, *strut.end, strut.width) for strut in skeleton.struts]
    return np.array(rows, float).reshape(-1, 7)


@dataclass(frozen=True)
class SkeletonGenome(Genome):
    """One rule set, under a first line that says `skeleton`."""

    written_as = "a skeleton"

    @classmethod
    def recognises(cls, text: str) -> bool:
        _, first_line = next(code_lines(text), (0, ""))
        return first_line.strip() == _FIRST_LINE

    @classmethod
    def read(cls, text: str) -> Self:
        with _recent_lock:
            known = _recent.get(text)
        if isinstance(known, cls):
            return known
        genome = cls._parse(text)
        with _recent_lock:
            _recent[text] = genome
        return genome

    @classmethod
    def _parse(cls, text: str) -> Self:
        if len(text) > MAX_CHARACTERS:
            cause = f"a skeleton may have at most {MAX_CHARACTERS:,} characters"
            raise RuleError(f"{cause}; this has {len(text):,}", 1, 1)
        if not cls.recognises(text):
            raise RuleError(f"expected a first line that says '{_FIRST_LINE}'", 1, 1)
        section = Section()
        for number, code in list(code_lines(text))[1:]:
            parsed = parse_line(code, number)
            if isinstance(parsed, Header) and parsed.keyword not in ("start", "rewrites"):
                raise RuleError(f"a skeleton has no '{parsed.keyword}' line", number, 1)
            section.add(parsed, number)
        genome = cls((section.rule_set("the rules", {}),))
        genome.check()
        return genome

    @cached_property
    def skeleton(self) -> Skeleton:
        return draw(self.rule_sets[0])

    def check(self) -> None:
        """Raise `RuleError` unless it can be drawn, and its own text can be read again."""
        if self.skeleton and len(self.text()) > MAX_CHARACTERS:
            raise RuleError(f"a skeleton may print as at most {MAX_CHARACTERS:,} characters", 1, 1)

    def text(self) -> str:
        return re.sub("^lattice cubic", _FIRST_LINE, printer.to_text(self.rule_sets[0]))

    def entry(self) -> Entry:
        self.check()
        text = self.text()
        with _recent_lock:
            _recent[text] = self
        return Entry(text)

    def compile(self) -> "SkeletonGenomes":
        return SkeletonGenomes.of([self.entry()])

    def rule_labels(self) -> list[str]:
        return ["start"]  # An adapted cell comes from no one rule.

    def remarks(self) -> list[Remark]:
        return []


class SkeletonGenomes(AdaptedGenomes):
    kind = "skeleton"
    genome_type = SkeletonGenome

    def skeleton(self, index: int) -> Skeleton:
        return SkeletonGenome.read(self.entries[index].text).skeleton

    def sketch(self, index: int) -> tuple[BoolArray, int]:
        skeleton = self.skeleton(index)
        return draw_struts(strut_rows(skeleton), _SKETCH_SHAPE), skeleton.commands

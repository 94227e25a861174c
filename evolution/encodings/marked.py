"""Genomes of one rule set with commands of its own, under a first line that names its kind."""

import threading
from abc import abstractmethod
from typing import ClassVar, Self

from cachetools import LRUCache

from evolution.encodings.adapted import Entry
from evolution.encodings.genomes import Genome
from evolution.errors import RuleError
from evolution.rules import printer
from evolution.rules.line_parser import Header, parse_line
from evolution.rules.parser import Remark, Section, code_lines

MAX_CHARACTERS = 20_000

# Parsing takes milliseconds, and a run reads the same parents again and again.
_recent: LRUCache[str, Genome] = LRUCache(1000)
_recent_lock = threading.Lock()


class MarkedGenome(Genome):
    first_line: ClassVar[str]

    @classmethod
    def recognises(cls, text: str) -> bool:
        _, first_line = next(code_lines(text), (0, ""))
        return first_line.strip() == cls.first_line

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
        cls._check_length(text)
        if not cls.recognises(text):
            raise RuleError(f"expected a first line that says '{cls.first_line}'", 1, 1)
        section = Section()
        for number, code in list(code_lines(text))[1:]:
            parsed = parse_line(code, number)
            if isinstance(parsed, Header) and parsed.keyword not in ("start", "rewrites"):
                raise RuleError(f"{cls.written_as} has no '{parsed.keyword}' line", number, 1)
            section.add(parsed, number)
        genome = cls((section.rule_set("the rules", {}),))
        genome.entry()
        return genome

    @classmethod
    def _check_length(cls, text: str) -> None:
        if len(text) > MAX_CHARACTERS:
            cause = f"{cls.written_as} may have at most {MAX_CHARACTERS:,} characters"
            raise RuleError(f"{cause}; this has {len(text):,}", 1, 1)

    @abstractmethod
    def count_commands(self) -> int:
        """Obey its rules and return how many commands they give, or raise `RuleError`."""

    def text(self) -> str:
        _, rest = printer.to_text(self.rule_sets[0]).split("\n", 1)  # The first names a lattice.
        return f"{self.first_line}\n{rest}"

    def entry(self) -> Entry:
        """Return it for a batch. Raise `RuleError` unless it can be obeyed, and read again."""
        self.count_commands()
        text = self.text()
        self._check_length(text)
        with _recent_lock:
            _recent[text] = self
        return Entry(text)

    def rule_labels(self) -> list[str]:
        return ["start"]  # A cell of its form comes from no one rule.

    def remarks(self) -> list[Remark]:
        return []

"""Genomes that are continuous systems, whose forms are figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from evolution.encodings.genomes import Genome, Genomes
from evolution.geometry.lattices import LatticeName
from evolution.rules.continuous import parser, printer
from evolution.rules.continuous.syntax import System
from evolution.rules.parser import Remark


@dataclass(frozen=True, kw_only=True)
class ContinuousGenome(Genome):
    """It has a system in place of rule sets."""

    written_as = "rules with lattice continuous"

    system: System

    @classmethod
    def of(cls, system: System) -> Self:
        return cls((), system=system)

    @classmethod
    def recognises(cls, text: str) -> bool:
        return parser.recognises(text)

    @classmethod
    def read(cls, text: str) -> Self:
        return cls.of(parser.parse(text))

    @property
    def lattice(self) -> LatticeName:
        return "continuous"

    @property
    def rewrites(self) -> int:
        return self.system.rewrites

    def text(self) -> str:
        return printer.to_text(self.system)

    def compile(self) -> "ContinuousGenomes":
        return ContinuousGenomes((), systems=(self.system,))

    def with_rewrites(self, counts: int | Sequence[int]) -> Self:
        count = counts if isinstance(counts, int) else next(iter(counts), self.rewrites)
        return self.of(replace(self.system, rewrites=count))

    def rule_labels(self) -> list[str]:
        return printer.rule_labels(self.system)

    def remarks(self) -> list[Remark]:
        return parser.remarks(self.system)


@dataclass(frozen=True, eq=False, kw_only=True)
class ContinuousGenomes(Genomes):
    """It has systems in place of parts."""

    grow_plainly = False

    systems: tuple[System, ...]

    @property
    def lattice(self) -> LatticeName:
        return "continuous"

    def __len__(self) -> int:
        return len(self.systems)

    def genome(self, index: int = 0) -> ContinuousGenome:
        return ContinuousGenome.of(self.systems[index])

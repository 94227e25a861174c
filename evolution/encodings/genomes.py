"""A genome, and a batch of genomes, as everything above the encodings sees them.

These two classes are for a genome that is one L-system. An encoding whose genomes are something
else subclasses both in its own folder, and no other code needs to know.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from evolution.encodings.heads import with_same_heads
from evolution.errors import SettingsError
from evolution.geometry.lattices import LatticeName
from evolution.rules import batches, compiler, parser, printer, soundness
from evolution.rules.batches import RuleBatch
from evolution.rules.growth import Grower, Grown
from evolution.rules.inputs import with_inputs
from evolution.rules.syntax import RuleSet


@dataclass(frozen=True)
class Genome:
    """One genome as people read and write it."""

    written_as: ClassVar[str] = "rules"  # What messages call its text.
    subjects: ClassVar[tuple[str, ...]] = ("",)  # What messages call each rule set, if anything.

    rule_sets: tuple[RuleSet, ...]

    @classmethod
    def recognises(cls, text: str) -> bool:
        """Whether text bears the marks of this kind of genome. Plain rules have none."""
        return False

    @classmethod
    def read(cls, text: str) -> Self:
        """Read text, or raise `RuleError` with the place and cause of the first mistake."""
        return cls((parser.parse(text),))

    @property
    def lattice(self) -> LatticeName:
        return self.rule_sets[0].lattice

    @property
    def rewrites(self) -> int:
        """The most rewrites that any of its rule sets asks for."""
        return max((rule_set.rewrites for rule_set in self.rule_sets), default=0)

    def text(self) -> str:
        """Return text that reads back as an equal genome."""
        return printer.to_text(self.rule_sets[0])

    def compile(self) -> "Genomes":
        """Return a batch of this one genome."""
        return Genomes(tuple(map(compiler.compile_rules, self.rule_sets)))

    def with_rewrites(self, counts: int | Sequence[int]) -> Self:
        """Return it with one count of rewrites for all its rule sets, or with one for each."""
        if isinstance(counts, int):
            counts = [counts] * len(self.rule_sets)
        rule_sets = (
            replace(rule_set, rewrites=count)
            for rule_set, count in zip(self.rule_sets, counts, strict=False)
        )
        return replace(self, rule_sets=tuple(rule_sets))

    def with_inputs(self, values: Sequence[float]) -> Self:
        """Return it with other first values in its start line, or raise `SettingsError`."""
        if type(self) is not Genome:
            raise SettingsError({"inputs": "only a single L-system takes any"})
        return replace(self, rule_sets=(with_inputs(self.rule_sets[0], values),))

    def rule_labels(self) -> list[str]:
        """Return a label for each rule number that the form's cells can have."""
        return printer.rule_labels(self.rule_sets[0])

    def remarks(self) -> list[parser.Remark]:
        """Return what is legal in its text, but probably a slip."""
        return [remark for rule_set in self.rule_sets for remark in parser.remarks(rule_set)]

    def adapted_to(self, wanted: type["Genome"], problem: str) -> tuple["Genome", list[str]]:
        """Return as much of it as a problem with `wanted` genomes measures, and notes on the rest.

        Raise `SettingsError` if the problem can measure none of it.
        """
        if self.written_as != wanted.written_as:
            cause = f"{problem} needs {wanted.written_as}; this text has {self.written_as}"
            raise SettingsError({"problem": cause})
        return self, []

    def check_as_start(self, wanted: type["Genome"]) -> None:
        """Raise `SettingsError` unless a run with `wanted` genomes can start from this one."""
        if self.written_as != wanted.written_as:
            cause = f"this problem needs {wanted.written_as}, not {self.written_as}"
            raise SettingsError({"start_rules": cause})


@dataclass(frozen=True, eq=False)
class Genomes:
    """A batch of compiled genomes. Each part has a row for every genome.

    Parts are copied, joined and stored alike, whatever their tokens mean.
    """

    # Whether growing them is `Grower.grow` of their one part, which threads can share.
    grow_plainly: ClassVar[bool] = True

    parts: tuple[RuleBatch, ...]

    @classmethod
    def recognises(cls, parts: Sequence[RuleBatch]) -> bool:
        """Whether stored parts bear the marks of this kind of genome. Plain rules have none."""
        return False

    @property
    def lattice(self) -> LatticeName:
        return self.parts[0].lattice

    def __len__(self) -> int:
        return len(self.parts[0])

    def __getitem__(self, rows: slice | list[int]) -> Self:
        """Return some of the genomes. As in numpy, a slice is a view and a list makes copies."""
        return type(self)(tuple(part[rows] for part in self.parts))

    def followed_by(self, others: Sequence[Self]) -> Self:
        """Return these genomes and others as one batch."""
        alike_parts = zip(self.parts, *(group.parts for group in others), strict=True)
        return type(self)(tuple(batches.joined(with_same_heads(parts)) for parts in alike_parts))

    def rewrites_of(self, index: int) -> int:
        """Return the most rewrites that any of one genome's rule sets was grown with."""
        return max(int(part.rewrites[index]) for part in self.parts)

    def genome(self, index: int = 0) -> Genome:
        """Return one genome's syntax tree."""
        return Genome((compiler.decompile(self.parts[0], index),))

    def grow(self, grower: Grower) -> Iterator[Grown]:
        """Yield the forms in order, in batches that are only valid until the next is asked for.

        The rewrites that fitted and the rules that were used are written back into the genomes.
        """
        return grower.grow(self.parts[0])

    def costliest_first(self) -> list[int]:
        """Return the rows in the order in which to share them out, so that none ends long last."""
        return list(range(len(self)))

    def is_sound(self) -> bool:
        """Whether genomes that come from outside can be grown, printed and varied safely."""
        return all(map(soundness.is_sound, self.parts))


def joined(groups: Sequence[Genomes]) -> Genomes:
    """Return groups of one kind as one batch, which keeps no rule that they do not use."""
    return groups[0].followed_by(groups[1:])

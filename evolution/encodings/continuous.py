"""Genomes that are continuous systems, whose forms are figures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from threading import Lock
from typing import Self

import numpy as np
from cachetools import LRUCache, cached

from evolution.encodings.genomes import Genome, Genomes
from evolution.errors import InputError
from evolution.geometry.figure import forms_of_figures
from evolution.geometry.lattices import LatticeName
from evolution.rules.continuous import parser, printer
from evolution.rules.continuous.growth import (
    MAX_SEGMENTS,
    MAX_SYMBOLS,
    Caps,
    Growth,
    grow_system,
    grow_whole,
)
from evolution.rules.continuous.syntax import Number, System
from evolution.rules.growth import OUTCOME, Grower, Grown
from evolution.rules.limits import FITS, MAX_CELLS, MAX_COMMANDS, MAX_VALUE, PAST_CELLS, Limits
from evolution.rules.parser import Remark

_KEPT_SYSTEMS = 128
_KEPT_FIGURE_BYTES = 32_000_000
_TEXT_BYTES = 100_000  # Generous, since it also bounds how many are kept.


def caps_within(limits: Limits) -> Caps:
    """Return a figure's caps: the highest, except where the limits on cells are lowered."""
    return Caps(
        max_segments=MAX_SEGMENTS if limits.max_cells >= MAX_CELLS else limits.max_cells,
        max_symbols=MAX_SYMBOLS if limits.max_commands >= MAX_COMMANDS else limits.max_commands,
    )


_systems: LRUCache[str, System] = LRUCache(_KEPT_SYSTEMS)
_systems_lock = Lock()


@cached(_systems, key=lambda text: text, lock=_systems_lock)
def system_of(text: str) -> System:
    """Parse text, or raise `RuleError`. A parent is asked for once for each of its children."""
    return parser.parse(text)


def with_constants(parent: str, values: Mapping[str, float]) -> str:
    """Return the text of a system in which some constants have other values.

    Its rules are its parent's, and stay on their lines, so it need not be parsed.
    """
    system = system_of(parent)
    lines = parent.split("\n")
    constants = dict(system.constants)
    is_as_printed = True
    for name, value in values.items():
        start = f"define {name} = "
        old_line = start + printer.expression_text(constants[name])
        constants[name] = Number(float(min(max(value, -MAX_VALUE), MAX_VALUE)))
        is_as_printed &= old_line in lines
        if is_as_printed:
            lines[lines.index(old_line)] = start + printer.expression_text(constants[name])
    child = replace(system, constants=tuple(constants.items()))
    if not is_as_printed:
        return printer.to_text(child)
    text = "\n".join(lines)
    with _systems_lock:
        _systems[text] = child
    return text


def _bytes_of(growth: Growth | None) -> int:
    """Return about how much memory a figure takes, with the text that it is kept under."""
    if growth is None:
        return _TEXT_BYTES
    return _TEXT_BYTES + 3 * (growth.figure.segments.nbytes + growth.figure.corners.nbytes) // 2


@cached(LRUCache(_KEPT_FIGURE_BYTES, _bytes_of), lock=Lock())
def whole_growth_of(text: str, limits: Limits) -> Growth | None:
    """Grow text, unless it would be cut short.

    Recent figures are kept, since a child is compared, measured and shown in turn.
    """
    return grow_whole(system_of(text), caps_within(limits))


def growth_of(text: str, limits: Limits) -> Growth:
    """Grow text with as many of its rewrites as fit."""
    return whole_growth_of(text, limits) or grow_system(system_of(text), caps_within(limits))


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
        return cls.of(system_of(text))

    @property
    def lattice(self) -> LatticeName:
        return "continuous"

    @property
    def rewrites(self) -> int:
        return self.system.rewrites

    def text(self) -> str:
        return printer.to_text(self.system)

    def compile(self) -> "ContinuousGenomes":
        return ContinuousGenomes.of([Text(self.text())])

    def with_rewrites(self, counts: int | Sequence[int]) -> Self:
        count = counts if isinstance(counts, int) else next(iter(counts), self.rewrites)
        return self.of(replace(self.system, rewrites=count))

    def rule_labels(self) -> list[str]:
        return printer.rule_labels(self.system)

    def remarks(self) -> list[Remark]:
        return parser.remarks(self.system)


@dataclass(eq=False, slots=True)
class Text:
    """One genome of a batch. Its copies share it, so that they all get the rewrites that fitted."""

    text: str


@dataclass(frozen=True, eq=False, kw_only=True)
class ContinuousGenomes(Genomes):
    """It has texts in place of parts."""

    grow_plainly = False

    texts: tuple[Text, ...]

    @classmethod
    def of(cls, texts: Sequence[Text]) -> Self:
        return cls((), texts=tuple(texts))

    @property
    def lattice(self) -> LatticeName:
        return "continuous"

    def __len__(self) -> int:
        return len(self.texts)

    def __getitem__(self, rows: slice | list[int]) -> Self:
        if isinstance(rows, slice):
            return self.of(self.texts[rows])
        return self.of([self.texts[row] for row in rows])

    def followed_by(self, others: Sequence[Self]) -> Self:
        return self.of([text for group in (self, *others) for text in group.texts])

    def rewrites_of(self, index: int) -> int:
        return self.genome(index).rewrites

    def genome(self, index: int = 0) -> ContinuousGenome:
        return ContinuousGenome.read(self.texts[index].text)

    def grow(self, grower: Grower) -> Iterator[Grown]:
        """Yield each genome's figure, and write the rewrites that fitted back into its text."""
        for index, written in enumerate(self.texts):
            growth = growth_of(written.text, grower.limits)
            outcomes = np.zeros(1, OUTCOME)
            outcomes["fits"] = growth.fits
            outcomes["rewrites"] = growth.rewrites
            outcomes["commands"] = outcomes["executed"] = growth.commands
            # Only a figure with notes can have been cut short, so no other is parsed for this.
            is_cut_short = bool(growth.notes) and growth.rewrites != self.rewrites_of(index)
            outcomes["broken"] = PAST_CELLS if is_cut_short or not growth.fits else FITS
            if is_cut_short and growth.fits:
                written.text = self.genome(index).with_rewrites(growth.rewrites).text()
            yield Grown(forms_of_figures([growth.figure]), outcomes)

    def is_sound(self) -> bool:
        texts = {written.text for written in self.texts}
        try:
            return all(parser.recognises(text) and system_of(text) for text in texts)
        except InputError:
            return False

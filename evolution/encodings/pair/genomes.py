"""Genomes of two rule sets, and the forms that they grow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from evolution.arrays import Int64Array, RecordArray
from evolution.encodings.genomes import Genome, Genomes
from evolution.encodings.pair.text import SPECIES, names_a_species, pair_text, parse_pair
from evolution.errors import SettingsError
from evolution.geometry.form import KIND, RULE, SPACE, Form, Forms
from evolution.rules import printer
from evolution.rules.batches import RuleBatch
from evolution.rules.compiler import compile_rules, decompile
from evolution.rules.growth import Grower, Grown


@dataclass(frozen=True, eq=False, kw_only=True)
class PairForms(Forms):
    """Enclosures, each with the space that goes with it."""

    spaces: Forms
    first_space_rule: int  # Where the numbers of the space's rules begin.

    def __getitem__(self, index: int) -> Form:
        """Return the enclosure's walls, then the space without the origin that they share."""
        enclosure = super().__getitem__(index)
        if not len(enclosure.cells):
            return enclosure
        walls = enclosure.cells[enclosure.cells[:, KIND] != SPACE]
        space = self.spaces[index].cells[1:]
        space[:, KIND] = SPACE
        space[:, RULE] += self.first_space_rule
        return Form(self.lattice, np.concatenate([walls, space]))

    def components(self) -> tuple[Forms, ...]:
        return self, self.spaces

    def take(self, indices: Int64Array) -> Self:
        return replace(super().take(indices), spaces=self.spaces.take(indices))


def spaces_of(forms: Forms) -> Forms | None:
    """Return the spaces that go with forms, if the forms were grown from pairs."""
    return forms.spaces if isinstance(forms, PairForms) else None


class PairGenome(Genome):
    """Its rule sets are the enclosure's and the space's."""

    subjects = SPECIES

    @classmethod
    def recognises(cls, text: str) -> bool:
        return names_a_species(text)

    @classmethod
    def read(cls, text: str) -> Self:
        return cls(parse_pair(text))

    def text(self) -> str:
        return pair_text(self.rule_sets)

    def compile(self) -> Genomes:
        return PairGenomes(tuple(map(compile_rules, self.rule_sets)))

    def rule_labels(self) -> list[str]:
        enclosure, space = map(printer.rule_labels, self.rule_sets)
        return enclosure + [f"space: {label}" for label in space]

    def adapted_to(self, wanted: type[Genome], problem: str) -> tuple[Genome, list[str]]:
        if wanted is PairGenome:
            return self, []
        enclosure, notes = Genome(self.rule_sets[:1]).adapted_to(wanted, problem)
        return enclosure, [*notes, f"The space is left out: {problem} measures one species."]

    def check_as_start(self, wanted: type[Genome]) -> None:
        super().check_as_start(wanted)
        if wanted is not PairGenome:
            raise SettingsError({"start_rules": "this problem needs one rule set, not a pair"})


def _add_outcomes(total: RecordArray, other: RecordArray) -> None:
    """Add the spaces' `OUTCOME`s to the enclosures'. A pair fits only if both partners do."""
    total["commands"] += other["commands"]
    total["executed"] += other["executed"]
    total["fits"] &= other["fits"]
    total["broken"] = np.maximum(total["broken"], other["broken"])


class PairGenomes(Genomes):
    """Its parts are the enclosures and the spaces."""

    grow_plainly = False

    @classmethod
    def recognises(cls, parts: Sequence[RuleBatch]) -> bool:
        return len(parts) == len(SPECIES)

    def genome(self, index: int = 0) -> Genome:
        return PairGenome(tuple(decompile(part, index) for part in self.parts))

    def grow(self, grower: Grower) -> Iterator[Grown]:
        """Yield `PairForms`. Each partner has the limits to itself."""
        enclosure_rules, space_rules = self.parts
        done = 0
        for enclosures in grower.grow(enclosure_rules):
            forms = enclosures.forms
            first = 0  # The spaces of one batch of enclosures may take several batches.
            for spaces in grower.spare.grow(space_rules[done : done + len(forms)]):
                end = first + len(spaces.forms)
                outcomes = enclosures.outcomes[first:end]
                _add_outcomes(outcomes, spaces.outcomes)
                pairs = PairForms(
                    forms.lattice,
                    forms.cells,
                    forms.offsets[first : end + 1],
                    forms.boxes[first:end],
                    spaces=spaces.forms,
                    first_space_rule=len(enclosure_rules.heads),
                )
                yield Grown(pairs, outcomes)
                first = end
            done += len(forms)

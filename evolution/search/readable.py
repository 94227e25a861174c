"""A design's rules for people to read: simplified, and checked by growing them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evolution.encodings.genomes import Genome
from evolution.errors import InputError
from evolution.geometry.form import KIND, KINDS, Form, X, Y, Z
from evolution.problems.base import Problem
from evolution.rules.growth import Grower, Grown
from evolution.rules.simplifying.simplifier import OutOfWorkError, simplify
from evolution.rules.syntax import RuleSet
from evolution.search.designs import Design, form_of, genome_of, used_genome_of

# Work is counted and not timed, so that a design always gives the same text. Its unit is about
# what compiling one item of a successor costs.
_MOST_WORK = 300_000
_LAST_WORK = 60_000
_WORK_A_GROWTH = 40
_COMMANDS_A_UNIT = 200
_CELLS_A_UNIT = 50
_COORDINATE_SPAN = 2**21  # More than twice the most steps that a turtle takes.


class Readable(NamedTuple):
    genome: Genome
    form: Form  # The design's cells, each with the number that its rule has in `genome`.
    is_simplified: bool


def readable_rules(design: Design, problem: Problem) -> Readable:
    """Return short rules that grow a design's cells within its problem's limits.

    Only L-systems on a lattice are simplified. Any other genome is returned as it is.
    """
    genome = genome_of(design)
    if not genome.rule_sets or not genome.compile().parts or form_of(design).is_empty:
        return Readable(genome, form_of(design), is_simplified=False)

    judge = _Judge(genome, problem)
    used = used_genome_of(design)
    if judge.accepts(used.rule_sets[0]):  # A family's unseen members may need the other rules.
        judge.genome = used
    for part in range(len(genome.rule_sets)):
        judge.turn_to(part)
        judge.genome = judge.with_part(simplify(judge.genome.rule_sets[part], judge))

    try:  # Inlining can nest brackets or operators deeper than text may.
        simplified = type(genome).read(judge.genome.text())
    except InputError:
        return Readable(genome, form_of(design), is_simplified=False)
    form = next(simplified.compile().grow(Grower(problem.limits))).forms[0]
    return Readable(simplified, problem.accepted_cells(form), is_simplified=True)


class _Judge:
    """Says whether a genome still grows the same cells with another rule set in one part."""

    def __init__(self, genome: Genome, problem: Problem) -> None:
        self.genome = genome
        self._problem = problem
        limits = problem.limits
        # Rules that fit only with fewer rewrites are refused, so there is no need to try fewer.
        revokes = limits.overflow == "revoke"
        self._grower = Grower(replace(limits, overflow="reject") if revokes else limits)
        self.turn_to(0)
        self._wanted = list(self._cells_of(genome))

    def turn_to(self, part: int) -> None:
        """Judge one of the rule sets from now on, with its share of the work."""
        self._part = part
        self._work_left = _MOST_WORK // len(self.genome.rule_sets)

    def with_part(self, rule_set: RuleSet) -> Genome:
        rule_sets = list(self.genome.rule_sets)
        rule_sets[self._part] = rule_set
        return replace(self.genome, rule_sets=tuple(rule_sets))

    def variants(self, rule_set: RuleSet) -> list[RuleSet]:
        genomes = self._problem.variants(self.with_part(rule_set))
        return [genome.rule_sets[self._part] for genome in genomes]

    def allow_last_steps(self) -> None:
        self._work_left = _LAST_WORK

    def accepts(self, rule_set: RuleSet) -> bool:
        if self._work_left < 0:
            raise OutOfWorkError
        grown = self._cells_of(self.with_part(rule_set))
        try:
            return all(cells == wanted for cells, wanted in zip(grown, self._wanted, strict=True))
        except InputError:  # It has lost one of a family's inputs.
            return False

    def _cells_of(self, genome: Genome) -> Iterator[list[bytes] | None]:
        """Yield the cells of each form that the problem makes of it; None if one does not fit."""
        for variant in self._problem.variants(genome):
            self._work_left -= sum(1 for rule_set in variant.rule_sets for _ in rule_set.items())
            compiled = variant.compile()
            cells = self._comparable(next(compiled.grow(self._grower)))
            fitted = [int(part.rewrites[0]) for part in compiled.parts]
            yield cells if variant.with_rewrites(fitted) == variant else None
        if not self._problem.measures_what_is_grown():
            yield self._comparable(next(self._problem.grow(self._grower, genome.compile())))

    def _comparable(self, grown: Grown) -> list[bytes] | None:
        """Return the places of each kind of cell, whatever their order, and count the work."""
        [outcome] = grown.outcomes
        self._work_left -= _WORK_A_GROWTH + int(outcome["executed"]) // _COMMANDS_A_UNIT
        if not outcome["fits"]:
            return None
        places = []
        for forms in grown.forms.components():
            cells = forms.cells[forms.offsets[0] : forms.offsets[1]].astype(np.int64)
            self._work_left -= len(cells) // _CELLS_A_UNIT
            keys = (cells[:, X] * _COORDINATE_SPAN + cells[:, Y]) * _COORDINATE_SPAN + cells[:, Z]
            places += [
                np.sort(keys[cells[:, KIND] == kind]).tobytes() for kind in range(len(KINDS))
            ]
        return places

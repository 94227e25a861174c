"""Scoring designs with a function that a user has given in place of the problem's fitness."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache

from evolution.analysis.fingerprints import fingerprints
from evolution.arrays import FloatArray
from evolution.encodings.genomes import Genomes
from evolution.geometry.form import Form, Forms, X, Y, Z
from evolution.problems.base import Assessment, Problem, Specimen
from evolution.problems.measures import UNSCORED, by_name
from evolution.problems.user_code import blaming, call_fitness
from evolution.rules.growth import Grower
from evolution.search.config import FitnessFunction
from evolution.search.designs import Design
from evolution.search.measure_cache import MOST_FORMS

_OF_THE_GENOME = frozenset({"genome", "commands", "rewrites"})


class _WatchedDesign(Design):
    """A design that notes whether anything was read of it that equal forms need not share."""

    was_genome_read = False

    def __getattribute__(self, name: str) -> Any:
        if name in _OF_THE_GENOME:
            object.__setattr__(self, "was_genome_read", True)
        return object.__getattribute__(self, name)


def _sorted(form: Form) -> Form:
    """Return a form with its cells in an order that does not depend on how it was drawn."""
    cells = form.cells
    return replace(form, cells=cells[np.lexsort((cells[:, Z], cells[:, Y], cells[:, X]))])


class Answer(NamedTuple):
    """What one call of the function has given."""

    fitness: float
    was_genome_read: bool


class OwnFitness:
    """Calls the function once for each form, or for each genome if it reads the genome."""

    def __init__(self, function: FitnessFunction, problem: Problem) -> None:
        self._function = function
        self._problem = problem
        self._known: LRUCache[bytes, float] = LRUCache(MOST_FORMS)

    def score(self, grower: Grower, genomes: Genomes, assessment: Assessment) -> FloatArray:
        """Return the fitness of assessed genomes. One of which nothing fits is `UNSCORED`."""
        usual_fitness = self._problem.score(genomes, assessment)
        scores = np.full(len(genomes), UNSCORED)
        for index, key, design in self._scorable(grower, genomes, assessment, usual_fitness):
            if key in self._known:
                scores[index] = self._known[key]
            else:
                scores[index] = self._remember(key, self._call(design()))
        return scores

    def answers(
        self, grower: Grower, genomes: Genomes, assessment: Assessment, usual_fitness: FloatArray
    ) -> list[Answer]:
        """Call the function for every genome that has a form, and remember nothing."""
        scorable = self._scorable(grower, genomes, assessment, usual_fitness)
        return [self._call(design()) for _, _, design in scorable]

    def _scorable(
        self, grower: Grower, genomes: Genomes, assessment: Assessment, usual_fitness: FloatArray
    ) -> Iterator[tuple[int, bytes, Callable[[], _WatchedDesign]]]:
        """Yield the index of each genome that has a form, its key, and a maker of its design.

        The maker is only valid until the next is asked for.
        """
        index = 0
        for grown in genomes[list(range(len(genomes)))].grow(grower):
            forms = grown.forms
            for row, fingerprint in enumerate(fingerprints(forms)):
                if assessment.outcomes["fits"][index] and not forms.is_empty(row):
                    usual = usual_fitness[index]
                    key = fingerprint + assessment.measures[index].tobytes() + usual.tobytes()
                    design = partial(self._design, genomes, index, forms, row, assessment, usual)
                    yield index, key, design
                index += 1

    def _design(
        self,
        genomes: Genomes,
        index: int,
        forms: Forms,
        row: int,
        assessment: Assessment,
        usual_fitness: float,
    ) -> _WatchedDesign:
        problem = self._problem
        genome = genomes[[index]]
        form = forms[row]
        measures = by_name(problem.measure_names(), assessment.measures[index])
        has_fitness = problem.formula is not None and usual_fitness != UNSCORED
        return _WatchedDesign(
            lattice=form.lattice,
            rewrites=genome.rewrites_of(0),
            commands=int(assessment.outcomes["commands"][index]),
            measures=measures,
            fitness=float(usual_fitness) if has_fitness else None,
            notes=tuple(problem.faults(measures)),
            _written=None,
            _form=_sorted(problem.accepted_cells(form)),
            _specimen=Specimen(genome, form),
            _problem=None,
        )

    def _call(self, design: _WatchedDesign) -> Answer:
        with blaming(design._specimen.genome):
            fitness = call_fitness(self._function, design, "The fitness", row=0)
        return Answer(fitness, design.was_genome_read)

    def _remember(self, key: bytes, answer: Answer) -> float:
        """Keep an answer if it holds for every genome of that form, and return its fitness."""
        if not answer.was_genome_read:
            self._known[key] = answer.fitness
        return answer.fitness

"""Growing one design: from a genome's text, or again from a generation."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from evolution.arrays import Record
from evolution.encodings.adapted import AdaptedGenomes
from evolution.encodings.classic import ClassicGenome
from evolution.encodings.continuous import ContinuousGenome, caps_within, growth_of
from evolution.encodings.genomes import Genome, Genomes
from evolution.errors import InputError, ProblemError, SettingsError
from evolution.geometry.figure import DrawnForm, form_of_figure
from evolution.geometry.form import Form
from evolution.numerals import counted
from evolution.problems.base import Problem, Specimen
from evolution.problems.measures import UNSCORED, Measures, by_name
from evolution.rules.continuous.growth import Growth, grow_system
from evolution.rules.growth import Grower
from evolution.rules.limits import FITS, MAX_REWRITES, Limits
from evolution.search.designs import Design
from evolution.search.generation import Generation


class Scores(NamedTuple):
    measures: Measures
    fitness: float  # Perhaps `UNSCORED`.


def grow_design(genome: Genome, conditions: Problem | Limits) -> Design:
    """Grow a genome within bare limits, or grow and measure it for a problem.

    If nothing of it fits, it has no cells in a problem, and raises `InputError` without one.
    """
    if not isinstance(genome, ClassicGenome):
        return _grow_as_given(genome, conditions)
    fitted = genome.revoked(conditions.limits if isinstance(conditions, Problem) else conditions)
    design = _grow_as_given(fitted, conditions)
    if fitted.rewrites == genome.rewrites:
        return design
    counts = f"{fitted.rewrites:,} of {_rewrites(genome.rewrites)}"
    note = f"Grown with {counts}: with more, it is past the limits on growth."
    return replace(design, notes=(note, *design.notes))


def _grow_as_given(genome: Genome, conditions: Problem | Limits) -> Design:
    if isinstance(conditions, Problem):
        return _grow_for_problem(genome, conditions)
    if isinstance(genome, ContinuousGenome):
        return _grow_figure(genome, conditions)
    design = _grow_unscored(genome, genome.compile(), Grower(conditions), conditions)
    if not len(design._form.cells) and design.notes:
        raise InputError(design.notes[0])
    return design


def _grow_figure(genome: ContinuousGenome, limits: Limits) -> Design:
    growth = grow_system(genome.system, caps_within(limits))
    if not growth.fits:
        raise InputError(growth.notes[0])
    if limits.overflow == "reject" and growth.rewrites != genome.rewrites:
        raise InputError(f"Nothing was grown: {growth.notes[0].partition(': ')[2]}")
    return _design_of_growth(genome, growth)


def _design_of_growth(genome: ContinuousGenome, growth: Growth) -> Design:
    fitted = genome.with_rewrites(growth.rewrites) if growth.fits else genome
    form = form_of_figure(growth.figure)
    notes = growth.notes
    if growth.fits and growth.figure.is_empty:
        notes += (f"Nothing is drawn after {_rewrites(growth.rewrites)}.",)
    return Design(
        lattice=genome.lattice,
        rewrites=growth.rewrites,
        commands=growth.commands,
        measures={},
        fitness=None,
        notes=notes,
        _written=fitted,
        _form=form,
        _specimen=Specimen(fitted.compile(), form),
        _problem=None,
    )


def with_figure(design: Design, drawn: str, limits: Limits) -> Design:
    """Return a design on a lattice with the figure of the same system, given as continuous text."""
    genome = ContinuousGenome.read(drawn).with_rewrites(design.rewrites)
    growth = grow_system(genome.system, caps_within(limits))
    form = DrawnForm(design.lattice, design._form.cells, figure=growth.figure)
    notes = (f"As lines: {note}" for note in growth.notes)
    return replace(design, _form=form, notes=(*design.notes, *notes))


def design_in(generation: Generation, index: int, problem: Problem) -> Design:
    """Return a design of a generation, with the scores that it was given then.

    It is measured again only if the problem has since gained a measure.
    """
    genome = generation.genomes.genome(index)
    stored = Scores(generation.measures_of(index), float(generation.fitness[index]))
    if isinstance(generation.genomes, AdaptedGenomes):  # Its cells are stored too.
        return _grow_for_problem(genome, problem, stored, generation.genomes[[index]])
    return _grow_for_problem(genome, problem, stored)


def _grow_unscored(genome: Genome, compiled: Genomes, grower: Grower, limits: Limits) -> Design:
    """Grow a genome with as many of its rewrites as fit, and note why if that is not all."""
    if isinstance(genome, ContinuousGenome):
        return _design_of_growth(genome, growth_of(genome.text(), limits))
    grown = next(compiled.grow(grower))
    form = grown.forms[0]
    [outcome] = grown.outcomes
    counts = [int(part.rewrites[0]) for part in compiled.parts]
    fitted = genome.with_rewrites(counts) if counts else genome
    return Design(
        lattice=genome.lattice,
        rewrites=fitted.rewrites,
        commands=int(outcome["commands"]),
        measures={},
        fitness=None,
        notes=_growth_notes(genome, fitted, outcome, limits),
        _written=fitted,
        _form=form,
        _specimen=Specimen(compiled, form),
        _problem=None,
    )


def _grow_for_problem(
    genome: Genome, problem: Problem, stored: Scores | None = None, compiled: Genomes | None = None
) -> Design:
    genome, left_out = genome.adapted_to(problem.encoding_type().genome_type, problem.name)
    if genome.lattice not in problem.lattices:
        cause = f"{problem.name} needs lattice {problem.lattice}; these rules use {genome.lattice}"
        raise SettingsError({"problem": cause})

    grower = Grower(problem.limits)
    if compiled is None:
        compiled = genome.compile()
    if isinstance(compiled, AdaptedGenomes):
        problem.outcomes(grower, compiled)  # This adapts it, after which it grows those cells.
    design = _grow_unscored(genome, compiled, grower, problem.limits)
    [outcome] = problem.outcomes(grower, compiled)
    scores = _scores(compiled, grower, problem, stored)
    shown: Form = next(problem.grow(grower, compiled)).forms[0]

    notes = list(design.notes)
    if len(design._form.cells) and not outcome["fits"]:
        notes.append(f"It scores 0: one of its forms {problem.limits.describe(outcome['broken'])}.")
    elif outcome["fits"] and scores.fitness == UNSCORED:
        notes.append("It has no fitness: the function gave NaN, infinity or None for it.")
    notes += problem.explained_faults(shown, scores.measures)
    return replace(
        design,
        measures=scores.measures,
        fitness=scores.fitness if problem.formula and scores.fitness != UNSCORED else None,
        notes=(*notes, *left_out),
        _form=problem.accepted_cells(design._form),
        _specimen=Specimen(compiled, shown),
        _problem=problem,
    )


def _scores(compiled: Genomes, grower: Grower, problem: Problem, stored: Scores | None) -> Scores:
    """Return one genome's scores: those that are stored, and any others worked out now."""
    names = problem.measure_names()
    if stored is None:
        assessment = problem.assess(grower, compiled, problem.measure_batch)
        fitness = float(problem.score(compiled, assessment)[0])
        return Scores(by_name(names, assessment.measures[0]), fitness)

    measures: Measures = dict.fromkeys(names)
    if not stored.measures.keys() >= measures.keys():
        with suppress(ProblemError):  # A stored design opens, whatever has become of its plugin.
            assessment = problem.assess(grower, compiled, problem.measure_batch)
            measures = by_name(names, assessment.measures[0])
    return Scores(measures | stored.measures, stored.fitness)


def _growth_notes(
    asked: Genome, fitted: Genome, outcome: Record, limits: Limits
) -> tuple[str, ...]:
    """Return a sentence for each rule set that was grown with fewer rewrites than it asked for."""
    broken = int(outcome["broken"])
    if not outcome["fits"]:
        tried_fewer = limits.overflow != "reject" and asked.rewrites > 0
        even = ", even with no rewrites" if tried_fewer else ""
        return (f"Nothing was grown: the form {limits.describe(broken)}{even}.",)
    if broken == FITS:
        reason = f"at most {MAX_REWRITES:,} are allowed"
    else:
        reason = f"with more, the form {limits.describe(broken)}"
    notes = []
    for subject, wanted, got in zip(asked.subjects, asked.rule_sets, fitted.rule_sets, strict=True):
        if got.rewrites != wanted.rewrites:
            grown = f"The {subject} was grown" if subject else "Grown"
            counts = f"{got.rewrites:,} of {_rewrites(wanted.rewrites)}"
            notes.append(f"{grown} with {counts}: {reason}.")
    return tuple(notes)


def _rewrites(count: int) -> str:
    return counted(count, "rewrite") if count < 10**9 else f"{count:.3g} rewrites"

"""Single designs: rule text grown and measured, or one design of a generation regrown."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from evolution.analysis.likeness import distinct_forms
from evolution.errors import InputError, SettingsError
from evolution.geometry.form import KINDS, Form
from evolution.geometry.lattices import LatticeName
from evolution.geometry.views import View
from evolution.problems.base import Problem, Specimen, find_preset
from evolution.rules.bits import rows_of
from evolution.rules.compiler import compile_rules, decompile
from evolution.rules.growth import Grower
from evolution.rules.limits import FITS, MAX_COMMANDS, MAX_REWRITES, Limits
from evolution.rules.printer import to_text
from evolution.rules.syntax import SPECIES, Rule, RuleSet
from evolution.search.evaluation import fitness_of
from evolution.search.generation import Generation, Measures, named
from evolution.settings import Settings, check_settings, setting

TILE_CANDIDATES = 120
_GOOD_SHARE = 0.05  # Of the way from the worst fitness to the best.


@dataclass(frozen=True, eq=False)
class Design:
    """A grown form with its scores. If nothing of it fits the limits, it has no cells."""

    lattice: LatticeName
    rewrites: int
    commands: int
    measures: Measures
    fitness: float | None
    notes: tuple[str, ...]
    _rule_set: RuleSet = field(repr=False)
    _form: Form = field(repr=False)
    _specimen: Specimen = field(repr=False)
    _problem: Problem | None = field(repr=False)

    @cached_property
    def genome(self) -> str:
        """Rule text that grows this form."""
        return to_text(rule_set_of(self))

    @cached_property
    def cells(self) -> list[tuple[int, int, int, str]]:
        """(x, y, z, kind) in the order of filling."""
        return [(x, y, z, KINDS[kind]) for x, y, z, kind in self._form.cells[:, :4].tolist()]

    @property
    def cuts(self) -> list[list[float]] | None:
        """For subshapes, whose cells are indices: the coordinates at which each axis is cut."""
        return [cuts.tolist() for cuts in self._form.cuts] if self._form.cuts else None


def form_of(design: Design) -> Form:
    """The cells as an array, whose layout is not promised to users of `Design`."""
    return design._form


def rule_set_of(design: Design) -> RuleSet:
    return design._rule_set


def formula_of(design: Design) -> str | None:
    return design._problem.formula_for(design.measures) if design._problem else None


def tile_of(design: Design) -> Form | View:
    problem, specimen = design._problem, design._specimen
    return problem.tile(specimen) if problem and len(specimen.form.cells) else design._form


def built_of(design: Design) -> tuple[Form, float]:
    problem, specimen = design._problem, design._specimen
    return (
        problem.built(specimen, design._form)
        if problem and len(specimen.form.cells)
        else (design._form, 1)
    )


def extras_of(design: Design) -> dict[str, Any]:
    problem, specimen = design._problem, design._specimen
    return problem.extras(specimen) if problem and len(specimen.form.cells) else {}


def productions_of(design: Design) -> list[tuple[Rule, bool]]:
    """Each rule, and whether growth used it. Of a pair, the enclosure's."""
    used = design._specimen.genome.used[0].tolist()
    return [(rule, used[place]) for place, rule in enumerate(design._rule_set.rules, start=1)]


def views_of(design: Design) -> list[View]:
    problem, specimen = design._problem, design._specimen
    return list(problem.views(specimen)) if problem and len(specimen.form.cells) else []


class FreeGrowthSettings(Settings):
    max_commands: int = setting(
        MAX_COMMANDS, "Most commands", "After unrolling.", group="Site", ge=1, le=MAX_COMMANDS
    )
    overflow: Literal["revoke", "reject", "clip"] = setting(
        "revoke", "Past a limit", "Use fewer rewrites, or refuse.", group="Site"
    )


def problem_for(preset_name: str, changes: Mapping[str, Any]) -> Problem:
    """A preset's problem, with some of the problem's own settings changed."""
    problem, preset = find_preset(preset_name, asked_as="problem")
    own = problem.settings_model.model_fields.keys() - problem.search_only_settings
    inherited = {name: value for name, value in preset.settings.items() if name in own}
    return problem(check_settings(problem.settings_model, {**inherited, **changes}))


def conditions_for(problem: str | None, changes: Mapping[str, Any]) -> Problem | Limits:
    """What rules are grown under: a problem, or bare limits if there is none."""
    if problem is not None:
        return problem_for(problem, changes)
    free = check_settings(FreeGrowthSettings, changes)
    return Limits(free.max_commands, overflow=free.overflow)


def grow_design(rule_set: RuleSet, conditions: Problem | Limits) -> Design:
    """Rules of which nothing fits score 0 in a problem, and raise `InputError` without one."""
    problem = conditions if isinstance(conditions, Problem) else None
    limits = conditions.limits if isinstance(conditions, Problem) else conditions
    if problem and rule_set.partner and not problem.encoding.paired:
        alone = grow_design(rule_set.species()[0], problem)
        note = f"The space is left out: {problem.name} measures one species."
        return replace(alone, notes=(*alone.notes, note))
    if problem and problem.encoding.has_bits != bool(rule_set.bits):
        needs, has = ("rules", "boxes and bits")[:: 1 if rule_set.bits else -1]
        raise SettingsError({"problem": f"{problem.name} needs {needs}; this text has {has}"})
    if problem and rule_set.lattice not in problem.lattices:
        cause = (
            f"{problem.name} needs lattice {problem.lattice}; these rules use {rule_set.lattice}"
        )
        raise SettingsError({"problem": cause})
    genome, grower = compile_rules(rule_set), Grower(limits)
    grown = next(grower.grow(genome))
    form, [outcome] = grown.forms[0], grown.outcomes
    kept = [int(species.rewrites[0]) for species in genome.species()]
    notes = () if rule_set.bits else _notes(rule_set, kept, outcome, limits)
    specimen, measures, fitness = Specimen(genome, form), Measures(), None
    if problem:
        values, outcomes = problem.assess(grower, genome)
        specimen = Specimen(genome, next(problem.grow(grower, genome)).forms[0])
        measures = named((measure.name for measure in problem.measures), values[0])
        fitness = float(fitness_of(problem, values, outcomes)[0]) if problem.formula else None
        if outcome["fits"] and not outcomes[0]["fits"]:
            notes += (f"It scores 0: one of its forms {limits.describe(outcomes[0]['broken'])}.",)
        notes += tuple(problem.faults(measures))
    elif not outcome["fits"]:
        raise InputError(notes[0])
    return Design(
        lattice=rule_set.lattice,
        rewrites=max(kept),
        commands=int(outcome["commands"]),
        measures=measures,
        fitness=fitness,
        notes=notes,
        _rule_set=rule_set.with_rewrites(*kept),
        _form=problem.accepted_cells(form) if problem else form,
        _specimen=specimen,
        _problem=problem,
    )


def _count(count: int) -> str:
    return f"{count:,}" if count < 10**9 else f"{count:.3g}"


def _notes(rule_set: RuleSet, kept: list[int], outcome: Any, limits: Limits) -> tuple[str, ...]:
    asked = [species.rewrites for species in rule_set.species()]
    if not outcome["fits"]:
        even = "" if limits.overflow == "reject" or not any(asked) else ", even with no rewrites"
        return (f"Nothing was grown: the form {limits.describe(outcome['broken'])}{even}.",)
    if outcome["broken"] == FITS:
        reason = f"at most {MAX_REWRITES:,} are allowed"
    else:
        reason = f"with more, the form {limits.describe(outcome['broken'])}"
    subjects = [f"The {name} was grown" for name in SPECIES] if rule_set.partner else ["Grown"]
    return tuple(
        f"{subject} with {used:,} of {_count(wanted)} rewrites: {reason}."
        for subject, used, wanted in zip(subjects, kept, asked, strict=True)
        if used != wanted
    )


def design_in(generation: Generation, index: int, problem: Problem) -> Design:
    """A design of a generation, with the scores that it was given then."""
    design = grow_design(decompile(generation.genomes, index), problem)
    fitness = float(generation.fitness[index]) if problem.formula else None
    return replace(design, fitness=fitness, measures=generation.measures_of(index))


def _grown_forms(generation: Generation, indices: list[int], problem: Problem) -> list[Form]:
    batches = problem.grow(Grower(problem.limits), generation.genomes[indices])
    return [grown.forms[row] for grown in batches for row in range(len(grown.forms))]


def _look(generation: Generation, index: int, form: Form, problem: Problem) -> Form | View:
    specimen = Specimen(generation.genomes[[index]], form)
    return problem.tile(specimen) if len(form.cells) else form


def tiles_in(generation: Generation, indices: list[int], problem: Problem) -> list[Form | View]:
    """Designs as tiles show them."""
    forms = zip(indices, _grown_forms(generation, indices, problem), strict=True)
    return [_look(generation, index, form, problem) for index, form in forms]


def distinct_designs(
    generation: Generation, problem: Problem, count: int, ranked: list[int], all_good: bool = False
) -> dict[int, Form | View]:
    """The first ranked design, and the first of those that look different from it, by index."""
    if not ranked:
        return {}
    # Equal measures nearly always mean equal forms, and those need not be grown to be left out.
    keys = rows_of(generation.genomes) if problem.encoding.has_bits else generation.measures
    firsts = {keys[index].tobytes() or index: index for index in reversed(ranked)}
    kept = set(firsts.values())
    candidates = [index for index in ranked if index in kept][:TILE_CANDIDATES]
    forms = _grown_forms(generation, candidates, problem)
    if problem.encoding.has_bits:  # One cell makes a difference here, and can be a whole design.
        shown = zip(candidates[:count], forms, strict=False)
        return {index: _look(generation, index, form, problem) for index, form in shown}
    fitness = generation.fitness[candidates]
    good = int((fitness >= fitness[-1] + _GOOD_SHARE * (fitness[0] - fitness[-1])).sum())
    return {
        candidates[place]: _look(generation, candidates[place], forms[place], problem)
        for place in distinct_forms(forms, count, len(forms) if all_good else good)
    }

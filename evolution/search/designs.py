"""A single design, as the library gives it and as pages and files show it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from evolution.encodings.adapted import AdaptedGenomes
from evolution.encodings.genomes import Genome
from evolution.geometry.faces import FacedForm
from evolution.geometry.figure import DrawnForm, Figure
from evolution.geometry.form import Cell, Form, cell_list
from evolution.geometry.lattices import LatticeName
from evolution.geometry.views import View
from evolution.geometry.voxels import voxels_of
from evolution.problems.base import Problem, Specimen
from evolution.problems.measures import Measures
from evolution.problems.reports import Headline
from evolution.rules.syntax import Rule
from evolution.search.display import ShownInNotebooks


@dataclass(frozen=True, eq=False, repr=False)
class Design(ShownInNotebooks):
    """A grown form with its scores. If nothing of it fits the limits, it has no cells."""

    lattice: LatticeName
    rewrites: int
    commands: int
    measures: Measures
    fitness: float | None
    notes: tuple[str, ...]
    _written: Genome | None = field(repr=False)  # With its author's names, if it has any.
    _form: Form = field(repr=False)
    _specimen: Specimen = field(repr=False)
    _problem: Problem | None = field(repr=False)

    def __repr__(self) -> str:
        count, part = size_of(self)
        fitness = "" if self.fitness is None else f", fitness={self.fitness:.6g}"
        return f"<Design: {self.lattice}, {part}s={count}{fitness}>"

    @cached_property
    def genome(self) -> str:
        """Rule text that grows this form."""
        return genome_of(self).text()

    @cached_property
    def cells(self) -> list[Cell]:
        """(x, y, z, kind) in the order of filling."""
        return cell_list(self._form)

    @cached_property
    def segments(self) -> list[list[float]] | None:
        """For a form in open space: [x0, y0, z0, x1, y1, z1, radius] for each drawing move."""
        figure = figure_of(self)
        return None if figure is None else figure.segments.tolist()

    @cached_property
    def polygons(self) -> list[list[list[float]]] | None:
        """For a form in open space: the corners of each polygon, as [x, y, z]."""
        figure = figure_of(self)
        return None if figure is None else [corners.tolist() for corners in figure.polygons()]

    @property
    def voxels(self) -> list[list[int]] | None:
        """For a design of a brief: its cells as [i, j, k] in the brief's grid, where Z is up."""
        genome = self._specimen.genome
        is_adapted = isinstance(genome, AdaptedGenomes) and genome.entries[0].adapted
        return voxels_of(self._form).tolist() if is_adapted and self.lattice == "cubic" else None

    @property
    def cuts(self) -> list[list[float]] | None:
        """For subshapes, whose cells are indices: the coordinates at which each axis is cut."""
        return [cuts.tolist() for cuts in self._form.cuts] if self._form.cuts else None

    @property
    def faces(self) -> list[list[list[float]]] | None:
        """For subshapes of polygons: the corners of each of `cells`, as [x, y], anticlockwise."""
        if not isinstance(self._form, FacedForm):
            return None
        return [face.tolist() for face in self._form.shown_faces()]


# These are functions and not methods, because a `Design`'s attributes are promised to users.


def form_of(design: Design) -> Form:
    """Return the cells as an array."""
    return design._form


def figure_of(design: Design) -> Figure | None:
    """Return the segments and polygons as arrays, if it has any such form."""
    return design._form.figure if isinstance(design._form, DrawnForm) else None


def size_of(design: Design) -> tuple[int, str]:
    """Return how many parts it has, and what each is: a "cell", or a figure's "segment"."""
    figure = figure_of(design)
    if figure is None:
        return len(design._form.cells), "cell"
    return len(figure.segments), "segment"


def genome_of(design: Design) -> Genome:
    """Return the genome's syntax tree, with the rewrites that it was grown with."""
    return design._written or design._specimen.genome.genome()


def formula_of(design: Design) -> str | None:
    return design._problem.formula_for(design.measures) if design._problem else None


def headline_of(design: Design) -> Headline | None:
    return design._problem.headline() if design._problem else None


def faults_of(design: Design) -> list[str]:
    """Return a sentence for each of its problem's limits that the design breaks."""
    return list(design._problem.faults(design.measures)) if design._problem else []


def _problem_to_show(design: Design) -> Problem | None:
    """Return the design's problem, unless there are no cells for it to show."""
    return None if design._specimen.form.is_empty else design._problem


def tile_of(design: Design) -> Form | View:
    problem = _problem_to_show(design)
    return problem.tile(design._specimen) if problem else design._form


def views_of(design: Design) -> list[View]:
    problem = _problem_to_show(design)
    return list(problem.views(design._specimen)) if problem else []


def built_of(design: Design) -> tuple[Form, float]:
    """Return the form that is exported, and the millimetres in one of its units."""
    problem = _problem_to_show(design)
    return problem.built(design._specimen, design._form) if problem else (design._form, 1)


def problem_of(design: Design) -> Problem | None:
    return design._problem


def extras_of(design: Design) -> dict[str, Any]:
    problem = _problem_to_show(design)
    return problem.extras(design._specimen) if problem else {}


def productions_of(design: Design) -> list[tuple[Rule, bool]]:
    """Return each rule of the genome's first rule set, and whether growth used it."""
    rule_sets = genome_of(design).rule_sets
    if not rule_sets:
        return []
    parts = design._specimen.genome.parts
    if not parts:  # Its growth leaves no such record.
        return [(rule, True) for rule in rule_sets[0].rules]
    used = parts[0].used[0].tolist()
    return [(rule, used[place]) for place, rule in enumerate(rule_sets[0].rules, start=1)]


def used_genome_of(design: Design) -> Genome:
    """Return the genome without the `productions_of` it that growth never used."""
    genome = genome_of(design)
    used = tuple(rule for rule, is_used in productions_of(design) if is_used)
    first = [replace(rule_set, rules=used) for rule_set in genome.rule_sets[:1]]
    return replace(genome, rule_sets=(*first, *genome.rule_sets[1:]))

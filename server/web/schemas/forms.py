"""Forms as the browser gets them."""

from contextlib import suppress
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from evolution import Design, ProblemError
from evolution.encodings.genomes import Genome
from evolution.geometry.faces import FacedForm
from evolution.geometry.figure import DrawnForm
from evolution.geometry.form import Form
from evolution.geometry.lattices import LatticeName
from evolution.geometry.views import Guide, View
from evolution.problems.base import Problem
from evolution.rules.limits import Limits
from evolution.search.designs import faults_of, form_of, formula_of, genome_of, views_of
from evolution.search.growing import grow_design
from server.actions.values import SettingValue
from server.web.schemas.common import Out
from server.web.schemas.figures import FigureOut, figure_out
from server.web.schemas.packing import IntegerWidth, base64_of, bytes_per_number

# Rules without a problem are shown with as many rewrites as a browser can draw without stalling.
PREVIEW_LIMITS = Limits(max_cells=60_000)
FIGURE_PREVIEW_LIMITS = Limits(max_cells=200_000)  # Segments are much quicker to draw than cubes.
_MOST_CELLS = 200_000  # A path that is scaled down to a grid can be far longer; its start is sent.


Faults = Annotated[
    list[str],
    Field(description="The limits that it breaks. If any, its fitness is only a penalty."),
]


class SwatchOut(Out):
    label: str = Field(description="For the legend; empty if it has no place there.")
    colour: str
    size: float = Field(description="1 for cells that touch their neighbours.")
    is_scale: bool = Field(description="Whether the legend shows it even if no cell has it.")


class GuideOut(Out):
    label: str
    colour: str = Field(description="#rrggbb, or with two more digits for its opacity.")
    segments: str = Field(description="Base64 of little-endian float32: x, y, z of both ends.")
    width: float = Field(description="In pixels.")
    framed: bool = Field(description="Whether the camera keeps it in sight.")


class FormOut(Out):
    lattice: LatticeName
    width: IntegerWidth = Field(description="Bytes in each number of `cells`.")
    cells: str = Field(
        description="Base64 of little-endian signed integers, six a cell: x, y, z, kind (0 wall, "
        "1 permeable, 2 space), branch depth, and the rule that placed it (0 is the start line)."
    )
    cuts: list[list[float]] | None = Field(
        None, description="If the cells are indices among these."
    )
    faces: list[list[list[float]]] | None = Field(
        None, description="If the cells are polygons: the corners of each, anticlockwise."
    )
    figure: FigureOut | None = Field(None, description="Lines to show in place of the cells.")
    paint: str = Field("", description="In a view, base64 of a byte for each cell: its swatch.")
    swatches: list[SwatchOut] = []
    guides: list[GuideOut] = []
    seen_from: list[float] | None = Field(None, description="Its best azimuth and elevation.")
    drawing: str | None = Field(None, description="An SVG document to show in place of the cells.")


class NodeOut(Out):
    label: str
    cells: int
    depth: int | None = Field(description="Null if the outside does not lead to it.")
    swatch: int | None


class GraphOut(Out):
    nodes: list[NodeOut] = Field(description="The outside, then the rooms.")
    links: list[list[int]] = Field(description="Pairs of positions in `nodes`.")


class DialOut(Out):
    """Grow the genome again with `settings`, and this one changed, for the view at that value."""

    setting: str
    label: str
    least: int
    most: int
    settings: dict[str, SettingValue]


class ViewOut(Out):
    """A problem's own way to show a design. Its cells need not be the form's."""

    name: str
    title: str
    form: FormOut
    graph: GraphOut | None
    dial: DialOut | None = Field(description="The first of `dials`.")
    dials: list[DialOut]


class GrownOut(Out):
    form: FormOut
    views: list[ViewOut]
    rewrites: int
    commands: int
    measures: dict[str, float | None]
    fitness: float | None
    formula: str | None = Field(description="Its fitness, with measures' names in braces.")
    notes: list[str]
    faults: Faults
    rule_labels: list[str] = Field(description="By the rule numbers that the cells have.")


def guide_out(guide: Guide) -> GuideOut:
    return GuideOut(**guide._asdict() | {"segments": base64_of(guide.segments, "<f4")})


def form_out(look: Form | View) -> FormOut:
    form = look.form if isinstance(look, View) else look
    width = bytes_per_number(form.cells)
    out = FormOut(lattice=form.lattice, width=width, cells=base64_of(form.cells, f"<i{width}"))
    out.cuts = [cuts.tolist() for cuts in form.cuts] if form.cuts else None
    if isinstance(form, FacedForm):
        out.faces = [face.tolist() for face in form.shown_faces()]
    if isinstance(look, DrawnForm):
        out.figure = figure_out(look.figure)
    if isinstance(look, View):
        out.paint = base64_of(look.paint, "u1")
        out.guides = list(map(guide_out, look.guides))
        out.swatches = list(map(SwatchOut.model_validate, look.swatches))
        out.drawing = look.drawing
        out.seen_from = list(look.seen_from) if look.seen_from else None
    return out


def bare_form_out(form: Form) -> FormOut:
    return form_out(replace(form, cells=form.cells[:_MOST_CELLS]))


def view_out(view: View) -> ViewOut:
    first_dial = view.dials[0] if view.dials else None
    return ViewOut.model_validate(vars(view) | {"form": form_out(view), "dial": first_dial})


def grown_out(design: Design) -> GrownOut:
    return GrownOut(
        form=bare_form_out(form_of(design)),
        views=list(map(view_out, views_of(design))),
        rewrites=design.rewrites,
        commands=design.commands,
        measures=design.measures,
        fitness=design.fitness,
        formula=formula_of(design),
        notes=list(design.notes),
        faults=faults_of(design),
        rule_labels=genome_of(design).rule_labels(),
    )


def stage_of(genome: Genome, rewrites: int, problem: Problem) -> GrownOut:
    """Describe a design as it stood after so many rewrites.

    An early stage may outgrow a site that the finished form fits; it is then shown bare.
    So is one that a plugin cannot measure.
    """
    counts = [min(each.rewrites, rewrites) for each in genome.rule_sets]
    stage = genome.with_rewrites(counts or rewrites)
    if stage.lattice == "continuous":
        return grown_out(grow_design(stage, problem.limits))
    with suppress(ProblemError):
        design = grow_design(stage, problem)
        if genome_of(design) == stage and len(form_of(design).cells):
            return grown_out(design)
    limits = PREVIEW_LIMITS
    if problem.limits.overflow == "clip":
        limits = replace(limits, site=problem.limits.site, overflow="clip")
    return grown_out(grow_design(stage, limits))

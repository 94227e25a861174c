"""Growing a family's members, scoring them together, and showing them in a row."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from evolution.arrays import FloatArray, RecordArray
from evolution.encodings.genomes import Genomes
from evolution.geometry import views
from evolution.geometry.form import HIGH, LOW, Forms, X, Y, Z
from evolution.geometry.views import Dial, Guide, Layer, Swatch, View, layered
from evolution.problems.base import Assessment, MeasureBatch, Problem, Specimen
from evolution.problems.measures import Measure, Measures
from evolution.problems.site import most_commands
from evolution.rules.growth import OUTCOME, Grower, Grown
from evolution.rules.inputs import set_inputs, with_own_pool
from evolution.rules.limits import Limits
from evolution.settings import Settings, setting

TRAINED = (5, 10, 15)  # The inputs whose members are scored.
UNSEEN = (8, 12, 17)  # Those that only test whether the rules generalise.
LARGE = 20  # Only asked to fit; its height and utility count for nothing.
USUAL = 10  # The input that stored genomes are given.
HEIGHT_PER_INPUT = 4
_INPUTS = (*TRAINED, *UNSEEN, LARGE)

UTILITY, CORRELATION, HEIGHT_ERROR, UNSEEN_HEIGHT_ERROR, SCALING_ERROR, LARGE_FITS = range(6)
_FULL_CORRELATION = 100
_OFFSET_SHARE = 0.25  # A constant error in height is far easier to mend than a wrong slope.
_TRAINED_COLOUR = "#b98a4e"  # Darker than clay, since members are drawn small.
_GAP = 6  # In cells, between members in a row.


class FamilySettings(Settings):
    scoring: Literal["sum", "product"] = setting(
        "product",
        "Scoring",
        "How utility and the right height are combined.",
        group="Score",
        main=True,
    )
    room: Literal["optional", "required"] = setting(
        "optional",
        "Room to grow",
        "If required, a family scores 0 unless its member for input 20 fits the site too.",
        group="Score",
    )
    strictness: float = setting(
        0,
        "Strictness",
        "How far right heights count for more than utility in choosing parents; 0 goes by fitness.",
        group="Search",
        live=True,
        ge=0,
        le=20,
    )
    input: int = setting(
        USUAL,
        "Input shown",
        "A design's page builds this one.",
        group="Site",
        live=True,
        ge=1,
        le=25,
    )
    max_commands: int = most_commands(10_000)


def _family_outcomes(members: RecordArray) -> RecordArray:
    """Return an `OUTCOME` for each family from its members', of shape (inputs, genomes).

    A family fits if its trained members do.
    """
    trained = members[: len(TRAINED)]
    outcomes: RecordArray = members[TRAINED.index(USUAL)].copy()
    outcomes["fits"] = trained["fits"].all(axis=0)
    outcomes["broken"] = trained["broken"].max(axis=0)
    outcomes["executed"] = members["executed"].sum(axis=0)
    return outcomes


def _height_mark(value: int, left: int, width: int, z_span: int) -> FloatArray:
    """Return the edges of a mark at the height wanted for an input, wider than its member.

    It is a level rectangle, or for a flat member a line in front of it.
    """
    top = HEIGHT_PER_INPUT * value - 0.5
    if z_span:
        front = (z_span + 3) / 2
        back = -front
    else:
        front = back = 1
    return views.box_edges([left - 2, top, back], [left + width + 1, top, front])


def _listed(inputs: Iterable[int]) -> str:
    return ", ".join(map(str, inputs))


class Family(Problem):
    """A problem whose rules take an input, and should build a table of the height that it asks."""

    empty_fitness = 0
    encoding = "parametric"
    arithmetic = "integer"
    settings_model = FamilySettings
    measures = (
        Measure("utility", "Utility", "points", "higher", "The mean for inputs 5, 10 and 15."),
        Measure("correlation", "Correlation", "points", "higher", "Their mean reward for height."),
        Measure("height_error", "Height error", "cells", "lower", "Their mean error in height."),
        Measure(
            "unseen_height_error", "Unseen error", "cells", "lower", "The same for 8, 12 and 17."
        ),
        Measure(
            "scaling_error",
            "Scaling error",
            "cells",
            "lower",
            "The trained error that no constant offset would mend.",
        ),
        Measure(
            "has_room", "Room to grow", "yes or no", "higher", "Whether input 20 fits the site."
        ),
    )
    formula = "{utility} × {correlation}, or their sum"
    objectives = "utility,height_error"
    axes = "height_error,scaling_error"

    def __init__(self, settings: FamilySettings, site: tuple[int, int, int]) -> None:
        self._settings = settings
        self._site = site
        self.limits = Limits(settings.max_commands, site, "reject")

    @abstractmethod
    def utility(self, forms: Forms) -> FloatArray:
        """Return how good a table each member is, of shape (forms,)."""

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        """Yield the member for the usual input, which stands for its family."""
        [rules] = genomes.parts
        member_rules = with_own_pool(rules)
        set_inputs(member_rules, [USUAL])
        yield from grower.grow(member_rules)
        rules.used[:] |= member_rules.used

    def measure_batch(self, forms: Forms) -> FloatArray:
        """Return the utility and the height of single members, of shape (forms, 2)."""
        heights = forms.boxes[:, HIGH, Y] - forms.boxes[:, LOW, Y] + 1
        has_cells = np.diff(forms.offsets) > 0
        return np.column_stack([self.utility(forms), np.where(has_cells, heights, 0)])

    def _grow_members(
        self, grower: Grower, genomes: Genomes, visit: Callable[[Forms], object]
    ) -> RecordArray:
        """Grow every genome for each input in turn, and pass each batch of forms to `visit`.

        Return the members' `OUTCOME`s, of shape (inputs, genomes).
        """
        [rules] = genomes.parts
        member_rules = with_own_pool(rules)
        outcomes = []
        rules.used[:] = False
        for value in _INPUTS:
            set_inputs(member_rules, [value])
            for grown in grower.grow(member_rules):
                visit(grown.forms)
                outcomes.append(grown.outcomes)
            rules.used[:] |= member_rules.used & (value in TRAINED)
        # A genome's stored input is never scored, and would drift to one that cannot grow.
        set_inputs(rules, [USUAL])
        return np.concatenate(outcomes, dtype=OUTCOME).reshape(len(_INPUTS), len(genomes))

    def outcomes(self, grower: Grower, genomes: Genomes) -> RecordArray:
        return _family_outcomes(self._grow_members(grower, genomes, lambda forms: None))

    def assess(self, grower: Grower, genomes: Genomes, measure: MeasureBatch) -> Assessment:
        """Measure each member, then sum up the family. A member that does not fit has height 0."""
        batches = []
        outcomes = self._grow_members(grower, genomes, lambda forms: batches.append(measure(forms)))
        members = np.concatenate(batches).reshape(len(_INPUTS), len(genomes), 2)

        utilities = members[:, :, 0]  # (inputs, genomes)
        heights = members[:, :, 1]
        wanted = HEIGHT_PER_INPUT * np.array(_INPUTS)[:, None]
        signed_errors = heights - wanted
        errors = abs(signed_errors)
        if self._settings.scoring == "sum":
            rewards = _FULL_CORRELATION - errors
        else:
            ratios = np.minimum(heights, wanted) / np.maximum(heights, wanted)
            rewards = np.where(errors == 0, heights, ratios)

        trained = slice(len(TRAINED))
        unseen = slice(len(TRAINED), len(TRAINED) + len(UNSEEN))
        constant_error = signed_errors[trained].mean(axis=0)
        measures = np.empty((len(genomes), len(self.measures)))
        measures[:, UTILITY] = utilities[trained].mean(axis=0)
        measures[:, CORRELATION] = rewards[trained].mean(axis=0)
        measures[:, HEIGHT_ERROR] = errors[trained].mean(axis=0)
        measures[:, UNSEEN_HEIGHT_ERROR] = errors[unseen].mean(axis=0)
        measures[:, SCALING_ERROR] = abs(signed_errors[trained] - constant_error).mean(axis=0)
        measures[:, LARGE_FITS] = outcomes["fits"][_INPUTS.index(LARGE)]
        return Assessment(measures, _family_outcomes(outcomes))

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        combine = np.add if self._settings.scoring == "sum" else np.multiply
        fitness = combine(measures[:, UTILITY], measures[:, CORRELATION])
        if self._settings.room == "required":
            return np.where(measures[:, LARGE_FITS] > 0, fitness, 0)
        return fitness

    def faults(self, measures: Measures) -> Iterator[str]:
        if self._settings.room == "required" and not measures["has_room"]:
            yield f"It scores 0: its member for input {LARGE} does not fit."

    def selection_fitness(self, measures: FloatArray, fitness: FloatArray) -> FloatArray:
        """Return utility less a penalty for wrong heights, if `strictness` is set.

        Fitness pays well for one exact height, and so for ignoring the input. The unseen members
        play no part here either.
        """
        if not self._settings.strictness:
            return fitness
        error = measures[:, SCALING_ERROR] + _OFFSET_SHARE * measures[:, HEIGHT_ERROR]
        penalty = (1 + error) ** self._settings.strictness
        return np.where(fitness > 0, measures[:, UTILITY] / penalty, 0)

    def formula_for(self, measures: Measures) -> str:
        return f"{{utility}} {'+' if self._settings.scoring == 'sum' else '×'} {{correlation}}"

    def _row(self, name: str, title: str, genome: Genomes, inputs: Sequence[int]) -> View:
        """Return a view of some members side by side, each with a mark at its wanted height."""
        member_rules = with_own_pool(genome.parts[0])
        grower = Grower(self.limits)
        layers: list[Layer] = []
        marks = []
        failures = []
        left = 0
        for value in inputs:
            set_inputs(member_rules, [value])
            points = next(grower.grow(member_rules)).forms[0].cells[:, :3]
            if len(points):
                points = points - points.min(axis=0)
            else:
                failures.append(value)
            spans = points.max(axis=0, initial=0)
            width = spans[X] + 1
            shift = np.array([left, 0, -(spans[Z] // 2)])
            layers.append((points + shift, 0 if value in TRAINED else 1))
            marks.append(_height_mark(value, left, width, spans[Z]))
            left += width + _GAP

        trained = _listed(value for value in inputs if value in TRAINED)
        unseen = _listed(value for value in inputs if value not in TRAINED)
        swatches = [
            Swatch(f"trained: input {trained}", _TRAINED_COLOUR),
            Swatch(f"unseen: input {unseen}", views.BLUE),
        ]
        label = "wanted height"
        if failures:
            label += f"; nothing fits for input {_listed(failures)}"
        guide = Guide(label, views.RED, np.concatenate(marks), width=2)
        form, paint = layered(genome.lattice, layers)
        return View(name, title, form, paint, swatches, [guide], seen_from=(20, 14))

    def tile(self, specimen: Specimen) -> View:
        return self._row("family", "Family", specimen.genome, TRAINED)

    def _member_view(self, genome: Genomes) -> View:
        """Return a view of one member, with a slider for its input."""
        view = self._row("member", "Any input", genome, [self._settings.input])
        width, height, _ = self._site
        settings = self._settings.model_dump(include=set(FamilySettings.model_fields))
        dial = Dial("input", "Input", least=1, most=height // HEIGHT_PER_INPUT, settings=settings)
        # A frame as large as the site holds the camera still while the slider moves.
        [mark] = view.guides
        middle = mark.segments[..., X].mean()
        edges = views.box_edges([middle - width / 2, -0.5, 0], [middle + width / 2, height, 0])
        frame = Guide("", views.LINE + "40", edges, width=1)
        return replace(view, guides=[mark, frame], dial=dial, seen_from=None)

    def views(self, specimen: Specimen) -> Iterator[View]:
        yield self._row("family", "Family", specimen.genome, sorted(TRAINED + UNSEEN))
        yield self._member_view(specimen.genome)

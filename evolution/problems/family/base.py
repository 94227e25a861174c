"""Growing a family's members, scoring them together, and showing them in a row."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Literal

import numpy as np

from evolution.arrays import RecordArray
from evolution.encodings.genomes import Genomes
from evolution.geometry import views
from evolution.geometry.form import HIGH, LOW, Forms, X, Y, Z
from evolution.geometry.views import Dial, Guide, Swatch, View, layered
from evolution.kernels import Array
from evolution.problems.base import Assessment, MeasureBatch, Problem, Specimen
from evolution.problems.measures import Measure, Measures
from evolution.problems.site import most_commands
from evolution.rules.growth import OUTCOME, Grower, Grown
from evolution.rules.inputs import set_input, with_own_pool
from evolution.rules.limits import Limits
from evolution.settings import Settings, setting

TRAINED, UNSEEN = (5, 10, 15), (8, 12, 17)
LARGE = 20  # Only asked to fit; its height and utility count for nothing.
USUAL = 10  # The input that stored genomes are given.
HEIGHT_AN_INPUT = 4
_INPUTS = (*TRAINED, *UNSEEN, LARGE)

UTILITY, CORRELATION, HEIGHT_ERROR, UNSEEN_HEIGHT_ERROR, SCALING_ERROR, HAS_ROOM = range(6)
_FULL_CORRELATION = 100
_OFFSET_SHARE = 0.25  # A constant error in height is far easier to mend than a wrong slope.
_TRAINED_COLOUR = "#b98a4e"  # Darker than clay, since members are drawn small.
_GAP = 6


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


class Family(Problem):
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
        self._settings, self._site = settings, site
        self.limits = Limits(settings.max_commands, site, "reject")

    @abstractmethod
    def utility(self, forms: Forms) -> Array: ...

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        """One member stands for its family."""
        [rules] = genomes.parts
        own = with_own_pool(rules)
        set_input(own, USUAL)
        yield from grower.grow(own)
        rules.used[:] |= own.used

    def measure_batch(self, forms: Forms) -> Array:
        """Of single members: utility and height."""
        heights = forms.boxes[:, HIGH, Y] - forms.boxes[:, LOW, Y] + 1
        return np.column_stack([self.utility(forms), np.where(np.diff(forms.offsets), heights, 0)])

    def _grow_members(
        self, grower: Grower, genomes: Genomes, visit: Callable[[Forms], object]
    ) -> RecordArray:
        """Grow every genome for each input in turn, and pass each batch of forms to `visit`.

        Return the members' `OUTCOME`s, of shape (inputs, genomes).
        """
        [rules] = genomes.parts
        own = with_own_pool(rules)
        outcomes = []
        rules.used[:] = False
        for value in _INPUTS:
            set_input(own, value)
            for grown in grower.grow(own):
                visit(grown.forms)
                outcomes.append(grown.outcomes)
            rules.used[:] |= own.used & (value in TRAINED)
        set_input(rules, USUAL)  # Its own is never used, and would drift to one that cannot grow.
        return np.concatenate(outcomes, dtype=OUTCOME).reshape(len(_INPUTS), len(genomes))

    def outcomes(self, grower: Grower, genomes: Genomes) -> RecordArray:
        return _family_outcomes(self._grow_members(grower, genomes, lambda forms: None))

    def assess(self, grower: Grower, genomes: Genomes, measure: MeasureBatch) -> Assessment:
        """Measure each member, then sum up the family. A member that does not fit has height 0."""
        batches = []
        outcomes = self._grow_members(grower, genomes, lambda forms: batches.append(measure(forms)))
        members = np.concatenate(batches).reshape(len(_INPUTS), len(genomes), 2)

        trained = len(TRAINED)
        wanted = HEIGHT_AN_INPUT * np.array(_INPUTS)[:, None]
        utility, heights = members.transpose(2, 0, 1)
        errors = abs(heights - wanted)
        if self._settings.scoring == "sum":
            rewards = _FULL_CORRELATION - errors
        else:
            ratios = np.minimum(heights, wanted) / np.maximum(heights, wanted)
            rewards = np.where(errors, ratios, heights)
        offsets = (heights - wanted)[:trained]
        parts = utility[:trained], rewards[:trained], errors[:trained], errors[trained:-1]
        means = [part.mean(axis=0) for part in (*parts, abs(offsets - offsets.mean(axis=0)))]
        measures = np.column_stack([*means, outcomes["fits"][-1]])
        return Assessment(measures, _family_outcomes(outcomes))

    def fitness_batch(self, measures: Array) -> Array:
        combine = np.add if self._settings.scoring == "sum" else np.multiply
        fitness = combine(measures[:, UTILITY], measures[:, CORRELATION])
        return np.where(measures[:, HAS_ROOM] >= (self._settings.room == "required"), fitness, 0)

    def faults(self, measures: Measures) -> Iterator[str]:
        if self._settings.room == "required" and not measures["has_room"]:
            yield f"It scores 0: its member for input {LARGE} does not fit."

    def selection_fitness(self, measures: Array, fitness: Array) -> Array:
        """Fitness pays well for one exact height, and so for ignoring the input. Nothing
        here looks at the unseen members."""
        if not self._settings.strictness:
            return fitness
        error = measures[:, SCALING_ERROR] + _OFFSET_SHARE * measures[:, HEIGHT_ERROR]
        penalty = (1 + error) ** self._settings.strictness
        return np.where(fitness > 0, measures[:, UTILITY] / penalty, 0)

    def formula_for(self, measures: Measures) -> str:
        return f"{{utility}} {'+' if self._settings.scoring == 'sum' else '×'} {{correlation}}"

    def _row(self, name: str, title: str, genome: Genomes, inputs: Sequence[int]) -> View:
        """Members stand on one ground, each under a mark at the height that was asked of it."""
        own, grower, left = with_own_pool(genome.parts[0]), Grower(self.limits), 0
        layers: list[tuple[Array, Array | int]] = []
        marks, failures = [], []
        for value in inputs:
            set_input(own, value)
            cells = next(grower.grow(own)).forms[0].cells[:, :3]
            low, high = (
                (cells.min(axis=0), cells.max(axis=0)) if len(cells) else np.zeros((2, 3), int)
            )
            width, depth = high[X] - low[X] + 1, high[Z] - low[Z]
            layers.append((cells - low + [left, 0, -(depth // 2)], int(value not in TRAINED)))
            top, reach = HEIGHT_AN_INPUT * value - 0.5, (depth + 3) / 2 if depth else 0
            front = 0 if depth else 1
            marks.append(
                views.box_edges(
                    [left - 2, top, front - reach], [left + width + 1, top, front + reach]
                )
            )
            failures += [] if len(cells) else [str(value)]
            left += width + _GAP
        labels = [
            [v for v in inputs if (v in TRAINED) == is_trained] for is_trained in (True, False)
        ]
        swatches = [
            Swatch(f"{kind}: input {', '.join(map(str, values))}", colour)
            for kind, values, colour in zip(
                ("trained", "unseen"), labels, (_TRAINED_COLOUR, views.BLUE), strict=True
            )
        ]
        failed = f"; nothing fits for input {', '.join(failures)}" if failures else ""
        guide = Guide(f"wanted height{failed}", views.RED, np.concatenate(marks), 2)
        return View(
            name, title, *layered(genome.lattice, layers), swatches, [guide], seen_from=(20, 14)
        )

    def tile(self, specimen: Specimen) -> View:
        return self._row("family", "Family", specimen.genome, TRAINED)

    def views(self, specimen: Specimen) -> Iterator[View]:
        yield self._row("family", "Family", specimen.genome, sorted(TRAINED + UNSEEN))
        one = self._row("member", "Any input", specimen.genome, [self._settings.input])
        own = self._settings.model_dump(include=set(FamilySettings.model_fields))
        dial = Dial("input", "Input", 1, self._site[Y] // HEIGHT_AN_INPUT, own)
        width, height, _ = self._site  # A frame that holds still while the slider moves.
        middle = one.guides[0].segments[..., X].mean()
        scale = views.box_edges([middle - width / 2, -0.5, 0], [middle + width / 2, height, 0])
        yield View(
            one.name,
            one.title,
            one.form,
            one.paint,
            one.swatches,
            [*one.guides, Guide("", views.LINE + "40", scale, 1)],
            dial=dial,
        )

"""What a problem provides, and the register of problems and presets."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

import numpy as np

from evolution.encodings.base import Encoding
from evolution.errors import SettingsError, shorten, suggestion
from evolution.geometry.form import Form, Forms
from evolution.geometry.lattices import LATTICES, LatticeName
from evolution.geometry.views import View
from evolution.kernels import Array
from evolution.rules.genomes import Genomes
from evolution.rules.growth import Grower, Grown
from evolution.rules.limits import MAX_COMMANDS, Limits
from evolution.rules.syntax import Arithmetic
from evolution.settings import Settings, setting


def most_commands(default: int) -> Any:
    """Declare the setting `max_commands`."""
    description = "Moves, turns and brackets, after repeats are unrolled."
    return setting(
        default, "Most commands", description, group="Site", unit="commands", ge=1, le=MAX_COMMANDS
    )


def most_cells(default: int, least: int = 16, most: int = 100_000) -> Any:
    """Declare the setting `max_cells`."""
    description = "A larger form is grown with fewer rewrites."
    return setting(
        default, "Most cells", description, group="Site", unit="cells", ge=least, le=most
    )


@dataclass(frozen=True)
class Measure:
    name: str
    label: str
    unit: str
    better: Literal["higher", "lower"] | None
    description: str


# A problem with this measure has constraints, and its runs prefer any design that meets them.
FEASIBLE = Measure("feasible", "Feasible", "yes or no", "higher", "Whether it meets every limit.")


@dataclass(frozen=True)
class Preset:
    """A problem with the settings that differ from the defaults."""

    name: str
    title: str
    summary: str
    settings: Mapping[str, Any] = field(default_factory=dict)


class Specimen(NamedTuple):
    """One design to be shown."""

    genome: Genomes
    form: Form  # As `Problem.grow` gives it, with at least one cell.


class Problem(ABC):
    """Measures forms and scores them. One instance serves several threads at once."""

    name: ClassVar[str]
    settings_model: ClassVar[type[Settings]]
    measures: ClassVar[tuple[Measure, ...]]
    # The fitness in words, with each measure's name in braces. None if only people can judge.
    formula: ClassVar[str | None]
    # The defaults of those settings, in a problem with a fitness.
    objectives: ClassVar[str] = ""
    axes: ClassVar[str] = ""
    presets: ClassVar[tuple[Preset, ...]]
    encoding: ClassVar[type[Encoding]]
    # Settings that presets tighten only to search faster. A rule file is measured without that.
    search_only_settings: ClassVar[tuple[str, ...]] = ()
    setup_page: ClassVar[str] = (
        ""  # The page of the app on which its runs are prepared, if it has one.
    )
    lattices: ClassVar[tuple[str, ...]] = tuple(LATTICES)  # Those whose forms it can measure.

    lattice: LatticeName
    arithmetic: Arithmetic = "real"
    limits: Limits
    optimum: float | None = None  # The highest possible fitness, where it is known.

    @abstractmethod
    def __init__(self, settings: Any) -> None: ...

    def measure(self, forms: Forms) -> Array:
        """Shape (forms, measures), float64, with NaN for what a form does not have.

        A form may be empty, and may lie on any of `lattices`. A problem that needs more than the
        forms overrides `assess` instead.
        """
        raise NotImplementedError

    @abstractmethod
    def fitness(self, measures: Array) -> Array:
        """A score for each row of a whole generation's measures. Higher is better."""

    def grow(self, grower: Grower, genomes: Genomes) -> Iterator[Grown]:
        """The forms that stand for the designs: by default, what the turtle fills."""
        return grower.grow(genomes)

    def assess(self, grower: Grower, genomes: Genomes) -> tuple[Array, Array]:
        """The designs' measures, and the outcomes of growing them."""
        return self._measure_batches(self.grow(grower, genomes))

    @property
    def measures_plain_forms(self) -> bool:
        """Whether `measure` of what the turtle fills is all that `assess` does."""
        own = type(self)
        return own.assess is Problem.assess and own.grow is Problem.grow and not own.encoding.paired

    def _measure_batches(self, batches: Iterable[Grown]) -> tuple[Array, Array]:
        parts = [(self.measure(grown.forms), grown.outcomes) for grown in batches]
        if len(parts) == 1:
            return parts[0]
        measures, outcomes = map(np.concatenate, zip(*parts, strict=True))
        return measures, outcomes

    def faults(self, measures: Mapping[str, float | None]) -> Iterable[str]:
        """A sentence for each constraint that a design breaks."""
        return ()

    def selection_fitness(self, measures: Array, fitness: Array) -> Array:
        """What parents are selected by."""
        return fitness

    def formula_for(self, measures: Mapping[str, float | None]) -> str | None:
        """The formula with these settings' numbers, as it applies to one design."""
        return self.formula

    def accepted_cells(self, form: Form) -> Form:
        """The form without any cells that the problem refuses."""
        return form

    def views(self, specimen: Specimen) -> Iterator[View]:
        """Its own ways to show a design, made as they are asked for."""
        return iter(())

    def built(self, specimen: Specimen, form: Form) -> tuple[Form, float]:
        """What is made of a design whose cells are `form`, and the millimetres in a unit of it."""
        return form, 1

    def extras(self, specimen: Specimen) -> dict[str, Any]:
        """More keys for a design's JSON."""
        return {}

    def tile(self, specimen: Specimen) -> View | Form:
        """How a design is shown small."""
        return next(self.views(specimen), specimen.form)


PRESETS: dict[str, tuple[type[Problem], Preset]] = {}

ProblemClass = TypeVar("ProblemClass", bound=type[Problem])


def register(problem: ProblemClass) -> ProblemClass:
    """Offer a problem's presets to the commands, the API and the Home page."""
    for preset in problem.presets:
        if preset.name in PRESETS:
            raise RuntimeError(f"two presets are named {preset.name}")
        PRESETS[preset.name] = (problem, preset)
    return problem


def find_preset(name: str, asked_as: str = "preset") -> tuple[type[Problem], Preset]:
    if name not in PRESETS:
        cause = f"should be one of {', '.join(PRESETS)}; got '{shorten(name)}'"
        raise SettingsError({asked_as: cause + suggestion(name, PRESETS)})
    return PRESETS[name]

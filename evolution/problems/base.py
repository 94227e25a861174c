"""What a problem provides, and the register of problems and presets."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, TypeVar

from evolution.encodings.base import Encoding
from evolution.errors import SettingsError, shorten, suggestion
from evolution.geometry.form import Forms
from evolution.geometry.lattices import LatticeName
from evolution.kernels import Array
from evolution.rules.limits import Limits
from evolution.rules.syntax import Arithmetic
from evolution.settings import Settings


@dataclass(frozen=True)
class Measure:
    name: str
    label: str
    unit: str
    better: Literal["higher", "lower"] | None
    description: str


@dataclass(frozen=True)
class Preset:
    """A problem with the settings that differ from the defaults."""

    name: str
    title: str
    summary: str
    settings: Mapping[str, Any] = field(default_factory=dict)


class Problem(ABC):
    """Measures forms and scores them. One instance serves several threads at once."""

    name: ClassVar[str]
    settings_model: ClassVar[type[Settings]]
    measures: ClassVar[tuple[Measure, ...]]
    # The fitness in words, with each measure's name in braces. None if only people can judge.
    formula: ClassVar[str | None]
    presets: ClassVar[tuple[Preset, ...]]
    encoding: ClassVar[type[Encoding]]

    lattice: LatticeName
    arithmetic: Arithmetic = "real"
    limits: Limits
    optimum: float | None = None  # The highest possible fitness, where it is known.

    @abstractmethod
    def __init__(self, settings: Any) -> None: ...

    @abstractmethod
    def measure(self, forms: Forms) -> Array:
        """Shape (forms, measures), float64. A form may be empty."""

    @abstractmethod
    def fitness(self, measures: Array) -> Array:
        """A score for each row of a whole generation's measures. Higher is better."""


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

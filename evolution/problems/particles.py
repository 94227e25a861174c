"""Forms in a stream of particles (Coates, Broughton and Jackson 1999): wind, flies and sun."""

from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from evolution.analysis.rays import first_hit, lines_met
from evolution.arrays import BoolArray, FloatArray, Int64Array
from evolution.errors import SettingsError
from evolution.geometry import views
from evolution.geometry.form import Form, Forms
from evolution.geometry.lattices import centres
from evolution.geometry.views import Guide, Swatch, View
from evolution.problems.base import Preset, Problem, Specimen
from evolution.problems.measures import Measure, Measures
from evolution.problems.registry import register
from evolution.problems.site import most_cells, most_commands, site_side
from evolution.rules.limits import MAX_COMMANDS, Limits
from evolution.settings import Settings, setting

BALLS, HITS, SUN_HITS = range(3)
_SCREEN_GAP = 6
_FROM_UPWIND = (275, 22)


class Stream(NamedTuple):
    """Particles that leave a flat screen and travel in one direction."""

    name: str
    direction: Int64Array  # (3,): a step of the lattice.
    across: FloatArray  # (2, 3): two unit vectors that lie in the screen.
    colour: str


WIND = Stream(
    "wind",
    direction=np.array([1, 0, 1]),
    across=np.array([[0.5**0.5, 0, -(0.5**0.5)], [0, 1, 0]]),
    colour=views.SKY,
)
FLIES = WIND._replace(name="flies")
SUN = Stream("sun", np.array([0, -1, 0]), np.array([[1.0, 0, 0], [0, 0, 1]]), views.ORANGE)


def _cost(default: float, title: str, description: str) -> Any:
    return setting(default, title, description, group="Score", main=True, ge=0, le=1e6)


class SiteSettings(Settings):
    site_width: int = site_side(24, "Width", "The site along x. A screen covers all of it.")
    site_depth: int = site_side(24, "Depth", "The site along z.")
    site_height: int = site_side(24, "Height", "The site along y, which is up.")
    max_commands: int = most_commands(MAX_COMMANDS)
    max_cells: int = most_cells(100_000)


class WindSettings(SiteSettings):
    hit_cost: float = _cost(6, "Hit cost", "What each hit costs, in balls.")

    @model_validator(mode="after")
    def _check_shelter(self) -> Self:
        longest = min(self.site_width, self.site_depth)
        if self.hit_cost >= longest:
            cause = (
                f"should be under {longest}, the most balls that one hit can shelter on this site, "
                f"or no form can score; got {self.hit_cost:g}"
            )
            raise SettingsError({"hit_cost": cause})
        return self


class TrapSettings(SiteSettings):
    hit_value: float = _cost(20, "Hit value", "What each particle that is caught is worth.")
    ball_cost: float = _cost(0.2, "Ball cost", "What each ball costs to build.")

    @property
    def most_a_ball_earns(self) -> float:
        return self.hit_value

    @model_validator(mode="after")
    def _check_profit(self) -> Self:
        if self.ball_cost >= self.most_a_ball_earns:
            cause = (
                f"should be under {self.most_a_ball_earns:g}, the most that one ball can catch, "
                f"or no ball is worth building; got {self.ball_cost:g}"
            )
            raise SettingsError({"ball_cost": cause})
        return self


class SunAndFliesSettings(TrapSettings):
    sun_value: float = _cost(40, "Sun value", "What each ray of sun that is caught is worth.")

    @property
    def most_a_ball_earns(self) -> float:
        return self.hit_value + self.sun_value


def _guides(form: Form, stream: Stream, is_hit: BoolArray) -> list[Guide]:
    """Return the part of the screen that faces the form, and the paths of particles that hit."""
    points = centres(form.lattice, form.cells)
    forward = stream.direction / np.linalg.norm(stream.direction)
    screen_origin = ((points @ forward).min() - _SCREEN_GAP) * forward
    on_screen = points @ stream.across.T  # (cells, 2)
    left, low = on_screen.min(axis=0) - 2
    right, high = on_screen.max(axis=0) + 2
    corners = np.array([[left, low], [right, low], [right, high], [left, high]])
    screen = views.outline(corners @ stream.across + screen_origin)
    starts = on_screen[is_hit] @ stream.across + screen_origin
    paths = np.stack([starts, points[is_hit]], axis=1)
    return [
        Guide(f"screen of {stream.name}", stream.colour, screen, width=2),
        Guide("", stream.colour + "70", paths, width=1),
    ]


_SEARCH = {
    "population": 32,
    "generations": 1000,
    "elites": 1,
    "tournament_size": 16,
    "crossover_rate": 0.1,
    "turns": 6,
    "rewrites": 2,
    "successor_length": 10_000,
    "weight_edit_symbol": 1,
    "weight_add_twig": 4,
    "weight_prune": 6,
    "weight_unfold": 0.1,
    "max_commands": 20_000,
    "max_cells": 1_500,
}


def _preset(name: str, title: str, summary: str, **settings: Any) -> Preset:
    return Preset(name, title, summary, _SEARCH | settings)


class Particles(Problem):
    """Fitness is a weighted sum of the measures."""

    empty_fitness = 0
    encoding = "branching"
    search_only_settings = ("max_commands", "max_cells")
    streams: ClassVar[tuple[Stream, ...]]
    measures = (
        Measure("balls", "Size", "balls", None, "Every ball of the form."),
        Measure("hits", "Hits", "balls", None, "Balls that the wind or the flies hit first."),
        Measure("sun_hits", "Sun hits", "balls", None, "Balls that the sun hits first."),
    )

    def __init__(self, settings: SiteSettings, weights: Mapping[int, float]) -> None:
        """`weights` has the weight of each column of measures that counts."""
        self.lattice = "isospatial"
        site = settings.site_width, settings.site_height, settings.site_depth
        self.limits = Limits(settings.max_commands, site, max_cells=settings.max_cells)
        self._weights = weights

    def measure_batch(self, forms: Forms) -> FloatArray:
        hits = [lines_met(forms, stream.direction) for stream in (WIND, SUN)]
        return np.column_stack([np.diff(forms.offsets), *hits]).astype(float)

    def fitness_batch(self, measures: FloatArray) -> FloatArray:
        fitness = np.zeros(len(measures))
        for column, weight in self._weights.items():
            fitness += weight * measures[:, column]
        return fitness

    def formula_for(self, measures: Measures) -> str:
        terms = []
        for column, weight in self._weights.items():
            sign = "−" if weight < 0 else "+"
            term = f"{sign} {{{self.measures[column].name}}} × {abs(weight):g}"
            terms.append(term.removesuffix(" × 1"))
        return " ".join(terms).removeprefix("+ ")

    def views(self, specimen: Specimen) -> Iterator[View]:
        form = specimen.form
        paint = np.zeros(len(form.cells), int)  # A bit for each stream that hits the cell.
        guides = []
        for bit, stream in enumerate(self.streams):
            is_hit = first_hit(form.cells, stream.direction)
            paint[is_hit] += 1 << bit
            guides += _guides(form, stream, is_hit)
        swatches = [
            Swatch("sheltered", views.CLAY),
            *(Swatch(f"hit by {stream.name}", stream.colour) for stream in self.streams),
            Swatch("hit by both", views.GREEN),
        ]
        yield View("hits", "Hits", form, paint, swatches, seen_from=_FROM_UPWIND)
        yield View("paths", "Paths", form, paint, swatches, guides, seen_from=_FROM_UPWIND)


@register
class Windtunnel(Particles):
    name = "windtunnel"
    settings_model = WindSettings
    streams = (WIND,)
    formula = "{balls} − {hits} × the hit cost"
    objectives = "balls:higher,hits:lower"
    axes = "hits,sun_hits"
    presets = (
        _preset(
            "windtunnel",
            "Wind tunnel",
            "Shelter as many balls as can be behind the few that face the wind.",
            population=100,
            generations=400,
            islands=5,
            cycle=400,
            tournament_size=4,
            rewrites=3,
            successor_length=200,
            weight_unfold=0,
        ),
    )

    def __init__(self, settings: WindSettings) -> None:
        super().__init__(settings, {BALLS: 1, HITS: -settings.hit_cost})


@register
class Flytrap(Particles):
    name = "flytrap"
    settings_model = TrapSettings
    streams = (FLIES,)
    formula = "{hits} × the hit value − {balls} × the ball cost"
    objectives = "hits:higher,balls:lower"
    axes = "hits,sun_hits"
    presets = (_preset("flytrap", "Flytrap", "Catch the most flies with the fewest balls."),)

    def __init__(self, settings: TrapSettings) -> None:
        super().__init__(settings, {HITS: settings.hit_value, BALLS: -settings.ball_cost})


@register
class Suntrap(Particles):
    name = "suntrap"
    settings_model = TrapSettings
    streams = (SUN,)
    formula = "{sun_hits} × the hit value − {balls} × the ball cost"
    objectives = "sun_hits:higher,balls:lower"
    axes = "hits,sun_hits"
    presets = (
        _preset("suntrap", "Suntrap", "Spread out under the sun, with little in the shade."),
    )

    def __init__(self, settings: TrapSettings) -> None:
        super().__init__(settings, {SUN_HITS: settings.hit_value, BALLS: -settings.ball_cost})


@register
class SunAndFlies(Particles):
    name = "sun-and-flies"
    settings_model = SunAndFliesSettings
    streams = (FLIES, SUN)
    formula = "{hits} × the hit value + {sun_hits} × the sun value − {balls} × the ball cost"
    objectives = "hits:higher,sun_hits:higher,balls:lower"
    axes = "hits,sun_hits"
    presets = (
        _preset(
            "sun-and-flies",
            "Sun and flies",
            "One form that must catch flies from the side and sun from above.",
        ),
    )

    def __init__(self, settings: SunAndFliesSettings) -> None:
        weights = {
            HITS: settings.hit_value,
            SUN_HITS: settings.sun_value,
            BALLS: -settings.ball_cost,
        }
        super().__init__(settings, weights)

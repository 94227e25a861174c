"""The paper's four experiments, and their presets."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from evolution.problems.base import Preset
from evolution.problems.particles.base import BALLS, HITS, SUN_HITS, Particles, Sheet
from evolution.problems.particles.settings import SunAndFliesSettings, TrapSettings, WindSettings
from evolution.problems.particles.streams import FLIES, SUN, WIND
from evolution.problems.preset_defaults import whole_setting
from evolution.problems.registry import register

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
    "weight_add_twig": 10,
    "weight_add_rod": 1.5,
    "weight_prune": 3,
    "weight_unfold": 0.1,
    "max_commands": 20_000,
    "max_cells": 1_500,
    "required_form": "sheet",
}
# The paper gives no population for these experiments. Its later ones have 16 and 32 designs.
_PAPER_SEARCH = {
    "search": "genetic",
    "population": 32,
    "turns": 6,
    "max_commands": 30_000,
    "max_cells": 5_000,
}

# With rules of the presets' length, a generation has room for little more than this population.
_LARGE_POPULATION = 2_500
_SHORTER_SUCCESSOR = 2_500


def _preset(name: str, title: str, summary: str, **settings: Any) -> Preset:
    return Preset(name, title, summary, _SEARCH | settings)


def _paper_preset(name: str, title: str, generations: int, **settings: Any) -> Preset:
    summary = f"What the paper's own search makes of the same task in {generations} generations."
    settings = _PAPER_SEARCH | {"generations": generations} | settings
    return Preset(f"{name}-paper", f"{title}, as in the paper", summary, settings)


@register
class Windtunnel(Particles):
    name = "windtunnel"
    settings_model = WindSettings
    streams = (WIND,)
    # Every close-packed or square layer of the lattice that holds the wind's direction.
    sheet = Sheet("edge-on to the wind", np.array([[0, 1, 0], [1, 0, -1], [1, 1, -1], [1, -1, -1]]))
    formula = "{balls} − {hits} × the hit cost"
    objectives = "balls:higher,hits:lower"
    axes = "hits,sun_hits"
    presets = (
        _preset(
            "windtunnel",
            "Wind tunnel",
            "A form of balls, as many as possible sheltered behind the few in the wind.",
            weight_add_twig=4,
            weight_add_rod=16,
        ),
        # The paper gives no hit cost. At 6, its operators mostly shrink the form to two balls.
        _paper_preset("windtunnel", "Wind tunnel", generations=20, hit_cost=3),
    )

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Also shorten the rules of a large population, which would not fit in memory."""
        defaults = super().defaults_from(settings)
        is_large = whole_setting(settings, "population") > _LARGE_POPULATION
        if is_large and whole_setting(settings, "successor_length") > _SHORTER_SUCCESSOR:
            defaults["successor_length"] = _SHORTER_SUCCESSOR
        return defaults

    def __init__(self, settings: WindSettings) -> None:
        super().__init__(settings, {BALLS: 1, HITS: -settings.hit_cost})


@register
class Flytrap(Particles):
    name = "flytrap"
    settings_model = TrapSettings
    streams = (FLIES,)
    sheet = Sheet("that faces the flies", FLIES.direction[None])
    formula = "{hits} × the hit value − {balls} × the ball cost"
    objectives = "hits:higher,balls:lower"
    axes = "hits,sun_hits"
    presets = (
        _preset("flytrap", "Flytrap", "Catch the most of a stream of flies with the fewest balls."),
        _paper_preset("flytrap", "Flytrap", generations=40),
    )

    def __init__(self, settings: TrapSettings) -> None:
        super().__init__(settings, {HITS: settings.hit_value, BALLS: -settings.ball_cost})


@register
class Suntrap(Particles):
    name = "suntrap"
    settings_model = TrapSettings
    streams = (SUN,)
    sheet = Sheet("that lies level", SUN.direction[None])
    formula = "{sun_hits} × the hit value − {balls} × the ball cost"
    objectives = "sun_hits:higher,balls:lower"
    axes = "hits,sun_hits"
    presets = (
        _preset(
            "suntrap",
            "Suntrap",
            "Spread out under the sun, with little in the shade.",
            sheet_thickness=6,
        ),
        _paper_preset("suntrap", "Suntrap", generations=40),
    )

    def __init__(self, settings: TrapSettings) -> None:
        super().__init__(settings, {SUN_HITS: settings.hit_value, BALLS: -settings.ball_cost})


@register
class SunAndFlies(Particles):
    name = "sun-and-flies"
    settings_model = SunAndFliesSettings
    streams = (FLIES, SUN)
    sheet = Sheet("that faces the flies", FLIES.direction[None], has_spikes=True)
    formula = "{hits} × the hit value + {sun_hits} × the sun value − {balls} × the ball cost"
    objectives = "hits:higher,sun_hits:higher,balls:lower"
    axes = "hits,sun_hits"
    presets = (
        _preset(
            "sun-and-flies",
            "Sun and flies",
            "One form that must catch flies from the side and sun from above.",
            generations=1200,
            rewrites=1,
            weight_prune=4,
        ),
        _paper_preset("sun-and-flies", "Sun and flies", generations=40),
    )

    def __init__(self, settings: SunAndFliesSettings) -> None:
        weights = {
            HITS: settings.hit_value,
            SUN_HITS: settings.sun_value,
            BALLS: -settings.ball_cost,
        }
        super().__init__(settings, weights)

"""What problems share whose designs are figures."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from evolution.arrays import FloatArray
from evolution.encodings.continuous import ContinuousGenome, growth_of, system_of, whole_growth_of
from evolution.errors import SettingsError
from evolution.geometry.figure import DrawnForms, Figure
from evolution.geometry.form import Forms
from evolution.problems.base import Problem
from evolution.rules.limits import MAX_COMMANDS, Limits
from evolution.settings import Settings, setting

USUAL_SEGMENTS = 24_000
MOST_SEGMENTS = 1_000_000

_SYMBOLS_A_SEGMENT = 6
_ROOM_TO_GROW = 2  # Children of a run's start rules may be at least so many times their size.


class FigureSettings(Settings):
    max_segments: int = setting(
        USUAL_SEGMENTS,
        "Most segments",
        "A figure with more segments, or more corners of polygons, is grown with fewer rewrites.",
        group="Site",
        unit="segments",
        ge=100,
        le=MOST_SEGMENTS,
    )


def _limits(max_segments: int) -> Limits:
    return Limits(min(_SYMBOLS_A_SEGMENT * max_segments, MAX_COMMANDS), max_cells=max_segments)


@lru_cache(32)  # A run's settings are checked at every vote.
def _check_start_rules(text: str, max_segments: int) -> None:
    """Raise `SettingsError` if rules draw nothing, or if a run would have to cut them short."""
    growth = growth_of(text, _limits(max_segments))
    if not growth.fits or growth.rewrites != system_of(text).rewrites:
        cause = growth.notes[0].partition(": ")[2].removesuffix(".")
        remedy = f"set rewrites to {growth.rewrites:,}" if growth.fits else "make them smaller"
        if max_segments < MOST_SEGMENTS:
            remedy += ", or raise max_segments"
        raise SettingsError({"start_rules": f"are too large to breed from; {remedy} ({cause})"})
    if growth.figure.is_empty:
        raise SettingsError({"start_rules": "draw nothing, so there is nothing to breed from"})


@lru_cache(32)
def _cap_with_room(text: str) -> int:
    """Return a value of `max_segments` that holds some rules, with room for their children."""
    cap = USUAL_SEGMENTS
    while cap < MOST_SEGMENTS and whole_growth_of(text, _limits(cap // _ROOM_TO_GROW)) is None:
        cap *= 2
    return min(cap, MOST_SEGMENTS)


def _is_continuous(text: object) -> bool:
    return isinstance(text, str) and ContinuousGenome.recognises(text)


class FigureProblem(Problem, ABC):
    encoding = "plants"
    lattice = "continuous"
    lattices = ("continuous",)

    def __init__(self, settings: Any) -> None:
        self.settings = settings
        self.limits = _limits(settings.max_segments)
        if _is_continuous(start_rules := getattr(settings, "start_rules", "")):
            _check_start_rules(start_rules, settings.max_segments)

    @classmethod
    def defaults_from(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Raise the cap to hold a user's own rules, with room for their children."""
        if not _is_continuous(settings.get("start_rules")):
            return {}
        return {"max_segments": _cap_with_room(settings["start_rules"])}

    @abstractmethod
    def measure_figure(self, figure: Figure) -> Sequence[float]:
        """Return a value for each of `measures`. The figure may be empty."""

    def measure_batch(self, forms: Forms) -> FloatArray:
        assert isinstance(forms, DrawnForms)
        return np.array([self.measure_figure(figure) for figure in forms.figures], float)

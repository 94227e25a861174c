"""Studies: a run repeated over several seeds for each value of one setting."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from evolution.errors import SettingsError, shorten
from evolution.search.config import RunConfig, make_config
from evolution.search.progress import Progress

MAX_VALUES, MAX_SEEDS = 8, 100
CURVE_POINTS = 250


@dataclass(frozen=True)
class Study:
    title: str
    preset: str
    setting: str
    values: Sequence[Any]
    settings: Mapping[str, Any] = field(default_factory=dict)
    summary: str = ""

    def configs(self) -> list[RunConfig]:
        """Return a configuration for each value, or raise `SettingsError`."""
        if not 1 <= len(self.values) <= MAX_VALUES:
            cause = f"should be 1 to {MAX_VALUES} values; got {len(self.values)}"
            raise SettingsError({"values": cause})
        configs = [
            make_config(self.preset, {**self.settings, self.setting: value})
            for value in self.values
        ]
        if any(config.settings.search == "by-eye" for config in configs):
            raise SettingsError({"preset": "a study needs a search that runs by itself"})
        values = self.values_in(configs)
        if repeated := [value for at, value in enumerate(values) if value in values[:at]]:
            raise SettingsError({"values": f"{shorten(str(repeated[0]))} is there twice"})
        return configs

    def values_in(self, configs: Sequence[RunConfig]) -> list[Any]:
        """Return the values as the settings have read them."""
        return [getattr(config.settings, self.setting) for config in configs]


_ENCODINGS = ("generative", "rules-only", "repeats-only", "direct")
_SHORT_RUNS = {"generations": 100}

READY_MADE = {
    "encodings": Study(
        "Hornby's four encodings",
        "table-paper",
        "encoding",
        _ENCODINGS,
        summary="Do rules and repeats find better tables than a plain list of commands?",
    ),
    "encodings-clipped": Study(
        "The four encodings, with long moves clipped",
        "table-paper",
        "encoding",
        _ENCODINGS,
        {"overflow": "clip", "constant_max": 40},
        "The same, where one move can cross the site, and stops at its edge instead of scoring 0.",
    ),
    "mappings": Study(
        "Zhang's three mappings",
        "beam-paper",
        "mapping",
        ("static", "dynamic", "semi-static"),
        summary="Which way of fitting a path to the grid finds the lightest beam?",
    ),
    "command-limit": Study(
        "Zhang's command limit",
        "beam-paper",
        "max_commands",
        tuple(range(5_000, 30_001, 5_000)),
        _SHORT_RUNS | {"successor_length": 10},
        "What a higher limit costs in time, and what it gives in rewrites (his table 7.1).",
    ),
    "successor-length": Study(
        "Zhang's successor length",
        "beam-paper",
        "successor_length",
        tuple(range(6, 19, 2)),
        _SHORT_RUNS,
        "Whether shorter successors leave room for more rewrites (his table 7.2).",
    ),
    "irregularity": Study(
        "Zhang's irregular designs",
        "shape-paper",
        "encoding",
        ("generative", "direct"),
        {"target": "irregular"},
        "Do rules still beat a plain list of commands when the target has no regularity?",
    ),
}


class Trial(NamedTuple):
    """One run of a study, which may still be going on."""

    progress: Progress
    bests: Mapping[int, float | None]  # The best fitness of at least the sampled generations.
    has_ended: bool


class Quartiles(NamedTuple):
    lower: float
    median: float
    upper: float


class Finding(NamedTuple):
    """What the trials of one value have in common. Means are over all of their designs."""

    best: Quartiles | None
    mean_seconds: float
    mean_rewrites: float
    mean_length: float
    curve: dict[int, Quartiles]  # Of each generation's best, as far as every trial has come.


def stride_for(last_generation: int) -> int:
    """Return how many generations lie between the points of a curve."""
    return last_generation // CURVE_POINTS + 1


def _quartiles(values: Iterable[float | None], interpolate: bool) -> Quartiles | None:
    """Return the quartiles of the values that are not None, if there are any."""
    known = [value for value in values if value is not None]
    if not known:
        return None
    quartiles = np.percentile(known, (25, 50, 75), method="linear" if interpolate else "nearest")
    return Quartiles(*quartiles.tolist())


def _sampled_generations(trials: Sequence[Trial], stride: int) -> list[int]:
    """Return the generations that a curve has points at, as far as every trial has come."""
    unfinished = [trial.progress.generation for trial in trials if not trial.has_ended]
    if unfinished:
        return list(range(0, min(unfinished) + 1, stride))
    end = max(trial.progress.generation for trial in trials)
    return [*range(0, end, stride), end]


def finding_of(trials: Sequence[Trial], stride: int, interpolate: bool = True) -> Finding:
    """Sum up the trials of one value. A trial that has ended early keeps its last best.

    Without `interpolate`, each quartile is the nearest trial's own fitness. That suits a fitness
    which stands for a measure, since a value between it and a penalty would stand for none.
    """
    begun = [trial for trial in trials if trial.progress.generation >= 0]
    if not begun:
        return Finding(None, 0, 0, 0, {})

    curve = {}
    for number in _sampled_generations(trials, stride):
        bests = (trial.bests[min(number, trial.progress.generation)] for trial in begun)
        if quartiles := _quartiles(bests, interpolate):
            curve[number] = quartiles

    progresses = [trial.progress for trial in begun]
    designs = sum(progress.designs for progress in progresses)
    return Finding(
        best=_quartiles((progress.best_fitness for progress in progresses), interpolate),
        mean_seconds=sum(progress.seconds for progress in progresses) / len(begun),
        mean_rewrites=sum(progress.total_rewrites for progress in progresses) / designs,
        mean_length=sum(progress.total_length for progress in progresses) / designs,
        curve=curve,
    )

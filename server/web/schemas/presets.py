"""Presets as the API describes them: all that a page needs to know of a problem."""

import threading
from typing import Literal

from cachetools import LRUCache, cached
from pydantic import Field

from evolution.geometry.lattices import LatticeName
from evolution.problems.base import Problem
from evolution.search.config import config_of, idle_settings
from server.actions.values import SettingValue
from server.runs.models import Run
from server.web.schemas.common import Out
from server.web.schemas.fields import SettingField, fields_of


class MeasureOut(Out):
    name: str
    label: str
    unit: str
    better: Literal["higher", "lower"] | None
    description: str


class PresetOut(Out):
    name: str
    problem: str
    title: str
    summary: str
    featured: bool = Field(description="Whether it is the first of its problem's presets.")
    studio: str = Field(description="The page on which its runs are prepared, if not empty.")
    operators: list[str] = Field(description="Those that Breed can be asked for one at a time.")
    lattice: LatticeName
    settings: dict[str, SettingValue]
    fields: list[SettingField]
    problem_settings: list[str] = Field(description="The settings that change how forms grow.")
    measures: list[MeasureOut]
    formula: str | None = Field(description="The fitness, if any, with measures' names in braces.")
    from_plugin: bool = Field(description="If so, its card is at /api/presets/{name}/picture.")
    has_stresses: bool = Field(description="Whether its designs answer at `/stresses`.")
    has_sunlight: bool = Field(description="Whether its designs answer at `/sunlight`.")


@cached(LRUCache(maxsize=512), lock=threading.Lock())
def preset_out(problem: type[Problem], name: str) -> PresetOut:
    """Describe the problem's preset of this name."""
    preset = next(preset for preset in problem.presets if preset.name == name)
    config = config_of(problem, preset, {})
    return PresetOut(
        name=name,
        problem=problem.name,
        title=preset.title,
        summary=preset.summary,
        featured=preset is problem.presets[0],
        studio=problem.setup_page,
        operators=list(config.encoding.requestable_operators),
        lattice=config.problem.lattice,
        settings=config.settings.model_dump(exclude=idle_settings(problem)),
        fields=fields_of(problem),
        problem_settings=list(problem.settings_model.model_fields),
        measures=[MeasureOut.model_validate(measure) for measure in problem.measures],
        formula=problem.formula,
        from_plugin=not problem.is_built_in(),
        has_stresses=problem.stress_report is not Problem.stress_report,
        has_sunlight=problem.sunlight_report is not Problem.sunlight_report,
    )


class HeadlineOut(Out):
    """The measure that a feasible design's fitness stands for."""

    measure: MeasureOut
    is_reciprocal: bool = Field(description="Whether the fitness is 1 over it, or else equal.")


@cached(LRUCache(maxsize=4096), key=lambda run: run.id, lock=threading.Lock())
def headline_of(run: Run) -> HeadlineOut | None:
    """Describe a run's headline, which is kept because lists of runs ask for it again and again."""
    if run.problem_type.headline is Problem.headline:
        return None
    headline = run.problem().headline()
    return HeadlineOut.model_validate(headline) if headline else None


class MissingPlugin(Out):
    needs: str = Field(description="What the run needs in order to go on.")
    preset: PresetOut = Field(description="Its problem as the run remembers it.")


def missing_plugin(run: Run) -> MissingPlugin | None:
    if not run.needs:
        return None
    return MissingPlugin(needs=run.needs, preset=preset_out(run.problem_type, run.preset))

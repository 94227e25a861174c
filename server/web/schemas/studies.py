"""Studies as the API shows them."""

from datetime import datetime
from typing import Annotated, Any

from django.db.models import F, Q
from pydantic import Field, StrictInt

from evolution.randomness import MAX_SEED
from evolution.search.studies import MAX_SEEDS, Trial, finding_of, stride_for
from server.actions.values import SettingValue, Title
from server.runs.models import ACTIVE, Run, State, StoredGeneration, Study
from server.web.schemas.common import In, Out
from server.web.schemas.presets import HeadlineOut, MissingPlugin, headline_of, missing_plugin
from server.web.schemas.runs import Id, RunSummary, run_summary


class StudyIn(In):
    preset: str
    setting: str
    values: list[Any] = Field(description="Of that setting: 1 to 8.")
    seeds: Annotated[StrictInt, Field(ge=1, le=MAX_SEEDS)] = Field(10, description="Runs a value.")
    seed: Annotated[StrictInt, Field(ge=0, le=MAX_SEED - MAX_SEEDS)] = Field(
        1, description="The first."
    )
    settings: dict[str, Any] | None = Field(None, description="For all of its runs.")
    title: Title | None = None
    project: Id | None = None


class StudyChangeIn(In):
    title: Title


class ReadyMadeOut(Out):
    title: str
    summary: str
    preset: str
    setting: str
    values: list[SettingValue]
    settings: dict[str, SettingValue]


class StudySummary(Out):
    id: str
    url: str
    title: str
    project_id: str
    created: datetime
    preset: str
    setting: str
    values: list[SettingValue]
    runs: int
    active: int = Field(description="Runs that are queued or running.")
    finished: int


class QuartilesOut(Out):
    lower: float
    median: float
    upper: float


class PointOut(QuartilesOut):
    generation: int


class FindingOut(Out):
    value: SettingValue
    best: QuartilesOut | None = Field(description="Of its runs' best fitness.")
    mean_seconds: float
    mean_rewrites: float = Field(description="Over all of its runs' designs.")
    mean_length: float = Field(description="In commands, over the same.")
    curve: list[PointOut] = Field(description="Generations' best, as far as all runs have come.")
    runs: list[RunSummary]


class StudyOut(StudySummary):
    findings: list[FindingOut]
    headline: HeadlineOut | None = Field(description="That of its runs, if all have the same.")
    missing_plugin: MissingPlugin | None


def study_summary(study: Study) -> StudySummary:
    states = list(study.runs.filter(deleted=None).values_list("state", flat=True))
    counts = {
        "runs": len(states),
        "active": sum(state in ACTIVE for state in states),
        "finished": states.count(State.FINISHED),
    }
    stored = {
        name: getattr(study, name) for name in StudySummary.model_fields if name not in counts
    }
    return StudySummary(**stored, **counts)


def _trial(run: Run, stride: int) -> Trial:
    """Return a run's progress, and the best fitness in every `stride`th and its last generation."""
    rows = StoredGeneration.objects.filter(run=run).alias(remainder=F("number") % stride)
    bests = rows.filter(Q(remainder=0) | Q(number=run.generation)).values_list("number", "max")
    return Trial(run.progress, dict(bests), has_ended=run.state in (State.FINISHED, State.FAILED))


def _finding_out(
    value: SettingValue, runs: list[Run], stride: int, interpolate: bool
) -> FindingOut:
    finding = finding_of([_trial(run, stride) for run in runs], stride, interpolate)
    fields = finding._asdict()
    fields["curve"] = [
        PointOut(generation=number, **quartiles._asdict())
        for number, quartiles in finding.curve.items()
    ]
    return FindingOut(value=value, runs=[run_summary(run) for run in runs], **fields)


def _shared_headline(runs: list[Run]) -> HeadlineOut | None:
    headlines = [headline_of(run) for run in runs]
    return headlines[0] if runs and all(each == headlines[0] for each in headlines) else None


def study_in_full(study: Study) -> StudyOut:
    runs = list(study.runs.filter(deleted=None).defer("settings").order_by("seed"))
    stride = stride_for(max((run.generation for run in runs), default=0))
    headline = _shared_headline(runs)
    findings = []
    for position, value in enumerate(study.values):
        runs_with_value = [run for run in runs if run.study_value == position]
        findings.append(_finding_out(value, runs_with_value, stride, interpolate=not headline))
    missing = missing_plugin(runs[0]) if runs else None
    return StudyOut(
        **dict(study_summary(study)), findings=findings, headline=headline, missing_plugin=missing
    )

from datetime import datetime
from typing import Annotated, Any

from django.db import transaction
from django.db.models import F, Q
from django.http import HttpRequest
from django.utils import timezone
from ninja import Body, Router, Status
from pydantic import Field, StrictInt

from evolution.randomness import MAX_SEED
from evolution.search import studies
from evolution.search.studies import MAX_SEEDS, READY_MADE, Trial, finding_of, stride_for
from server.actions import control
from server.actions.permissions import open_project, open_study
from server.actions.values import SettingValue, Title
from server.projects.queries import default_project
from server.records import MAX_TITLE
from server.runs.models import ACTIVE, Run, State, StoredGeneration, Study
from server.web.auth import Request
from server.web.schemas.common import In, Out
from server.web.schemas.runs import Id, RunSummary, run_summary

router = Router(tags=["studies"])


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


def study_summary(study: Study) -> StudySummary:
    states = list(study.runs.filter(deleted=None).values_list("state", flat=True))
    counts = {"runs": len(states), "finished": states.count(State.FINISHED)}
    counts["active"] = sum(state in ACTIVE for state in states)
    own = {name: getattr(study, name) for name in StudySummary.model_fields.keys() - counts.keys()}
    return StudySummary(**own, **counts)


def _trial(run: Run, stride: int) -> Trial:
    rows = StoredGeneration.objects.filter(run=run).alias(rest=F("number") % stride)
    bests = rows.filter(Q(rest=0) | Q(number=run.generation)).values_list("number", "max")
    return Trial(run.progress, dict(bests), has_ended=run.state in (State.FINISHED, State.FAILED))


def _in_full(study: Study) -> StudyOut:
    runs = list(study.runs.filter(deleted=None).defer("settings").order_by("seed"))
    stride, findings = stride_for(max((run.generation for run in runs), default=0)), []
    for place, value in enumerate(study.values):
        own = [run for run in runs if run.study_value == place]
        finding = finding_of([_trial(run, stride) for run in own], stride)
        curve = [PointOut(generation=n, **each._asdict()) for n, each in finding.curve.items()]
        described = finding._asdict() | {"curve": curve, "runs": list(map(run_summary, own))}
        findings.append(FindingOut(value=value, **described))
    return StudyOut(**dict(study_summary(study)), findings=findings)


@router.get("/studies/ready-made", auth=None, response=list[ReadyMadeOut])
def list_ready_made(request: HttpRequest) -> list[ReadyMadeOut]:
    """The comparisons that the papers published, to be sent to `POST /studies`."""
    return [ReadyMadeOut.model_validate(study) for study in READY_MADE.values()]


@router.post("/studies", response=StudyOut)
def start_study(request: Request, body: Body[StudyIn]) -> StudyOut:
    asked = studies.Study("", body.preset, body.setting, body.values, body.settings or {})
    plans, person = asked.plans(), request.auth
    values, name = asked.values_in(plans), type(plans[0].settings).model_fields[body.setting].title
    with transaction.atomic():
        project = open_project(person, body.project) if body.project else default_project(person)
        control.admit(project, plans, seeds=body.seeds, in_study=True)
        study = project.studies.create(
            title=body.title or f"{plans[0].preset.title} by {str(name).lower()}"[:MAX_TITLE],
            preset=body.preset,
            setting=body.setting,
            values=values,
        )
        for seed in range(body.seed, body.seed + body.seeds):
            for place, (plan, value) in enumerate(zip(plans, values, strict=True)):
                label = " ".join(f"{name} {value}".split())[: MAX_TITLE - 30]
                control.start(
                    project, plan, seed, f"{label}, seed {seed}", study=study, study_value=place
                )
    return _in_full(study)


@router.get("/studies/{id}", response=StudyOut)
def get_study(request: Request, id: str) -> StudyOut:
    return _in_full(open_study(request.auth, id))


@router.patch("/studies/{id}", response=StudyOut)
def rename_study(request: Request, id: str, body: Body[StudyChangeIn]) -> StudyOut:
    study = open_study(request.auth, id)
    study.title = body.title
    study.save(update_fields=["title"])
    return _in_full(study)


@router.post("/studies/{id}/pause", response=StudyOut)
def pause_study(request: Request, id: str) -> StudyOut:
    study = open_study(request.auth, id)
    with transaction.atomic():
        control.pause_all(study.runs.all())
    return _in_full(study)


@router.post("/studies/{id}/resume", response=StudyOut)
def resume_study(request: Request, id: str) -> StudyOut:
    """Its paused and failed runs go on."""
    study = open_study(request.auth, id)
    with transaction.atomic():
        for run in study.runs.filter(deleted=None, state__in=(State.PAUSED, State.FAILED)):
            control.resume(run)
    return _in_full(study)


@router.delete("/studies/{id}", response={204: None})
def delete_study(request: Request, id: str) -> Status[None]:
    """Its runs are paused. It can be restored for 30 days."""
    with transaction.atomic():
        study = open_study(request.auth, id)
        control.pause_all(study.runs.all())
        study.deleted = timezone.now()
        study.save(update_fields=["deleted"])
    return Status(204, None)


@router.post("/studies/{id}/restore", response=StudyOut)
def restore_study(request: Request, id: str) -> StudyOut:
    study = open_study(request.auth, id, deleted=True)
    study.deleted = None
    study.save(update_fields=["deleted"])
    return _in_full(study)

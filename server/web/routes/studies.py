from django.http import HttpRequest
from ninja import Body, Router, Status

from evolution.search.studies import READY_MADE
from evolution.search.studies import Study as Comparison
from server.actions import studies
from server.actions.permissions import open_study
from server.web.auth import Request
from server.web.schemas.studies import ReadyMadeOut, StudyChangeIn, StudyIn, StudyOut, study_in_full

router = Router(tags=["studies"])


@router.get("/studies/ready-made", auth=None, response=list[ReadyMadeOut])
def list_ready_made(request: HttpRequest) -> list[ReadyMadeOut]:
    """The comparisons that the papers published, to be sent to `POST /studies`."""
    return [ReadyMadeOut.model_validate(study) for study in READY_MADE.values()]


@router.post("/studies", response=StudyOut)
def start_study(request: Request, body: Body[StudyIn]) -> StudyOut:
    comparison = Comparison("", body.preset, body.setting, body.values, body.settings or {})
    seeds = range(body.seed, body.seed + body.seeds)
    study = studies.start(
        request.auth, comparison, seeds, title=body.title, project_id=body.project
    )
    return study_in_full(study)


@router.get("/studies/{id}", response=StudyOut)
def get_study(request: Request, id: str) -> StudyOut:
    return study_in_full(open_study(request.auth, id))


@router.patch("/studies/{id}", response=StudyOut)
def rename_study(request: Request, id: str, body: Body[StudyChangeIn]) -> StudyOut:
    study = open_study(request.auth, id)
    studies.rename(study, body.title)
    return study_in_full(study)


@router.post("/studies/{id}/pause", response=StudyOut)
def pause_study(request: Request, id: str) -> StudyOut:
    study = open_study(request.auth, id)
    studies.pause(study)
    return study_in_full(study)


@router.post("/studies/{id}/resume", response=StudyOut)
def resume_study(request: Request, id: str) -> StudyOut:
    """Its paused and failed runs go on."""
    study = open_study(request.auth, id)
    studies.resume(study)
    return study_in_full(study)


@router.delete("/studies/{id}", response={204: None})
def delete_study(request: Request, id: str) -> Status[None]:
    """Its runs are paused. It can be restored for 30 days."""
    studies.delete(open_study(request.auth, id))
    return Status(204, None)


@router.post("/studies/{id}/restore", response=StudyOut)
def restore_study(request: Request, id: str) -> StudyOut:
    study = open_study(request.auth, id, deleted=True)
    studies.restore(study)
    return study_in_full(study)

"""What the Brief page asks while someone writes a brief. Nothing is stored."""

from django.http import HttpRequest
from ninja import Body, Router

from evolution.problems.briefs.buildings.model import BuildingBrief
from evolution.problems.briefs.editing import Edit, edit_brief
from evolution.problems.briefs.materials import MATERIALS
from evolution.problems.briefs.reading import review_brief
from evolution.search.config import make_config
from evolution.search.estimates import estimate_seconds
from evolution.warming import warm_up
from server.web.auth import Request
from server.web.lanes import FILES, PREVIEWS
from server.web.schemas.briefs import BriefIn, CheckedOut, CheckIn, checked_out
from server.web.schemas.common import Out

router = Router(tags=["briefs"])

_LONGEST_PREVIEW = 150_000  # Characters. A longer brief holds meshes, and takes as long as a file.


class MaterialOut(Out):
    name: str
    label: str
    note: str
    figures: dict[str, float]


class EstimateOut(Out):
    seconds: float


@router.post("/briefs/check", response=CheckedOut)
def check_brief(request: Request, body: Body[CheckIn]) -> CheckedOut:
    """A brief's content, mistakes and warnings, and what its zones select. Mistakes give 200."""
    edits = [Edit(tuple(edit.path), edit.value) for edit in body.edits]
    lane = FILES if len(body.text) > _LONGEST_PREVIEW else PREVIEWS
    with lane.turn():
        text, removed_comments = edit_brief(body.text, edits) if edits else (body.text, [])
        return checked_out(text, removed_comments, review_brief(text))


@router.post("/briefs/estimate", response=EstimateOut)
@FILES.turn()  # It solves designs, which must not hold up the checks of someone who drags.
def estimate_brief(request: Request, body: Body[BriefIn]) -> EstimateOut:
    """About how long a run of a brief takes with the default settings, on a free machine."""
    preset = (
        "building"
        if isinstance(review_brief(body.text).parts.brief, BuildingBrief)
        else "structure"
    )
    config = make_config(preset, {"brief": body.text})
    warm_up(preset)
    return EstimateOut(seconds=estimate_seconds(config))


@router.get("/briefs/materials", auth=None, response=list[MaterialOut])
def list_materials(request: HttpRequest) -> list[MaterialOut]:
    return [
        MaterialOut(name=name, label=each.label, note=each.note, figures=each.material._asdict())
        for name, each in MATERIALS.items()
    ]

from datetime import datetime

from django.http import HttpRequest
from ninja import Body, Query, Router, Status
from pydantic import Field, StrictInt

from evolution.files.pictures import picture
from evolution.search.designs import looks_in
from evolution.warming import warm_up
from server.actions.forks import fork
from server.actions.permissions import open_publication, open_run
from server.actions.values import Title
from server.errors import ForbiddenError
from server.gallery.models import Publication
from server.gallery.queries import visible_publications
from server.runs.queries import generation_of
from server.web.auth import Request, caller_if_any
from server.web.routes.designs import FAMILY_LIMIT
from server.web.schemas.common import In, Out
from server.web.schemas.designs import DesignOut, design_out
from server.web.schemas.family import FamilyOut, family_of
from server.web.schemas.runs import Credit, ForkOptions, RunOut, credit_of, run_in_full

router = Router(tags=["gallery"])

PAGE = 24
_OFFSET = Query(0, ge=0, le=10**9)  # type: ignore[type-arg]


class PublishIn(In):
    generation: StrictInt
    design: StrictInt
    title: Title


class PublicationOut(Out):
    id: str
    url: str
    title: str
    author: str
    preset: str
    generation: int
    index: int
    created: datetime


class PublishedDesign(PublicationOut):
    design: DesignOut
    optimum: float | None
    credit: Credit | None
    mine: bool = Field(description="Whether the caller published it.")


@router.get("/gallery", auth=None, response=list[PublicationOut])
def list_gallery(request: HttpRequest, offset: int = _OFFSET) -> list[PublicationOut]:
    """Newest first, 24 at a time."""
    page = visible_publications().order_by("-created")[offset : offset + PAGE]
    return [PublicationOut.model_validate(each) for each in page]


@router.get("/gallery/{id}", auth=None, response=PublishedDesign)
def get_published(request: HttpRequest, id: str) -> PublishedDesign:
    published, caller = open_publication(id), caller_if_any(request)
    return PublishedDesign(
        **dict(PublicationOut.model_validate(published)),
        design=design_out(published.run, published.generation, published.index),
        optimum=published.run.problem().optimum,
        credit=credit_of(published.run, in_public=True),
        mine=published.run.project.owner == caller,
    )


@router.get("/gallery/{id}/family", auth=None, response=FamilyOut)
def get_published_family(request: HttpRequest, id: str, limit: int = FAMILY_LIMIT) -> FamilyOut:
    each = open_publication(id)
    return family_of(each.run, each.generation, each.index, limit, caller_if_any(request))


@router.post("/gallery/{id}/forks", response=RunOut)
def fork_published(request: Request, id: str, body: Body[ForkOptions]) -> RunOut:
    """Start a run of the caller's own from a published design."""
    each = open_publication(id)
    credit = Credit(
        title=each.title,
        author=each.author,
        generation=each.generation,
        design=each.index,
        url=each.url,
    )
    return run_in_full(fork(request.auth, each.run, credit, body))


@router.delete("/gallery/{id}", response={204: None})
def unpublish(request: Request, id: str) -> Status[None]:
    published = open_publication(id)
    if published.run.project.owner != request.auth:
        raise ForbiddenError("Only whoever published a design can take it out of the gallery.")
    published.delete()
    return Status(204, None)


@router.get("/runs/{id}/publications", response=list[PublicationOut])
def list_publications(request: Request, id: str) -> list[PublicationOut]:
    own = visible_publications().filter(run=open_run(request.auth, id, "view"))
    return [PublicationOut.model_validate(each) for each in own]


@router.post("/runs/{id}/publications", response=PublicationOut)
def publish(request: Request, id: str, body: Body[PublishIn]) -> PublicationOut:
    """Show a design and its ancestors to anyone. Publishing it again changes its title."""
    run = open_run(request.auth, id, "owner")
    generation = generation_of(run, body.generation, body.design)
    warm_up(run.preset)
    drawn = picture(looks_in(generation, [body.design], run.problem())[0])
    published, _ = Publication.objects.update_or_create(
        run=run,
        generation=body.generation,
        index=body.design,
        defaults={"title": body.title, "picture": drawn},
    )
    return PublicationOut.model_validate(published)

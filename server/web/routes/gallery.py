from datetime import datetime
from functools import partial

from django.http import HttpRequest, HttpResponse
from ninja import Body, Query, Router, Status
from pydantic import Field, StrictInt

from server.actions import forks, gallery
from server.actions.permissions import open_publication, open_run
from server.actions.values import Title
from server.gallery.queries import visible_publications
from server.web.auth import Request, caller_if_any
from server.web.response_cache import cached_response
from server.web.routes.designs import FAMILY_LIMIT
from server.web.schemas.common import In, Out
from server.web.schemas.designs import DesignOut, design_out
from server.web.schemas.family import FamilyOut, family_of
from server.web.schemas.presets import HeadlineOut, MissingPlugin, headline_of, missing_plugin
from server.web.schemas.readable import ReadableOut, readable_out
from server.web.schemas.runs import Credit, ForkOptions, RunOut, credit_of, run_in_full
from server.web.schemas.stresses import StressesOut, stresses_out
from server.web.schemas.sunlight import SunlightOut, sunlight_out

router = Router(tags=["gallery"])

_PAGE_SIZE = 24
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
    headline: HeadlineOut | None
    missing_plugin: MissingPlugin | None
    credit: Credit | None
    mine: bool = Field(description="Whether the caller published it.")


@router.get("/gallery", auth=None, response=list[PublicationOut])
def list_gallery(request: HttpRequest, offset: int = _OFFSET) -> list[PublicationOut]:
    """Newest first, 24 at a time."""
    page = visible_publications().order_by("-created")[offset : offset + _PAGE_SIZE]
    return [PublicationOut.model_validate(each) for each in page]


@router.get("/gallery/{id}", auth=None, response=PublishedDesign)
def get_published(request: HttpRequest, id: str) -> PublishedDesign:
    published = open_publication(id)
    caller = caller_if_any(request)
    return PublishedDesign(
        **dict(PublicationOut.model_validate(published)),
        design=design_out(published.run, published.generation, published.index),
        optimum=published.run.problem().optimum,
        headline=headline_of(published.run),
        missing_plugin=missing_plugin(published.run),
        credit=credit_of(published.run, in_public=True),
        mine=published.run.project.owner == caller,
    )


@router.get("/gallery/{id}/family", auth=None, response=FamilyOut)
def get_published_family(request: HttpRequest, id: str, limit: int = FAMILY_LIMIT) -> FamilyOut:
    published = open_publication(id)
    caller = caller_if_any(request)
    return family_of(published.run, published.generation, published.index, limit, caller)


@router.get("/gallery/{id}/stresses", auth=None, response=StressesOut)
def get_published_stresses(request: HttpRequest, id: str) -> HttpResponse:
    published = open_publication(id)
    describe = partial(stresses_out, published.run, published.generation, published.index)
    return cached_response(request, describe)


@router.get("/gallery/{id}/sunlight", auth=None, response=SunlightOut)
def get_published_sunlight(request: HttpRequest, id: str) -> HttpResponse:
    published = open_publication(id)
    describe = partial(sunlight_out, published.run, published.generation, published.index)
    return cached_response(request, describe)


@router.get("/gallery/{id}/readable", auth=None, response=ReadableOut)
def get_published_readable(request: HttpRequest, id: str) -> HttpResponse:
    published = open_publication(id)
    describe = partial(readable_out, published.run, published.generation, published.index)
    return cached_response(request, describe)


@router.post("/gallery/{id}/forks", response=RunOut)
def fork_published(request: Request, id: str, body: Body[ForkOptions]) -> RunOut:
    """Start a run of the caller's own from a published design."""
    run = forks.fork_publication(request.auth, open_publication(id), body.overrides())
    return run_in_full(run)


@router.delete("/gallery/{id}", response={204: None})
def unpublish(request: Request, id: str) -> Status[None]:
    gallery.unpublish(request.auth, open_publication(id))
    return Status(204, None)


@router.get("/runs/{id}/publications", response=list[PublicationOut])
def list_publications(request: Request, id: str) -> list[PublicationOut]:
    of_run = visible_publications().filter(run=open_run(request.auth, id, "view"))
    return [PublicationOut.model_validate(each) for each in of_run]


@router.post("/runs/{id}/publications", response=PublicationOut)
def publish(request: Request, id: str, body: Body[PublishIn]) -> PublicationOut:
    """Show a design and its ancestors to anyone. Publishing it again changes its title."""
    run = open_run(request.auth, id, "owner")
    published = gallery.publish(run, body.generation, body.design, body.title)
    return PublicationOut.model_validate(published)

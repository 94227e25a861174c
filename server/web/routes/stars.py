"""The stars and notes on a run's designs."""

import threading
from collections import defaultdict
from datetime import datetime

from cachetools import LRUCache, cached
from django.http import HttpResponse
from ninja import Body, Router
from pydantic import Field

from server.accounts.models import Person
from server.actions import stars
from server.actions.permissions import open_project, open_run
from server.actions.values import Note
from server.runs.models import Run
from server.runs.queries import undeleted_runs
from server.stars.models import Star
from server.web.auth import Request
from server.web.response_cache import json_response
from server.web.routes.designs import DESIGN
from server.web.schemas.common import In, Out

router = Router(tags=["stars"])

_KEPT_LISTS = 16


class StarIn(In):
    note: Note | None = Field(None, description="Without one, a star keeps the note that it has.")


class StarOut(Out):
    id: str
    generation: int
    index: int
    name: str = Field(description="Its author's.")
    mine: bool = Field(description="Whether the caller is its author.")
    note: str = Field(description="Plain text; empty if there is none.")
    created: datetime


class StarsOut(Out):
    """All of one run's stars, oldest first."""

    run_id: str
    title: str
    revision: int = Field(description="The run's `stars_revision`. The stars are no older.")
    stars: list[StarOut]


def _star_out(star: Star, *, mine: bool) -> StarOut:
    return StarOut(
        id=star.id,
        generation=star.generation,
        index=star.index,
        name=star.person.shown_name,
        mine=mine,
        note=star.note,
        created=star.created,
    )


def _stars_out(run: Run, described: list[StarOut]) -> StarsOut:
    return StarsOut(run_id=run.id, title=run.title, revision=run.stars_revision, stars=described)


@cached(LRUCache(_KEPT_LISTS), key=lambda run: (run.id, run.stars_revision), lock=threading.Lock())
def _described(run: Run) -> list[tuple[str, StarOut]]:
    """Describe a run's stars once for all who ask, each with its author's id."""
    given = run.stars.select_related("person")
    return [(star.person_id, _star_out(star, mine=False)) for star in given]


def _all_stars(run: Run, caller: Person) -> HttpResponse:
    described = [
        star.model_copy(update={"mine": True}) if author == caller.id else star
        for author, star in _described(run)
    ]
    return json_response(_stars_out(run, described))


@router.get("/runs/{id}/stars", response=StarsOut)
def list_stars(request: Request, id: str) -> HttpResponse:
    return _all_stars(open_run(request.auth, id, "view"), request.auth)


@router.put(DESIGN + "/star", response=StarsOut)
def star_design(
    request: Request, id: str, generation: int, index: int, body: Body[StarIn]
) -> HttpResponse:
    """Star a design, or change the note of the caller's star on it."""
    run = open_run(request.auth, id, "vote")
    stars.star(run, request.auth, generation, index, body.note)
    return _all_stars(run, request.auth)


@router.delete(DESIGN + "/star", response=StarsOut)
def unstar_design(request: Request, id: str, generation: int, index: int) -> HttpResponse:
    """Remove the caller's own star, and its note."""
    run = open_run(request.auth, id, "vote")
    stars.unstar(run, request.auth, generation, index)
    return _all_stars(run, request.auth)


@router.delete("/runs/{id}/stars/{star}", response=StarsOut)
def remove_star(request: Request, id: str, star: str) -> HttpResponse:
    """Remove anyone's star, and its note."""
    run = open_run(request.auth, id, "edit")
    stars.remove(run, star)
    return _all_stars(run, request.auth)


@router.get("/projects/{id}/stars", response=list[StarsOut])
def list_project_stars(request: Request, id: str) -> list[StarsOut]:
    """For each of the project's runs that has stars, newest first; those of studies too."""
    runs = undeleted_runs().filter(project=open_project(request.auth, id))
    starred = list(runs.exclude(stars=None).defer("settings").order_by("-created"))
    by_run = defaultdict(list)
    for star in Star.objects.filter(run__in=runs).select_related("person"):
        by_run[star.run_id].append(_star_out(star, mine=star.person_id == request.auth.id))
    return [_stars_out(run, by_run[run.id]) for run in starred]

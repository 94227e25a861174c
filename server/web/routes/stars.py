"""The stars and notes on a run's designs."""

from collections import defaultdict
from datetime import datetime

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
from server.web.routes.designs import DESIGN
from server.web.schemas.common import In, Out

router = Router(tags=["stars"])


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


def _stars_out(run: Run, given: list[Star], caller: Person) -> StarsOut:
    described = [
        StarOut(
            id=star.id,
            generation=star.generation,
            index=star.index,
            name=star.person.shown_name,
            mine=star.person_id == caller.id,
            note=star.note,
            created=star.created,
        )
        for star in given
    ]
    return StarsOut(run_id=run.id, title=run.title, revision=run.stars_revision, stars=described)


def _all_stars(run: Run, caller: Person) -> StarsOut:
    return _stars_out(run, list(run.stars.select_related("person")), caller)


@router.get("/runs/{id}/stars", response=StarsOut)
def list_stars(request: Request, id: str) -> StarsOut:
    return _all_stars(open_run(request.auth, id, "view"), request.auth)


@router.put(DESIGN + "/star", response=StarsOut)
def star_design(
    request: Request, id: str, generation: int, index: int, body: Body[StarIn]
) -> StarsOut:
    """Star a design, or change the note of the caller's star on it."""
    run = open_run(request.auth, id, "vote")
    stars.star(run, request.auth, generation, index, body.note)
    return _all_stars(run, request.auth)


@router.delete(DESIGN + "/star", response=StarsOut)
def unstar_design(request: Request, id: str, generation: int, index: int) -> StarsOut:
    """Remove the caller's own star, and its note."""
    run = open_run(request.auth, id, "vote")
    stars.unstar(run, request.auth, generation, index)
    return _all_stars(run, request.auth)


@router.delete("/runs/{id}/stars/{star}", response=StarsOut)
def remove_star(request: Request, id: str, star: str) -> StarsOut:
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
        by_run[star.run_id].append(star)
    return [_stars_out(run, by_run[run.id], request.auth) for run in starred]

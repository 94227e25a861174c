"""Who may do what. HTTP and the socket both ask here.

What a stranger asks for is "not found", so that they cannot tell that it exists.
"""

from typing import Literal, cast

from django.db.models import QuerySet

from server.accounts.models import Person
from server.errors import ForbiddenError, NotFoundError
from server.gallery.models import Publication
from server.projects.models import Project
from server.rooms.models import Membership
from server.runs.models import Run, Study

LinkRole = Literal["view", "vote", "edit"]
Role = Literal["view", "vote", "edit", "owner"]
_RANKED: tuple[Role, ...] = ("view", "vote", "edit", "owner")  # Each may do all that is before it.

REVOKED = "The link that you came by has been revoked. Ask the host for a new one."
NO_SUCH_RUN = "This run does not exist, or is someone else's."


def allows(role: Role, needed: Role) -> bool:
    return _RANKED.index(role) >= _RANKED.index(needed)


def projects_of(person: Person, *, deleted: bool = False) -> QuerySet[Project]:
    return Project.objects.filter(owner=person, deleted__isnull=not deleted)


def open_project(person: Person, project_id: str, *, deleted: bool = False) -> Project:
    if project := projects_of(person, deleted=deleted).filter(id=project_id).first():
        return project
    raise NotFoundError("This project does not exist, or is someone else's.")


def studies_of(person: Person, *, deleted: bool = False) -> QuerySet[Study]:
    return Study.objects.filter(project__in=projects_of(person), deleted__isnull=not deleted)


def open_study(person: Person, study_id: str, *, deleted: bool = False) -> Study:
    if study := studies_of(person, deleted=deleted).filter(id=study_id).first():
        return study
    raise NotFoundError("This study does not exist, or is someone else's.")


def undeleted_runs() -> QuerySet[Run]:
    """Those that are not deleted, alone or with their project or study."""
    standing = Run.objects.filter(deleted=None, project__deleted=None, study__deleted=None)
    return standing.select_related("project")


def deleted_runs_of(person: Person) -> QuerySet[Run]:
    return Run.objects.filter(
        project__in=projects_of(person), study__deleted=None, deleted__isnull=False
    )


def runs_shared_with(person: Person) -> QuerySet[Run]:
    joined = person.memberships.filter(link__revoked=False).values("link__run")
    return undeleted_runs().filter(id__in=joined).exclude(project__owner=person)


def roles_in(run: Run) -> dict[str, Role | None]:
    """By person's id, the best role that they hold; None if all their links are revoked."""
    roles: dict[str, Role | None] = {}
    held = Membership.objects.filter(link__run=run).values_list(
        "person", "link__role", "link__revoked"
    )
    for person_id, role, revoked in held:
        best = roles.setdefault(person_id, None)
        if not revoked and not (best and allows(best, cast(Role, role))):
            roles[person_id] = cast(Role, role)
    return roles | {run.project.owner_id: "owner"}


def require(roles: dict[str, Role | None], person_id: str, needed: Role) -> Role:
    if person_id not in roles:
        raise NotFoundError(NO_SUCH_RUN)
    if (role := roles[person_id]) is None:
        raise ForbiddenError(REVOKED)
    if not allows(role, needed):
        who = "its owner" if needed == "owner" else f"those with a link to {needed}"
        raise ForbiddenError(f"Your link lets you {role} this run; only {who} can do this.")
    return role


def open_run(person: Person, run_id: str, needed: Role) -> Run:
    """The run, with the caller's `role` set on it."""
    if (run := undeleted_runs().filter(id=run_id).first()) is None:
        raise NotFoundError(NO_SUCH_RUN)
    run.role = require(roles_in(run), person.id, needed)
    return run


def visible_publications() -> QuerySet[Publication]:
    shown = Publication.objects.filter(
        run__deleted=None, run__project__deleted=None, run__study__deleted=None
    )
    return shown.select_related("run__project__owner").defer("picture")


def open_publication(publication_id: str) -> Publication:
    if publication := visible_publications().filter(id=publication_id).first():
        return publication
    raise NotFoundError("This design is not in the gallery, or not any more.")

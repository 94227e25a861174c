"""Who may do what. HTTP and the socket both ask here.

Each `open_` function returns a record that the person may use, or refuses. What a stranger asks for
is "not found", so that they cannot tell that it exists.
"""

from server.accounts.models import Person
from server.errors import ForbiddenError, NotFoundError
from server.gallery.models import Publication
from server.gallery.queries import visible_publications
from server.projects.models import Project
from server.projects.queries import default_project, projects_of
from server.rooms.models import Membership
from server.rooms.queries import roles_in
from server.rooms.roles import Role, allows
from server.runs.models import Run, Study
from server.runs.queries import studies_of, undeleted_runs

REVOKED = "The link that you came by has been revoked. Ask the host for a new one."
NO_SUCH_RUN = "This run does not exist, or is someone else's."


def open_project(person: Person, project_id: str, *, deleted: bool = False) -> Project:
    if project := projects_of(person, deleted=deleted).filter(id=project_id).first():
        return project
    raise NotFoundError("This project does not exist, or is someone else's.")


def open_study(person: Person, study_id: str, *, deleted: bool = False) -> Study:
    if study := studies_of(person, deleted=deleted).filter(id=study_id).first():
        return study
    raise NotFoundError("This study does not exist, or is someone else's.")


def require_role(roles: dict[str, Role | None], person_id: str, needed: Role) -> Role:
    """Return a person's role among `roles`, or refuse if it does not allow `needed`."""
    if person_id not in roles:
        raise NotFoundError(NO_SUCH_RUN)
    if (role := roles[person_id]) is None:
        raise ForbiddenError(REVOKED)
    if not allows(role, needed):
        who = "its owner" if needed == "owner" else f"those with a link to {needed}"
        raise ForbiddenError(f"Your link lets you {role} this run; only {who} can do this.")
    return role


def open_run(person: Person, run_id: str, needed: Role) -> Run:
    """Return a run in which the person holds at least `needed`, with their `role` set on it."""
    if (run := undeleted_runs().filter(id=run_id).first()) is None:
        raise NotFoundError(NO_SUCH_RUN)
    run.role = require_role(roles_in(run, only=person.id), person.id, needed)
    return run


def members_among(asked: set[tuple[str, str]]) -> set[tuple[str, str]]:
    """Return those pairs of a person's id and a run's in which the person may view the run."""
    runs = undeleted_runs().filter(id__in={run_id for _, run_id in asked})
    joined = Membership.objects.filter(
        person__in={person_id for person_id, _ in asked}, link__run__in=runs, link__revoked=False
    )
    return asked & {
        *runs.values_list("project__owner", "id"),
        *joined.values_list("person", "link__run"),
    }


def open_publication(publication_id: str) -> Publication:
    if publication := visible_publications().filter(id=publication_id).first():
        return publication
    raise NotFoundError("This design is not in the gallery, or not any more.")


def open_project_or_default(person: Person, project_id: str | None) -> Project:
    """Return the named project, or the person's default one. Call it in a transaction."""
    return open_project(person, project_id) if project_id else default_project(person)

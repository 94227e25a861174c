"""Who belongs to a run, and how they have voted."""

from collections import Counter
from typing import cast

from django.db.models import QuerySet

from server.accounts.models import Person
from server.rooms.models import Membership
from server.rooms.roles import Role, allows
from server.runs.models import Run, State
from server.runs.queries import undeleted_runs


def runs_shared_with(person: Person) -> QuerySet[Run]:
    """Return the other people's runs that a person has joined by a link that still works."""
    joined = person.memberships.filter(link__revoked=False).values("link__run")
    return undeleted_runs().filter(id__in=joined).exclude(project__owner=person)


def roles_in(run: Run) -> dict[str, Role | None]:
    """Return each member's highest role, by person's id.

    It is None for someone whose links are all revoked.
    """
    roles: dict[str, Role | None] = {}
    memberships = Membership.objects.filter(link__run=run)
    for person_id, role, revoked in memberships.values_list(
        "person", "link__role", "link__revoked"
    ):
        best_so_far = roles.setdefault(person_id, None)
        if revoked:
            continue
        if best_so_far is None or not allows(best_so_far, cast(Role, role)):
            roles[person_id] = cast(Role, role)
    roles[run.project.owner_id] = "owner"
    return roles


def may_vote(role: Role | None) -> bool:
    return role is not None and allows(role, "vote")


def hidden_round(run: Run) -> int | None:
    """Return the generation in which each person may see only their own picks, if there is one."""
    return run.generation if run.hide_votes and run.state == State.WAITING else None


def tally(run: Run, generation: int) -> Counter[int]:
    """Return the number of votes for each picked design of a generation, by its index."""
    picks = run.votes.filter(generation=generation).values_list("designs", flat=True)
    return Counter(index for designs in picks for index in designs)

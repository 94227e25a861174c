"""Who belongs to a run, and how they have voted."""

from collections import Counter, defaultdict
from typing import cast

from django.db.models import Exists, OuterRef, Q, QuerySet

from server.accounts.models import Person
from server.rooms.models import Membership
from server.rooms.roles import Role, allows
from server.runs.models import Run, State
from server.runs.queries import undeleted_runs


def runs_shared_with(person: Person) -> QuerySet[Run]:
    """Return the other people's runs that a person has joined by a link that still works."""
    joined = person.memberships.filter(link__revoked=False).values("link__run")
    return undeleted_runs().filter(id__in=joined).exclude(project__owner=person)


def roles_in(run: Run, only: str | None = None) -> dict[str, Role | None]:
    """Return each member's highest role, by person's id; or the owner's and that of `only`.

    It is None for someone whose links are all revoked.
    """
    roles: dict[str, Role | None] = {}
    memberships = Membership.objects.filter(link__run=run)
    if only is not None:
        memberships = memberships.filter(person=only)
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


def everyone_has_voted(run: Run) -> bool:
    """Return whether someone is here who may vote, and all such people are done."""
    links = run.links.filter(revoked=False, role__in=("vote", "edit"))
    is_voter = Exists(Membership.objects.filter(link__in=links, person=OuterRef("person")))
    voters = run.presences.filter(is_voter | Q(person=run.project.owner_id), presenting=False)
    done = run.votes.filter(generation=run.generation, done=True).values("person")
    return not voters.exclude(person__in=done).exists() and voters.exists()


def has_picks(run: Run) -> bool:
    """Return whether anyone has picked a design of the present generation."""
    return run.votes.filter(generation=run.generation).exclude(designs=[]).exists()


def hidden_round(run: Run) -> int | None:
    """Return the generation in which each person may see only their own picks, if there is one."""
    return run.generation if run.hide_votes and run.state == State.WAITING else None


def tally(run: Run, generation: int) -> Counter[int]:
    """Return the number of votes for each picked design of a generation, by its index."""
    picks = run.votes.filter(generation=generation).values_list("designs", flat=True)
    return Counter(index for designs in picks for index in designs)


def favourites(run: Run) -> dict[int, int]:
    """Return the design with most votes, by generation, in those before the present one.

    The lower index wins a tie. Generations with no picks are left out.
    """
    tallies: dict[int, Counter[int]] = defaultdict(Counter)
    votes = run.votes.filter(generation__lt=run.generation).order_by("generation")
    for generation, designs in votes.values_list("generation", "designs"):
        tallies[generation].update(designs)
    return {
        generation: max(sorted(counts), key=counts.__getitem__)
        for generation, counts in tallies.items()
        if counts
    }

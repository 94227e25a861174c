"""Links that let other people into a run."""

from django.db import transaction

from server.accounts.models import Person
from server.actions.accounts import rename
from server.actions.changes import mark_changed, queued_transaction
from server.errors import NotFoundError, RevokedLinkError
from server.rooms.models import Link
from server.rooms.roles import LinkRole
from server.runs.models import Run
from server.runs.queries import undeleted_runs


def create_link(run: Run, role: LinkRole) -> Link:
    return run.links.create(role=role)


def revoke_link(run: Run, link_id: str) -> None:
    """Take a link's role from all who joined by it. Their votes so far are kept."""
    with transaction.atomic():
        if not run.links.filter(id=link_id).update(revoked=True):
            raise NotFoundError("This run has no such link.")
        mark_changed(Run.objects.filter(id=run.id))


def join(person: Person, run_id: str, key: str, name: str | None) -> None:
    """Make a person a member by the link with this key, and rename them if `name` is given."""
    with queued_transaction():
        link = Link.objects.filter(run__in=undeleted_runs().filter(id=run_id), key=key).first()
        if link is None:
            raise NotFoundError("This link leads nowhere. It may be cut short, or its run deleted.")
        if link.revoked:
            raise RevokedLinkError("This link has been revoked. Ask the host for a new one.")
        link.memberships.get_or_create(person=person)
        if name:
            rename(person, name)
        mark_changed(Run.objects.filter(id=run_id))

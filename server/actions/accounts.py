"""Handing a guest's work to an account."""

from django.db import transaction
from django.db.models import Exists, OuterRef

from server.accounts.models import Person
from server.actions.presence import disconnect


def merge_guest(account: Person, guest: Person) -> None:
    """Where both joined by one link or voted in one round, the account's own record stands."""
    with transaction.atomic():
        disconnect(guest)
        same_link = account.memberships.filter(link=OuterRef("link"))
        same_round = account.votes.filter(run=OuterRef("run"), generation=OuterRef("generation"))
        guest.memberships.exclude(Exists(same_link)).update(person=account)
        guest.votes.exclude(Exists(same_round)).update(person=account)
        guest.projects.update(owner=account)
        guest.tokens.update(person=account)
        guest.delete()

"""Which run goes next. People share the workers evenly, however many runs each of them has."""

from datetime import datetime, timedelta

from django.db.models import Count, Max, Q, QuerySet
from django.utils import timezone

from server.runs.models import ACTIVE, Run


def turn_after(slice_s: float) -> datetime:
    """Return the `Run.turn` for a run that has just had a slice of so many seconds.

    The longer it took, the further back in the queue it goes.
    """
    return timezone.now() + timedelta(seconds=slice_s)


def unclaimed_runs() -> QuerySet[Run]:
    """Return the active runs that no worker holds."""
    return Run.objects.filter(state__in=ACTIVE, held=False)


def owners_by_priority() -> list[str]:
    """Return the ids of the people who have a run waiting, the next to be served first.

    Those who hold the fewest workers come first, and among them those served longest ago.
    """
    owners = (
        Run.objects.filter(state__in=ACTIVE)
        .values("project__owner")
        .annotate(
            holding=Count("id", filter=Q(held=True)),
            waiting=Count("id", filter=Q(held=False)),
            served=Max("turn"),
        )
        .filter(waiting__gt=0)
        .order_by("holding", "served")
    )
    return [each["project__owner"] for each in owners]

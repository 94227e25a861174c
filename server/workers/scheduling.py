"""Whose run goes next. People take turns, however many runs each of them has."""

from datetime import datetime, timedelta

from django.db.models import Count, Max, Q, QuerySet
from django.utils import timezone

from server.runs.models import ACTIVE, Run


def turn_after(slice_s: float) -> datetime:
    """A run whose one generation outlasts a slice goes further back in the line."""
    return timezone.now() + timedelta(seconds=slice_s)


def unclaimed_runs() -> QuerySet[Run]:
    return Run.objects.filter(state__in=ACTIVE, held=False)


def owners_by_priority() -> list[str]:
    """Those who hold the fewest workers come first, and then those served longest ago."""
    line = (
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
    return [each["project__owner"] for each in line]

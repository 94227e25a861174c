"""Finding published designs."""

from django.db.models import QuerySet

from server.gallery.models import Publication


def visible_publications() -> QuerySet[Publication]:
    """Return the publications whose runs are not deleted."""
    shown = Publication.objects.filter(
        run__deleted=None, run__project__deleted=None, run__study__deleted=None
    )
    return shown.select_related("run__project__owner").defer("picture")

"""Putting designs into the gallery, and taking them out."""

from evolution.files.pictures import picture
from evolution.search.tiles import tiles_in
from server.accounts.models import Person
from server.errors import ForbiddenError
from server.gallery.models import Publication
from server.runs.models import Run
from server.runs.queries import generation_of


def publish(run: Run, generation: int, index: int, title: str) -> Publication:
    """Make a design public, with a picture of it. Publishing it again changes its title."""
    designs = generation_of(run, generation, index)
    image = picture(tiles_in(designs, [index], run.problem())[0])
    published, _ = Publication.objects.update_or_create(
        run=run, generation=generation, index=index, defaults={"title": title, "picture": image}
    )
    return published


def unpublish(person: Person, published: Publication) -> None:
    if published.run.project.owner != person:
        raise ForbiddenError("Only whoever published a design can take it out of the gallery.")
    published.delete()

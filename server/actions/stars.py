"""Starring designs, and writing notes on them."""

from django.db.models import F, QuerySet

from server.accounts.models import Person
from server.actions import control, quotas
from server.actions.changes import mark_changed
from server.errors import NotFoundError, TooManyError
from server.installation import rates
from server.runs.models import Run
from server.runs.queries import stored_generation
from server.stars.models import MAX_NOTE, MAX_STARS, Star


def _mark_stars_changed(runs: QuerySet[Run]) -> None:
    runs.update(stars_revision=F("stars_revision") + 1)
    mark_changed(runs)


def _announce(run: Run) -> None:
    """Tell a locked run's open pages that its stars have changed."""
    _mark_stars_changed(Run.objects.filter(id=run.id))
    run.stars_revision += 1


def star(run: Run, person: Person, generation: int, index: int, note: str | None) -> None:
    """Star a design, or change the note of the person's star on it. None keeps the note."""
    rates.count("stars", person.id)
    stored_generation(run, generation, index)
    quotas.check_disk()
    with control.locked(run):
        mine = run.stars.filter(person=person, generation=generation, index=index).first()
        if mine is None:
            if run.stars.count() >= MAX_STARS:
                raise TooManyError(f"A run may have {MAX_STARS:,} stars. Remove some to add more.")
            run.stars.create(person=person, generation=generation, index=index, note=note or "")
        elif note is None or note == mine.note:
            return
        else:
            mine.note = note
            mine.save(update_fields=["note"])
        _announce(run)


def unstar(run: Run, person: Person, generation: int, index: int) -> None:
    """Take a person's own star, if any, off a design."""
    rates.count("stars", person.id)
    stored_generation(run, generation, index)
    with control.locked(run):
        removed, _ = run.stars.filter(person=person, generation=generation, index=index).delete()
        if removed:
            _announce(run)


def remove(run: Run, star_id: str) -> None:
    """Remove one of a run's stars, whoever gave it."""
    with control.locked(run):
        removed, _ = run.stars.filter(id=star_id).delete()
        if not removed:
            raise NotFoundError("This run has no such star, or not any more.")
        _announce(run)


def mark_author_changed(person: Person) -> None:
    """Have the open pages that show a person's stars fetch them again."""
    _mark_stars_changed(Run.objects.filter(id__in=person.stars.values("run")))


def hand_over(guest: Person, account: Person) -> None:
    """Give a guest's stars to an account. Call it in a transaction."""
    mark_author_changed(guest)
    own = {(each.run_id, each.generation, each.index): each for each in account.stars.all()}
    for given in guest.stars.all():
        if kept := own.get((given.run_id, given.generation, given.index)):
            _join(kept, given)
    guest.stars.update(person=account)


def _join(kept: Star, given: Star) -> None:
    """Make one star of two on the same design, with both notes.

    If they are too long for one note, `given` stays as a star of its own, under its author's name.
    """
    note = "\n".join(dict.fromkeys(filter(None, (kept.note, given.note))))
    if len(note) > MAX_NOTE:
        given.person = Person.objects.create(name=given.person.shown_name)
        given.save(update_fields=["person"])
    else:
        kept.note = note
        kept.save(update_fields=["note"])
        given.delete()

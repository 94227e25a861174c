"""Storing the run that a run file holds."""

from typing import IO

from django.db import transaction

from server.accounts.models import Person
from server.accounts.queries import lock_person
from server.actions import quotas
from server.actions.run_files.format import Manifest
from server.actions.run_files.reading import RunFile, read_run
from server.projects.models import Project
from server.projects.queries import default_project
from server.rooms.models import Vote
from server.runs.models import ACTIVE, Run, SettingsChange, State, StoredGeneration
from server.stars.models import Star

_BATCH_ROWS = 200
_BATCH_BYTES = 10_000_000


def import_run(person: Person, project: Project | None, file: IO[bytes]) -> Run:
    """Check a run file, and store its run in `project` or else the person's default one.

    A run that was going on arrives paused. Its voters and the authors of its stars come as
    names, without any access.
    """
    checked = read_run(file)
    manifest = checked.manifest
    quotas.check_config(checked.config)
    quotas.check_size(generations=manifest.run.wait_at or 0)
    with transaction.atomic():
        run = _create_run(project or default_project(person), checked)
        _create_generations(run, checked)
        changes = [SettingsChange(run=run, **dict(change)) for change in manifest.changes]
        SettingsChange.objects.bulk_create(changes)
        voters = _create_voters(run, manifest)
        _create_votes(run, manifest, voters)
        _create_stars(run, manifest, voters)
    run.role = "owner"
    return run


def _create_generations(run: Run, checked: RunFile) -> None:
    """Store the generations a batch at a time, so that all of them are never in memory."""
    batch = []
    batch_bytes = 0
    for row in checked.rows():
        row.run = run
        batch.append(row)
        batch_bytes += len(row.data)
        if len(batch) == _BATCH_ROWS or batch_bytes >= _BATCH_BYTES:
            StoredGeneration.objects.bulk_create(batch)
            batch = []
            batch_bytes = 0
    StoredGeneration.objects.bulk_create(batch)


def _create_run(project: Project, checked: RunFile) -> Run:
    manifest = checked.manifest
    size = checked.stored_bytes
    lock_person(project.owner)
    quotas.check_storage(project.owner_id, size)

    fields = manifest.run.model_dump(mode="json")
    # A missing plugin's own settings are kept unchecked, for when it is loaded.
    fields["settings"] |= checked.config.settings.model_dump()
    if fields["state"] in (*ACTIVE, State.FAILED):
        fields["state"] = State.PAUSED
    if manifest.credit:
        fields["credit"] = manifest.credit.model_dump() | {"url": None}
    return project.runs.create(
        **fields, generation=len(manifest.generations) - 1, stored_bytes=size
    )


def _create_voters(run: Run, manifest: Manifest) -> list[Person]:
    """Return a person for each voter. The first is the run's new owner; the others are new."""
    guests = Person.objects.bulk_create(Person(name=name) for name in manifest.voters[1:])
    return [run.project.owner, *guests]


def _create_votes(run: Run, manifest: Manifest, voters: list[Person]) -> None:
    Vote.objects.bulk_create(
        Vote(run=run, person=voters[vote.voter], **vote.model_dump(exclude={"voter"}))
        for vote in manifest.votes
    )


def _create_stars(run: Run, manifest: Manifest, voters: list[Person]) -> None:
    """Store the stars, each under its author's name.

    The former owner's become the new owner's own only if the two have the same name.
    """
    authors = list(voters)
    former_name = manifest.voters[0]
    if former_name != authors[0].shown_name and any(star.author == 0 for star in manifest.stars):
        authors[0] = Person.objects.create(name=former_name)
    Star.objects.bulk_create(
        Star(run=run, person=authors[star.author], **star.model_dump(exclude={"author"}))
        for star in manifest.stars
    )

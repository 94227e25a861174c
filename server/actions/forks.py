"""A new run that begins with a copy of another's generation or design, and so outlives it."""

from dataclasses import asdict

from django.db import transaction

from evolution.files.generations import pack
from evolution.library import random_seed
from evolution.search.plan import make_plan
from evolution.search.progress import Progress
from evolution.warming import warm_up
from server.accounts.models import Person
from server.actions import control
from server.actions.rounds import breed_from
from server.projects.queries import default_project
from server.records import MAX_TITLE
from server.runs.models import Origin, Run, State, StoredGeneration
from server.runs.queries import generation_of
from server.web.schemas.runs import Credit, ForkOptions


def fork(person: Person, source: Run, credit: Credit, options: ForkOptions) -> Run:
    """`credit` says which generation or design of the source to begin with."""
    original = generation_of(source, credit.generation, credit.design or 0)
    indices = list(range(len(original))) if credit.design is None else [credit.design]
    # The rules that the source started from are no part of what was shared.
    changes = {"start_rules": "", "search": options.search or source.settings["search"]}
    plan = make_plan(source.preset, source.settings | changes)
    warm_up(source.preset)
    first = original.copied(0, indices, as_parents=False)
    by_eye = plan.settings.search == "by-eye"
    packed = pack(first)
    with transaction.atomic():
        control.admit(project := default_project(person), [plan])
        run = project.runs.create(
            title=options.title or f"After {credit.title}"[:MAX_TITLE],
            preset=source.preset,
            seed=random_seed() if options.seed is None else options.seed,
            settings=plan.settings.model_dump(),
            state=State.WAITING if by_eye else State.QUEUED,
            stored_bytes=len(packed),
            forked_from=source,
            credit=credit.model_dump(),
            **asdict(Progress().after(first, commands=0, seconds=0)),
        )
        StoredGeneration.of(run.id, first, packed, origin=Origin.FORK, source=None).save()
        if by_eye and credit.design is not None:
            breed_from(run, {0: 1})
        if not by_eye:
            control.reset_end_conditions(run, max(plan.settings.generations, 1))
        control.save_and_revoke_lease(run)
    run.role = "owner"
    return run

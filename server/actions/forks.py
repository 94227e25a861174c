"""A new run that begins with a copy of another's generation or designs, and so outlives it."""

import threading
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from django.db import transaction

from evolution import SettingsError
from evolution.errors import shorten
from evolution.files.generations import pack
from evolution.library import random_seed
from evolution.search.config import RunConfig
from evolution.search.forking import carried_over, changed_settings, forked_config
from evolution.search.generation import Generation
from evolution.search.progress import Progress
from evolution.search.sampling import Place
from evolution.warming import warm_up
from server.accounts.models import Person
from server.actions import control, quotas
from server.actions.rehearsals import with_rehearsals
from server.actions.rounds import breed_from
from server.gallery.models import Publication
from server.projects.queries import default_project
from server.records import MAX_TITLE
from server.runs.models import Origin, Run, State, StoredGeneration
from server.runs.queries import generation_of
from server.runs.shortlists import designs_at

PATIENCE_S = 2  # For measuring the designs again while a request waits. Then a worker takes over.

_measuring = threading.Semaphore(2)  # Costly designs are measured on several cores.


@dataclass(frozen=True)
class Overrides:
    """What a person may choose for a fork. None leaves each to its default."""

    settings: Mapping[str, Any] = field(
        default_factory=dict
    )  # Those that differ from the source's.
    seed: int | None = None
    title: str | None = None


@dataclass(frozen=True)
class _Credit:
    """Where a fork begins, as `Run.credit` stores it."""

    title: str
    author: str
    generation: int
    design: int | None  # None for the entire generation.
    url: str
    # For designs from several generations, the place of each. The first is in `generation`.
    places: list[Place] | None = None
    picks: list[int] = field(default_factory=list)  # Those to breed from at once, if by eye.


def fork_run(
    person: Person, source: Run, generation: int, design: int | None, overrides: Overrides
) -> Run:
    """Start a run of the person's own from a generation of `source`, or from one design in it."""
    author = source.project.owner.shown_name
    picks = [] if design is None else [0]
    credit = _Credit(source.title, author, generation, design, source.url, picks=picks)
    return _fork(person, source, credit, overrides)


def fork_publication(person: Person, published: Publication, overrides: Overrides) -> Run:
    """Start a run of the person's own from a published design."""
    place = (published.generation, published.index)
    credit = _Credit(published.title, published.author, *place, published.url, picks=[0])
    return _fork(person, published.run, credit, overrides)


def fork_designs(
    person: Person, source: Run, places: list[Place], picks: list[int], overrides: Overrides
) -> Run:
    """Start a run of the person's own from designs of any generations, by default bred by eye.

    `picks` are positions in `places`, from which its next generation is bred at once.
    """
    overrides = replace(overrides, settings={"search": "by-eye", **overrides.settings})
    search = overrides.settings["search"]
    if strays := [pick for pick in picks if not 0 <= pick < len(places)]:
        cause = f"should be positions in designs, 0 to {len(places) - 1}; got {strays[0]}"
        raise SettingsError({"picks": cause})
    if picks and search != "by-eye":
        raise SettingsError({"picks": f"need the search by-eye; got {shorten(str(search))}"})
    author = source.project.owner.shown_name
    credit = _Credit(source.title, author, places[0].generation, None, source.url, places, picks)
    return _fork(person, source, credit, overrides)


def _credited_designs(source: Run, credit: _Credit) -> Generation:
    """Return copies of the designs that a credit names, or raise `NotFoundError`."""
    if credit.places:
        return designs_at(source, [Place(*place) for place in credit.places]).designs
    original = generation_of(source, credit.generation, credit.design or 0)
    indices = list(range(len(original))) if credit.design is None else [credit.design]
    return original.copied(0, indices, as_parents=False)


def _record_changes(run: Run, before: RunConfig, config: RunConfig) -> None:
    """Note how a fork differs from its source, as a change from generation 0 on."""
    if changed := changed_settings(before, config):
        run.changes.create(
            generation=0,
            before={name: getattr(before.settings, name) for name in changed},
            after={name: getattr(config.settings, name) for name in changed},
        )


def _begin(run: Run, first: Generation, packed: bytes) -> None:
    """Store a locked fork's first generation. If it is bred by eye, breed from any picks."""
    StoredGeneration.of(run.id, first, packed, origin=Origin.FORK, source=None).save()
    run.stored_bytes = len(packed)
    for name, value in asdict(Progress().after(first, commands=0, seconds=0)).items():
        setattr(run, name, value)
    run.message = ""
    if run.settings["search"] != "by-eye":
        run.state = State.QUEUED
        control.reset_end_conditions(run, max(run.settings["generations"], 1))
        return
    run.state = State.WAITING
    if picks := run.credit["picks"]:
        breed_from(run, dict.fromkeys(sorted(picks), 1))


def _fork(person: Person, source: Run, credit: _Credit, overrides: Overrides) -> Run:
    """Start a run with the credited designs. If they are slow to measure, a worker does it."""
    seed = random_seed() if overrides.seed is None else overrides.seed
    warm_up(source.problem_type)
    designs = _credited_designs(source, credit)
    control.require_plugin(source)
    before = source.config()
    config = forked_config(before, overrides.settings)
    quotas.check_config(config)
    with _measuring:
        first = carried_over(designs, before, config, seed, PATIENCE_S)
    packed = b"" if first is None else pack(first)

    @with_rehearsals
    def create() -> Run:
        with transaction.atomic():
            project = default_project(person)
            quotas.check_new_runs(project, [config])
            run = project.runs.create(
                title=overrides.title or f"After {credit.title}"[:MAX_TITLE],
                preset=source.preset,
                declaration=source.declaration,
                seed=seed,
                settings=config.settings.model_dump(),
                forked_from=source,
                credit=asdict(credit),
            )
            _record_changes(run, before, config)
            if first is not None:
                _begin(run, first, packed)
            control.save_and_revoke_lease(run)
        return run

    run = create()
    run.role = "owner"
    return run


def begin_in_worker(run: Run, epoch: int) -> None:
    """Measure and store the first generation of a fork that has none, unless its epoch has passed.

    Raise `SettingsError` if its source is gone for good, or its designs cannot grow.
    """
    source = run.forked_from
    if source is None:
        raise SettingsError({"source": "it was deleted before its designs had been copied"})
    designs = _credited_designs(source, _Credit(**run.credit))
    first = carried_over(designs, source.config(), run.config(), run.seed)
    assert first is not None  # It had no time limit.
    packed = pack(first)

    @with_rehearsals
    def store() -> None:
        with control.locked(run):
            if run.epoch == epoch:
                _begin(run, first, packed)
                control.save_and_revoke_lease(run)

    store()

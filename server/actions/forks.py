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

PATIENCE_S = 20  # For measuring the designs again while a request waits.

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


def fork_run(
    person: Person, source: Run, generation: int, design: int | None, overrides: Overrides
) -> Run:
    """Start a run of the person's own from a generation of `source`, or from one design in it."""
    credit = _Credit(source.title, source.project.owner.shown_name, generation, design, source.url)
    return _fork_generation(person, source, credit, overrides)


def fork_publication(person: Person, published: Publication, overrides: Overrides) -> Run:
    """Start a run of the person's own from a published design."""
    credit = _Credit(
        published.title, published.author, published.generation, published.index, published.url
    )
    return _fork_generation(person, published.run, credit, overrides)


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
    credit = _Credit(source.title, author, places[0].generation, None, source.url, places)
    warm_up(source.problem_type)
    return _fork(person, source, designs_at(source, places).designs, picks, credit, overrides)


def _fork_generation(person: Person, source: Run, credit: _Credit, overrides: Overrides) -> Run:
    """Fork the generation that the credit names, or its one design, which then has one vote."""
    original = generation_of(source, credit.generation, credit.design or 0)
    indices = list(range(len(original))) if credit.design is None else [credit.design]
    warm_up(source.problem_type)
    first = original.copied(0, indices, as_parents=False)
    picks = [] if credit.design is None else [0]
    return _fork(person, source, first, picks, credit, overrides)


def _first_generation(
    designs: Generation, before: RunConfig, config: RunConfig, seed: int
) -> Generation:
    """Return the designs as they are under the fork's settings. Call it with no lock held."""
    with _measuring:
        first = carried_over(designs, before, config, seed, PATIENCE_S)
    if first is None:
        cause = f"measuring these {len(designs):,} designs again takes over {PATIENCE_S} seconds"
        raise SettingsError({"settings": f"{cause}; fork the shortlist, or one design"})
    return first


def _record_changes(run: Run, before: RunConfig, config: RunConfig) -> None:
    """Note how a fork differs from its source, as a change from generation 0 on."""
    if changed := changed_settings(before, config):
        run.changes.create(
            generation=0,
            before={name: getattr(before.settings, name) for name in changed},
            after={name: getattr(config.settings, name) for name in changed},
        )


def _fork(
    person: Person,
    source: Run,
    designs: Generation,
    picks: list[int],
    credit: _Credit,
    overrides: Overrides,
) -> Run:
    """Start a run with these designs. If it is bred by eye, breed from any picks at once."""
    seed = random_seed() if overrides.seed is None else overrides.seed
    control.require_plugin(source)
    before = source.config()
    config = forked_config(before, overrides.settings)
    quotas.check_config(config)
    first = _first_generation(designs, before, config, seed)
    by_eye = config.settings.search == "by-eye"
    packed = pack(first)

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
                state=State.WAITING if by_eye else State.QUEUED,
                stored_bytes=len(packed),
                forked_from=source,
                credit=asdict(credit),
                **asdict(Progress().after(first, commands=0, seconds=0)),
            )
            _record_changes(run, before, config)
            StoredGeneration.of(run.id, first, packed, origin=Origin.FORK, source=None).save()
            if by_eye and picks:
                breed_from(run, dict.fromkeys(sorted(picks), 1))
            if not by_eye:
                control.reset_end_conditions(run, max(config.settings.generations, 1))
            control.save_and_revoke_lease(run)
        return run

    run = create()
    run.role = "owner"
    return run

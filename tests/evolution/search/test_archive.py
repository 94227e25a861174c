"""The archive of unlike good designs, and the shortlist of tables that comes of it."""

import json
from dataclasses import asdict
from itertools import combinations

import pytest

from benchmarks.shortlists import frame_overlap
from evolution import evolve
from evolution.analysis.frames import stray_share
from evolution.files.generations import pack, unpack
from evolution.search.archive import Archivist, Entry
from evolution.search.config import make_config
from evolution.search.designs import form_of
from evolution.search.evolver import Evolver
from evolution.search.progress import Progress

SMALL = {"population": 30, "cycle": 20}


def run(generations):
    evolver = Evolver(make_config("table", SMALL), seed=1)
    return evolver, [evolver.step() for _ in range(generations)]


def test_a_table_run_shortlists_six_sound_tables_whose_frames_differ():
    tables = evolve("table", seed=104, generations=500).shortlist
    assert len(tables) >= 6
    assert max(frame_overlap(*pair) for pair in combinations(tables, 2)) <= 0.6
    for table in tables:
        assert table.fitness >= tables[0].fitness / 4
        assert table.measures["feasible"] == 1
        assert table.measures["top_fill"] > 0.9
        assert stray_share(form_of(table)) < 0.1


def test_it_knows_where_good_designs_are_that_the_population_has_lost():
    evolver, generations = run(40)
    entries = [Entry(*fields) for fields in evolver.progress.search_state["archive"].values()]
    for entry in entries:
        assert generations[entry.generation].fitness[entry.design] == entry.fitness
        assert generations[entry.generation].feasible()[entry.design]
    assert any(entry.fitness not in generations[-1].fitness for entry in entries)


def test_it_does_not_change_the_search(monkeypatch):
    with_archive = run(25)[1][-1]
    monkeypatch.setattr(Archivist, "updated", lambda *_: {})
    assert pack(run(25)[1][-1]) == pack(with_archive)


def test_it_is_the_same_after_a_restart_on_more_threads():
    halfway, generations = run(20)
    resumed = Evolver(make_config("table", SMALL), seed=1, threads=2)
    progress = Progress(**json.loads(json.dumps(asdict(halfway.progress), sort_keys=True)))
    assert resumed.can_resume(progress.search_state, 19, 30)
    resumed.resume(progress, unpack(pack(generations[-1])))
    for _ in range(20):
        resumed.step()
    archive = resumed.progress.search_state["archive"]
    assert archive == run(40)[0].progress.search_state["archive"]
    assert archive != progress.search_state["archive"]


@pytest.mark.parametrize(
    "fields", [[1, 1, 2, 0], [1, 1, -1, 0], [1, 1, 0, 30], [1, 1, 0], ["1", 1, 0, 0], 5]
)
def test_an_archive_that_the_run_could_not_have_is_refused(fields):
    evolver, _ = run(2)
    state = evolver.progress.search_state
    assert evolver.can_resume(state | {"archive": {"7": [1, 1, 0, 0]}}, 1, 30)
    assert not evolver.can_resume(state | {"archive": {"7": fields}}, 1, 30)

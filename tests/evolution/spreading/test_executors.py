"""`evolve` with an executor gives the run that one thread gives."""

import os
import threading
from collections import Counter
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_all_start_methods, get_context

import pytest

from evolution import InputError, Measure, Problem, ProblemError, SettingsError, evolve, register
from evolution.files.generations import pack
from evolution.plugins import load_file
from evolution.search.config import make_config
from evolution.search.evolver import Evolver
from evolution.spreading import tasks
from evolution.spreading.dispatch import LONGEST_TASK_S, SHORTEST_TASK_S, task_size
from evolution.spreading.evaluator import SpreadEvaluator
from evolution.spreading.workers import Workers
from tests.manual import CANOPY_PLUGIN, canopy_file
from tests.quick import quick

SMALL = {"seed": 3, "population": 16, "generations": 4}


class AtOnce(Executor):
    """Does each task as it is given, on copies, as another process would."""

    def __init__(self):
        self.tasks = []

    def submit(self, function, task):
        self.tasks.append(task)
        future = Future()
        future.set_result(function(task))
        return future


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        yield pool


def outcome(result):
    return result.history, result.commands, [design.genome for design in result.shortlist]


@pytest.mark.parametrize(
    "preset",
    ["table", "family", "symbiosis", "subshapes", "shape", "tree", "house", "stool", "housing"],
)
def test_every_kind_of_genome_is_stored_as_on_one_thread(preset):
    config = make_config(preset, quick(preset) | {"population": 6, "elites": 1})
    executor = AtOnce()
    alone = Evolver(config, seed=5)
    spread = Evolver(config, seed=5, evaluator=SpreadEvaluator(config, Workers(executor)))
    for _ in range(3):
        assert pack(spread.step()) == pack(alone.step())
    assert spread.progress.commands == alone.progress.commands
    assert executor.tasks


def test_a_brief_sends_no_genome_twice():
    config = make_config("stool", quick("stool") | {"population": 3, "elites": 0})
    executor = AtOnce()
    evaluator = SpreadEvaluator(config, Workers(executor))
    genomes = Evolver(config, seed=5).step().genomes
    evaluator._assess(genomes[[0, 0, 0]])
    evaluator._assess(genomes[[0, 0]])
    assert len(executor.tasks) == 1


@pytest.mark.parametrize("reads", ["cells", "genome"])
def test_a_fitness_is_called_for_the_same_designs_as_on_one_thread(reads):
    lock = threading.Lock()  # Threads need nothing to be picklable.

    def run(**options):
        calls = Counter()

        def fitness(design):
            with lock:
                calls[tuple(design.cells)] += 1
            return len(getattr(design, reads))

        return outcome(evolve("table", fitness=fitness, **SMALL, **options)), calls

    with ThreadPoolExecutor(2) as threads:
        assert run(executor=threads) == run()


def test_processes_take_a_lambda_with_much_data(processes):
    weights = list(range(100_000))
    options = SMALL | {"fitness": lambda design: -abs(weights[70] - len(design.cells))}
    spread = evolve("table", executor=processes, **options)
    assert outcome(spread) == outcome(evolve("table", **options))


@pytest.mark.skipif("fork" not in get_all_start_methods(), reason="this system cannot fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_pool_does_the_calls_and_one_that_breaks_is_reported():
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        result = evolve("table", executor=pool, fitness=lambda _: os.getppid(), **SMALL)
        assert result.best.fitness == os.getpid()
        with pytest.raises(InputError, match="BrokenProcessPool"):
            evolve("table", executor=pool, fitness=lambda _: os._exit(1), **SMALL)


def test_a_plugin_travels_with_the_run_even_after_an_edit(processes, tmp_path, own_registry):
    from evolution import plugins

    histories = []
    for text in (CANOPY_PLUGIN, CANOPY_PLUGIN.replace("len(cells), ", "2 * len(cells), ")):
        path = canopy_file(tmp_path, text)
        plugins._loaded_files.discard(path.resolve())
        load_file(path)
        path.unlink()
        spread = evolve("canopy", executor=processes, **SMALL)
        assert outcome(spread) == outcome(evolve("canopy", **SMALL))
        histories.append(spread.history)
    assert histories[0] != histories[1]


def test_a_problem_of_a_script_fails_in_a_worker_as_it_does_here(processes, own_registry):
    @register
    class Fussy(Problem):
        name = "fussy"
        measures = (Measure("size"),)

        class Settings:
            most: int = 1_000_000

        def measure(self, cells):
            if len(cells) > self.settings.most:
                raise KeyError(len(cells))
            return {"size": len(cells)}

        def fitness(self, measures):
            return measures["size"]

    assert outcome(evolve("fussy", executor=processes, **SMALL)) == outcome(
        evolve("fussy", **SMALL)
    )
    here, there = (failure_of("fussy", most=30, executor=each) for each in (None, processes))
    assert str(there) == str(here) and "raise KeyError" in str(there)
    assert there.__cause__.args == here.__cause__.args


def failure_of(preset, **options):
    with pytest.raises(ProblemError) as raised:
        evolve(preset, **SMALL, **options)
    return raised.value


def test_a_failing_fitness_keeps_its_traceback_and_its_design(processes):
    def fitness(design):
        return 1 / (len(design.cells) % 3)

    here, there = (failure_of("table", fitness=fitness, executor=e) for e in (None, processes))
    assert str(there) == str(here) and "The design's rules" in str(there)
    assert isinstance(there.__cause__, ZeroDivisionError)


def test_a_fitness_that_cannot_be_sent_or_loaded_is_explained(processes, tmp_path, monkeypatch):
    lock = threading.Lock()
    with pytest.raises(InputError, match=r"The fitness cannot be sent .*lock"):
        evolve("table", executor=processes, fitness=lambda _: lock.locked(), **SMALL)

    processes.submit(int).result()  # It has started, and so never sees the new path.
    (tmp_path / "only_here.py").write_text("def size(design): return len(design.cells)")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match=r"could not load the fitness .*'only_here'"):
        evolve("table", executor=processes, fitness=__import__("only_here").size, **SMALL)


def test_a_worker_with_another_engine_is_refused(processes, monkeypatch):
    monkeypatch.setattr(tasks, "engine_version", lambda: "engine 0 on Python 3.11")
    with pytest.raises(InputError, match="another version of Formgarden"):
        evolve("table", executor=processes, **SMALL)


def test_an_interruption_cancels_what_is_outstanding(monkeypatch):
    futures = []

    class Stuck(Executor):
        def submit(self, *_):
            futures.append(Future())
            return futures[-1]

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("evolution.spreading.dispatch.wait", interrupt)
    with pytest.raises(KeyboardInterrupt):
        evolve("table", executor=Stuck(), **SMALL)
    assert futures and all(future.cancelled() for future in futures)


@pytest.mark.parametrize("executor", [4, "tcp://127.0.0.1:8786", ProcessPoolExecutor])
def test_what_is_no_executor_is_refused(executor):
    with pytest.raises(SettingsError, match=r"executor: should be a concurrent\.futures\.Executor"):
        evolve("table", executor=executor)


def test_tasks_suit_their_cost_and_shrink_toward_the_end():
    assert task_size(400, 2, None) == task_size(400, 2, 5.0) == task_size(3, 2, 0.1) == 1
    assert task_size(400, 2, 0.1) == LONGEST_TASK_S / 0.1
    assert task_size(400, 64, 0.001) == SHORTEST_TASK_S / 0.001
    assert task_size(24, 2, 0.05) > task_size(12, 2, 0.05) > 1

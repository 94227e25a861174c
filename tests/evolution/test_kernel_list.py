import threading

import numpy as np
import pytest
from numba import typeof

from evolution import compile_queue, kernel_list, kernels
from evolution.compiling import dispatch
from evolution.compiling.signatures import describe, type_described
from evolution.kernel_cache import compile_lock
from evolution.kernel_list import STAGES, kernels_of, listed_problems, signatures_of
from evolution.problems.registry import PRESETS
from tests.list_kernels import NO_PROBLEM, calls_of

REMEDY = "run: python -m tests.list_kernels"
BUILT_IN = {problem.name: problem for problem, _ in PRESETS.values() if problem.is_built_in()}


def test_every_built_in_problem_is_listed():
    assert set(listed_problems()) == {*BUILT_IN, NO_PROBLEM}, REMEDY


@pytest.mark.parametrize("problem", BUILT_IN)
def test_the_list_has_all_that_a_run_calls(problem):
    calls = calls_of(BUILT_IN[problem].presets[0].name)
    assert {name for name, _ in calls["first"]} <= set(kernels_of([problem], "first")), REMEDY
    for name, kinds in calls["later"]:
        assert name in kernels_of([problem], *STAGES), REMEDY
        described = [describe(kind) for kind in kinds]
        assert described in signatures_of(name), REMEDY
        assert tuple(map(type_described, described)) == kinds


def test_a_type_is_described_with_its_layout_and_whether_it_can_be_written():
    fixed = np.zeros((2, 3), np.int32)[:, ::2]
    fixed.flags.writeable = False
    kind = typeof((fixed, True, 0.5, None))
    assert describe(kind) == ["int32 2A readonly", "bool", "float64", "none"]
    assert type_described(describe(kind)) == kind


def test_a_first_generation_does_not_wait_for_variation():
    breeding = "evolution.encodings.parametric.breeding.breed"
    assert breeding in set(kernels_of(["table"], "later")) - set(kernels_of(["table"], "first"))


@pytest.fixture
def ready(tmp_path, monkeypatch):
    """The kernels that count as compiled, in a queue of the test's own."""
    names = set()
    monkeypatch.setattr(compile_queue, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(compile_queue, "is_ready", names.__contains__)
    return names


def test_the_queue_has_first_generations_before_the_rest(ready):
    queue = compile_queue.next_kernels()
    early = kernels_of(listed_problems(), "first")
    assert set(queue[: len(early)]) == set(early)
    assert set(queue) == set(kernels_of(listed_problems(), *STAGES))
    assert not compile_queue.is_empty()
    ready.update(queue)
    assert compile_queue.next_kernels() is None
    assert compile_queue.is_empty()


def test_a_run_that_is_asked_for_goes_first_and_is_then_left_the_cores(ready, monkeypatch):
    compile_queue.request("house")
    assert compile_queue.next_kernels() == kernels_of(["house"], *STAGES)
    ready.update(kernels_of(["house"], *STAGES))
    assert compile_queue.next_kernels() == []
    assert compile_queue.next_kernels(is_spare=True) is None
    monkeypatch.setattr(compile_queue, "_LEAVE_CORES_S", 0)
    assert compile_queue.next_kernels()


def count_up(numbers):
    numbers[0] += 1


def test_a_compilation_gives_way_to_a_run_that_needs_other_kernels(ready, tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "module_folder", lambda module: tmp_path)
    counting = kernels.kernel(count_up)
    numbers = np.zeros(1)

    def compile_as_a_run_starts(_kernel):
        compile_queue.request("house")
        counting(numbers)

    monkeypatch.setattr(compile_queue, "compile_unless_taken", compile_as_a_run_starts)
    compile_queue._compile_unless_overtaken("evolution.rules.growth._grow_until_full")
    assert numbers[0] == 0
    counting(numbers)
    assert numbers[0] == 1


def test_a_kernel_that_another_is_compiling_is_passed_over():
    kernel = kernels_of(["table"], "first")[0]
    answers = []
    other = threading.Thread(
        target=lambda: answers.append(kernel_list.compile_unless_taken(kernel))
    )
    with compile_lock(*kernel.rsplit(".", 1)):
        other.start()
        other.join()
    assert [*answers, kernel_list.compile_unless_taken(kernel)] == [False, True]
    assert kernel_list.is_ready(kernel)


def test_threads_that_make_a_kernels_first_call_together_all_run_it(tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "module_folder", lambda module: tmp_path)
    counting = kernels.kernel(count_up)
    counts = np.zeros((4, 1))
    threads = [threading.Thread(target=counting, args=[row]) for row in counts]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert counts.tolist() == [[1]] * 4
    assert counting.func is counting.dispatcher()
    assert counting.dispatcher().stats.cache_misses.total() == 1

"""When the supervisor starts its workers."""

from unittest.mock import Mock

import pytest

from server.commands import supervisor
from tests.live import until


@pytest.fixture
def start_child(monkeypatch):
    start = Mock()
    start.return_value.poll.return_value = None
    monkeypatch.setattr(supervisor, "start_child", start)
    monkeypatch.setattr(supervisor, "_CHECK_EVERY_S", 0.01)
    return start


def test_with_compiled_kernels_all_workers_start_at_once(start_child, monkeypatch):
    monkeypatch.setattr(supervisor, "is_compiled", lambda: True)
    with supervisor.Supervisor(count=3, threads=1):
        assert start_child.call_count == 3


def test_with_an_empty_cache_one_worker_has_a_head_start(start_child, monkeypatch):
    clock = Mock(return_value=0)
    monkeypatch.setattr(supervisor, "monotonic", clock)
    monkeypatch.setattr(supervisor, "is_compiled", lambda: False)
    with supervisor.Supervisor(count=3, threads=1):
        assert start_child.call_count == 1
        clock.return_value = 60
        until(lambda: start_child.call_count == 3, "the other workers")
    assert start_child.call_count == 3

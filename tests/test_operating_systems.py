"""What differs on Windows and macOS, as far as it can be simulated anywhere."""

import asyncio
import io
import os
import resource
import runpy
import socket
import subprocess
import sys
from asyncio.proactor_events import BaseProactorEventLoop
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from evolution import InputError
from server import cli
from server.commands import event_loop, operating_systems, supervisor
from server.installation import environment


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(operating_systems, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.delattr(os, "nice")
    monkeypatch.setattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0x4000, raising=False)


def test_a_worker_looks_at_its_parents_pipe_without_waiting():
    reading, writing = os.pipe()
    assert not operating_systems.is_pipe_closed(reading)
    os.close(writing)
    assert operating_systems.is_pipe_closed(reading)
    os.close(reading)


def test_on_windows_it_only_peeks_at_the_pipe(windows, monkeypatch):
    peek = Mock(side_effect=[(0, 0), BrokenPipeError()])
    monkeypatch.setitem(sys.modules, "_winapi", SimpleNamespace(PeekNamedPipe=peek))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle={0: 44}.get))
    assert [operating_systems.is_pipe_closed(0) for _ in range(2)] == [False, True]
    peek.assert_called_with(44)


def test_on_windows_workers_are_started_at_a_low_priority(windows, monkeypatch, settings):
    settings.WORKER_NICENESS = 15
    start = Mock()
    start.return_value.poll.return_value = None
    monkeypatch.setattr(subprocess, "Popen", start)
    with supervisor.Supervisor(count=1, threads=1):
        operating_systems.lower_own_priority(15)
    assert start.call_args.kwargs["creationflags"] == subprocess.BELOW_NORMAL_PRIORITY_CLASS


def test_elsewhere_a_worker_lowers_its_own_priority(monkeypatch):
    monkeypatch.delenv("FORMGARDEN_NICE")
    monkeypatch.setattr(os, "nice", Mock())
    operating_systems.lower_own_priority(environment.worker_niceness())
    os.nice.assert_called_once_with(15)
    monkeypatch.setenv("FORMGARDEN_NICE", "-1")
    with pytest.raises(InputError, match="FORMGARDEN_NICE should be 0 to 19"):
        environment.worker_niceness()


class FlakyProactor:
    """Stands in for Windows' own. Its first client hangs up while it is being accepted."""

    def __init__(self):
        self.outcomes = [OSError(22, "The network name is no longer available"), (Mock(), "client")]

    def set_loop(self, loop):
        self.loop = loop

    def accept(self, listener):
        future = self.loop.create_future()
        if self.outcomes:
            outcome = self.outcomes.pop(0)
            (future.set_exception if isinstance(outcome, OSError) else future.set_result)(outcome)
        return future

    def select(self, timeout):
        return []

    def recv(self, *_):
        return self.loop.create_future()

    def close(self):
        pass


def test_the_proactor_loop_keeps_its_listener_after_a_failed_accept(monkeypatch):
    monkeypatch.setattr(asyncio, "IocpProactor", FlakyProactor, raising=False)
    monkeypatch.setattr(asyncio, "ProactorEventLoop", BaseProactorEventLoop, raising=False)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        on_windows = runpy.run_path(event_loop.__file__, run_name=event_loop.__name__)
    assert on_windows["LOOP"] == "server.commands.event_loop:new_loop"

    async def serve_one_client(listener):
        loop = asyncio.get_running_loop()
        served = loop.create_future()
        loop._make_socket_transport = lambda *_, extra, **__: served.set_result(extra["peername"])
        loop.set_exception_handler(lambda _, context: served.set_exception(context["exception"]))
        await loop.create_server(asyncio.Protocol, sock=listener)
        return await served, listener.fileno() != -1

    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        asyncio.Runner(loop_factory=on_windows["new_loop"]) as runner,
    ):
        assert runner.run(serve_one_client(listener)) == ("client", True)


def test_output_in_a_windows_code_page_survives_any_name(monkeypatch, tmp_path):
    file = tmp_path / "Ω表é.rules"
    file.write_text("start F(1)")
    output = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", output)
    monkeypatch.setattr(sys, "argv", ["formgarden", "grow", str(file), str(file)])
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # `main` changes it.
    assert cli.main() == 0
    assert "\\u03a9\\u8868é.rules" in output.buffer.getvalue().decode("cp1252")


@pytest.mark.parametrize(
    ("soft", "hard", "expected"),
    [
        (256, resource.RLIM_INFINITY, 10_240),  # As on macOS.
        (1_024, 2_000, 2_000),
        (500_000, 500_000, 500_000),
    ],
)
def test_the_limit_on_open_files_is_raised_as_far_as_allowed(monkeypatch, soft, hard, expected):
    limits = [(soft, hard)]

    def set_limit(_, wanted):
        if wanted[0] > 24_576:
            raise ValueError("current limit exceeds maximum limit")
        limits.append(wanted)

    monkeypatch.setattr(resource, "getrlimit", lambda _: limits[-1])
    monkeypatch.setattr(resource, "setrlimit", set_limit)
    operating_systems.allow_many_open_files()
    assert limits[-1] == (expected, hard)

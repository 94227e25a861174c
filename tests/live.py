"""A real `serve` process and a real browser, for tests, benchmarks and the docs' pictures."""

import json
import os
import shutil
import ssl
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import httpx
import psutil
from playwright.sync_api import Browser, sync_playwright
from websockets.exceptions import ConnectionClosed
from websockets.frames import Close
from websockets.sync.client import ClientConnection, connect
from websockets.typing import Origin

from evolution.kernel_cache import cache_folder

ROOT = Path(__file__).parents[1]
FORMGARDEN = (sys.executable, "-m", "server")
PATIENCE_S = 120
_IDLE = httpx.Limits(keepalive_expiry=2)  # Well before the server hangs up, at 5 s.
_NO_TLS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # Loading certificates would slow each guest.

Found = TypeVar("Found")


def until(condition: Callable[[], Found | None], what: str) -> Found:
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {PATIENCE_S} s for {what}")
        time.sleep(0.02)
    return found


class Server:
    """Listens on a free loopback port, and on the same one when started again."""

    subcommand = "serve"

    def __init__(
        self, data: Path, *options: str, command: Sequence[str] = FORMGARDEN, **environment: str
    ) -> None:
        self.data, self.url = data, ""
        self._command = [*command, self.subcommand, f"--data-dir={data}", *options]
        self.folder = ROOT
        self.environment = {**os.environ, "NUMBA_CACHE_DIR": str(cache_folder().parent)}
        self.environment |= {"DATABASE_URL": "", "REDIS_URL": "", **environment}

    def _launch(self, greeting: str, *options: str) -> str:
        self.process = psutil.Popen(
            [*self._command, *options],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            text=True,
        )
        announcement: str = self.process.stdout.readline() if self.process.stdout else ""
        if not announcement.startswith(greeting):
            raise RuntimeError(f"{self.subcommand} did not start; it printed {announcement!r}")
        return announcement

    def start(self) -> "Server":
        port = f"--port={httpx.URL(self.url).port or 0}"
        self.url = self._launch("Formgarden is at http://", port).split()[-1].rstrip("/")
        return self

    def workers(self) -> list[psutil.Process]:
        """Its worker processes, without those that only compile."""
        found = []
        for child in self.process.children():
            with suppress(psutil.NoSuchProcess):
                if is_alive(child) and "--child" in child.cmdline():
                    found.append(child)
        return found

    def kill(self) -> None:
        for process in [self.process, *self.process.children()]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.communicate()

    def stop(self) -> None:
        if self.process.poll() is None:
            self.process.terminate()
            self.process.communicate(timeout=PATIENCE_S)

    def __enter__(self) -> "Server":
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()


class Worker(Server):
    subcommand = "worker"

    def start(self) -> "Worker":
        self._launch("Working on the runs")
        return self


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Guest:
    """A program that uses the API with a token."""

    def __init__(self, url: str, authorization: dict[str, str] | None = None) -> None:
        self.http = httpx.Client(
            base_url=url, timeout=PATIENCE_S, trust_env=False, verify=_NO_TLS, limits=_IDLE
        )
        self.authorization = authorization or {
            "Authorization": f"Bearer {self.post('/api/guests')['token']}"
        }
        self.http.headers.update(self.authorization)

    def at(self, url: str) -> "Guest":
        """The same person, at another web process."""
        return Guest(url, self.authorization)

    def get(self, path: str) -> Any:
        return self.http.get(path).raise_for_status().json()

    def post(self, path: str, **body: Any) -> Any:
        return self.http.post(path, json=body).raise_for_status().json()

    def socket(
        self, run_id: str, after: int = -1, origin: Origin | None = None
    ) -> ClientConnection:
        url = self.http.base_url.copy_with(scheme="ws", path=f"/ws/runs/{run_id}")
        headers = self.authorization
        return connect(
            f"{url}?after={after}", origin=origin, additional_headers=headers, proxy=None
        )

    def wait_for(self, run_id: str, condition: Callable[[Any], bool]) -> Any:
        def reached() -> Any:
            run = self.get(f"/api/runs/{run_id}")
            if run["state"] == "failed":
                raise RuntimeError(f"the run failed: {run['message']}")
            return condition(run) and run

        return until(reached, f"run {run_id}")

    def waiting(self, preset: str = "breed", **body: Any) -> Any:
        """Start a run that is bred by eye, and wait for its first designs."""
        run = self.post("/api/runs", preset=preset, **body)
        return self.wait_for(run["id"], lambda run: run["state"] == "waiting")

    def invite(self, run_id: str, role: str, name: str | None = None) -> "Guest":
        key, guest = (
            self.post(f"/api/runs/{run_id}/links", role=role)["key"],
            Guest(str(self.http.base_url)),
        )
        guest.post(f"/api/runs/{run_id}/join", key=key, name=name)
        return guest

    def finished(self, run_id: str) -> Any:
        return self.wait_for(run_id, lambda run: run["state"] == "finished")


def next_of(socket: ClientConnection, kind: str, wanted: Callable[[Any], object] = bool) -> Any:
    """The body of the next message of a type that meets a condition."""
    while True:
        message = json.loads(socket.recv(PATIENCE_S))
        if message["type"] == kind and wanted(message[kind]):
            return message[kind]


def close_of(socket: ClientConnection) -> Close | None:
    """Read to the socket's end, and say how the server closed it."""
    try:
        while True:
            socket.recv(PATIENCE_S)
    except ConnectionClosed as closed:
        return closed.rcvd


class NoChromiumError(Exception):
    pass


@contextmanager
def chromium() -> Iterator[Browser]:
    names = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
    path = os.environ.get("FORMGARDEN_CHROMIUM") or next(filter(None, map(shutil.which, names)), "")
    if not path:
        raise NoChromiumError(
            "Browser tests need Chromium on PATH (Debian: apt-get install chromium; Fedora: dnf "
            "install chromium), or FORMGARDEN_CHROMIUM set to the path of Chromium or Chrome."
        )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()

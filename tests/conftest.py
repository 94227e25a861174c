import os

import pytest
from hypothesis import HealthCheck, settings

from evolution.problems.registry import PRESETS
from evolution.warming import warm_up
from frontend import bundle
from tests.live import Guest, Server

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The slowest folders and files, so that no process is left with one of them at the end.
_RUN_FIRST = (
    "tests/live_server/",
    "tests/upgrade/",
    "tests/browser/",
    "tests/test_commands.py",
    "tests/evolution/search/test_every_search.py",
    "tests/evolution/problems/",
    "tests/server/",
)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    def place(item):
        matches = (at for at, start in enumerate(_RUN_FIRST) if item.nodeid.startswith(start))
        return next(matches, len(_RUN_FIRST))

    items.sort(key=place)


@pytest.fixture(scope="session", autouse=True)
def _kernels(worker_id):
    """Two processes begin at opposite ends, and so share the compiling."""
    for name in list(PRESETS)[:: -1 if worker_id == "gw1" else 1]:
        warm_up(name)


@pytest.fixture(scope="session")
def built_frontend():
    bundle.build()


@pytest.fixture(scope="session")
def server(tmp_path_factory, built_frontend):
    """One real server, for the tests that do it no harm."""
    with Server(tmp_path_factory.mktemp("data"), "--workers=2") as running:
        yield running


@pytest.fixture
def guest(server):
    return Guest(server.url)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI everything is installed, so a skipped test is a test that was forgotten."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
    return report


@pytest.fixture
def own_registry():
    """Problems that a test registers are gone after it."""
    built_in = dict(PRESETS)
    yield
    PRESETS.clear()
    PRESETS.update(built_in)

"""manage.py, the package and the README name the same versions of Python."""

import platform
import runpy
import sys
import tomllib

import pytest
from packaging.specifiers import SpecifierSet

from tests.live import ROOT


def refusal_on(monkeypatch, minor, system="linux"):
    """Return what manage.py says to Python 3.`minor` on an Intel processor, if it refuses."""
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, minor, 0, "final", 0))
        patch.setattr(sys, "platform", system)
        patch.setattr(platform, "machine", lambda: "x86_64")
        try:
            runpy.run_path(str(ROOT / "manage.py"))
        except SystemExit as stopped:
            return stopped.code
    return None


def test_all_three_agree(monkeypatch):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    minors = range(8, 20)
    allowed = [
        minor for minor in minors if f"3.{minor}" in SpecifierSet(project["requires-python"])
    ]
    assert [minor for minor in minors if not refusal_on(monkeypatch, minor)] == allowed
    for page in ("README.md", project["readme"]):
        assert f"Python 3.{allowed[0]} to 3.{allowed[-1]}" in (ROOT / page).read_text("utf-8")
    classified = [each.split(".")[-1] for each in project["classifiers"] if "Python :: 3." in each]
    assert classified == list(map(str, allowed))


@pytest.mark.parametrize(
    ("minor", "system", "newest"), [(10, "linux", 14), (15, "linux", 14), (14, "darwin", 13)]
)
def test_another_python_is_told_which_to_use(monkeypatch, minor, system, newest):
    said = refusal_on(monkeypatch, minor, system)
    assert f"3.11 to 3.{newest} on this machine; this is 3.{minor}" in said
    assert f"python3.{newest} manage.py" in said

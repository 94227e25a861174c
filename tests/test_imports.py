"""Commands start quickly because they import only what they use."""

import json
import subprocess
import sys

import pytest

import evolution
from server.commands import presets
from tests.live import ROOT

SLOW = {"numba", "llvmlite", "scipy", "shapely", "ezdxf", "manifold3d", "PIL", "dask", "django"}
ENGINE = {"numpy", "pydantic", "lark"}


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    done = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True)
    packages = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "evolution" in packages
    return packages


def test_importing_the_library_loads_no_other():
    assert not imported_by("-c", "import evolution") & (SLOW | ENGINE)


def test_the_librarys_names_are_all_there():
    assert all(getattr(evolution, name).__name__ == name for name in evolution.__all__)
    assert set(evolution.__all__) <= set(dir(evolution))
    with pytest.raises(AttributeError, match="evolv"):
        evolution.evolv  # noqa: B018


def test_the_commands_load_nothing_slow_before_their_work():
    modules = ", ".join(f"server.commands.{name}" for name in ("evolve", "grow", "measure"))
    assert not imported_by("-c", f"import {modules}") & SLOW


def test_presets_needs_the_engine_only_once():
    imported_by("-m", "server", "presets")
    assert not imported_by("-m", "server", "presets") & (SLOW | ENGINE)


def test_the_kept_presets_follow_the_engines_files(tmp_path, monkeypatch):
    brief = tmp_path / "engine" / "examples" / "stool.toml"
    brief.parent.mkdir(parents=True)
    brief.write_text("before")
    monkeypatch.setattr(presets, "_ENGINE", tmp_path / "engine")
    monkeypatch.setattr(presets, "_listing", lambda: [{"name": brief.read_text()}])
    folders = [brief / "cannot be made", tmp_path / "kept"]
    kept = tmp_path / "kept" / "presets.json"

    assert presets._kept_listing(folders) == [{"name": "before"}]
    assert list(json.loads(kept.read_text()).values()) == [[{"name": "before"}]]
    brief.write_text("after")
    assert presets._kept_listing(folders) == [{"name": "after"}]
    kept.write_text("[damaged")
    assert presets._kept_listing(folders) == [{"name": "after"}]

"""The cluster's servers are found, or installed once. A script stands in for the installer."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests import programs

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="The cluster's tests need Unix.")

INSTALLER = """#!/bin/sh
echo "$@" >> "$0.calls"
for word; do case $word in --prefix=*) /bin/mkdir -p "${word#*=}/bin";; esac; done
"""


def program(path, text=""):
    path.write_text(text)
    path.chmod(0o755)
    return path


@pytest.fixture
def bare(tmp_path, monkeypatch):
    """A machine whose PATH is one empty folder."""
    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr(programs, "_DEBIAN", tmp_path / "debian")
    monkeypatch.setattr(programs, "_VENV", tmp_path / ".venv")
    monkeypatch.setattr(programs, "_anyone_can_enter", lambda _: True)
    programs._installed.cache_clear()
    yield tmp_path / "bin"
    programs._installed.cache_clear()


def test_the_machines_own_servers_are_used(bare):
    for name in ("initdb", "postgres", "valkey-server"):
        program(bare / name)
    assert (programs.postgresql(), programs.redis()) == (bare, bare / "valkey-server")
    assert not programs._VENV.exists()


def test_those_who_ask_together_install_once_and_from_conda_forge_alone(bare):
    program(bare / "micromamba", INSTALLER)
    with ThreadPoolExecutor(4) as pool:
        [folder] = set(pool.map(lambda _: programs.postgresql(), range(4)))
    assert folder.is_relative_to(programs._VENV)
    [call] = (bare / "micromamba.calls").read_text().splitlines()
    assert call.endswith("--override-channels --channel=conda-forge postgresql valkey-server")


def test_a_failed_installation_says_why_and_is_tried_again(bare):
    program(bare / "micromamba", INSTALLER + "echo no network >&2; exit 1")
    with pytest.raises(programs.NotInstalledError, match="could not be installed: no network"):
        programs.redis()
    program(bare / "micromamba", INSTALLER)
    assert programs.redis().name == "valkey-server"
    assert len((bare / "micromamba.calls").read_text().splitlines()) == 2


def test_root_is_told_if_nobody_can_reach_no_folder(bare, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    monkeypatch.setattr(programs, "_anyone_can_enter", lambda _: False)
    with pytest.raises(programs.NotInstalledError, match="runs as nobody"):
        programs.postgresql()


def test_a_private_folder_hides_all_that_is_in_it(tmp_path):
    tmp_path.chmod(0o700)
    assert not programs._anyone_can_enter(tmp_path / "checkout" / ".venv")

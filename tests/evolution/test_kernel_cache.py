import json
import os
import shutil
import subprocess
import sys
import time

import grimp
import numpy as np
import pytest

from evolution import kernel_cache, kernels
from evolution.compiling import dispatch
from tests.live import ROOT

MAKE_FOLDERS_AND_TIDY = """
import evolution.kernel_cache as cache
for module in ("problems.grid.shape", "rules.growth", "randomness"):
    cache.module_folder(f"evolution.{module}").mkdir(parents=True, exist_ok=True)
cache.remove_unused_folders()
"""


def test_a_digest_covers_every_module_that_is_imported():
    graph = grimp.build_graph("evolution", cache_dir=None)
    for module in graph.modules:
        assert kernel_cache.with_imports(module) == {module, *graph.find_upstream_modules(module)}


def test_an_edit_replaces_only_the_folders_of_what_imports_it(tmp_path):
    shutil.copytree(ROOT / "evolution", tmp_path / "evolution")

    def folders_after_editing(source):
        with (tmp_path / "evolution" / source).open("a") as file:
            file.write("# An edit.\n")
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
        command = [sys.executable, "-c", MAKE_FOLDERS_AND_TIDY]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True)
        return {folder.name for folder in tmp_path.glob("kernels/*/evolution.*")}

    def modules(folders):
        return {folder.partition("-")[0] for folder in folders}

    first = folders_after_editing("__init__.py")
    second = folders_after_editing("problems/grid/shape.py")
    assert modules(first - second) == modules(second - first) == {"evolution.problems.grid.shape"}

    third = folders_after_editing("rules/turtle.py")
    assert "evolution.rules.growth" in modules(second - third)
    assert "evolution.randomness" in modules(second & third)


@pytest.mark.parametrize(
    ("mark", "package", "days_unused", "is_kept"),
    [
        ("installation.json", ROOT, 1, True),
        ("installation.json", ROOT, 31, False),
        ("installation.json", ROOT / "uninstalled", 1, False),
        ("table.compiled", None, 1, True),
        ("table.compiled", None, 31, False),
        ("of-another-program", None, 31, True),
    ],
)
def test_another_installation_keeps_its_kernels_while_it_uses_them(
    tmp_path, monkeypatch, mark, package, days_unused, is_kept
):
    monkeypatch.setattr(kernel_cache, "cache_folder", lambda: tmp_path / ("0" * 16))
    other = tmp_path / ("f" * 16)
    other.mkdir()
    (other / mark).write_text(json.dumps({"package": str(package)}))
    last_use = time.time() - days_unused * 24 * 3600
    os.utime(other / mark, (last_use, last_use))
    kernel_cache.remove_unused_folders()
    assert other.exists() == is_kept
    assert kernel_cache.cache_folder().exists()


def count_up(numbers):
    numbers[0] += 1


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: bytes(len(data))],
    ids=["empty", "cut short", "zeroed"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path, monkeypatch, ending, damage):
    monkeypatch.setattr(dispatch, "module_folder", lambda module: tmp_path)
    numbers = np.zeros(1)

    def was_loaded():
        compiled = kernels.kernel(count_up)
        compiled(numbers)
        return bool(compiled.dispatcher().stats.cache_hits)

    assert not was_loaded()
    [file] = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert [was_loaded(), was_loaded()] == [False, True]
    assert numbers[0] == 3

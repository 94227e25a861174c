from pathlib import Path

import pytest
import trimesh

from evolution import InputError
from evolution.files.briefs import load_brief
from evolution.problems import briefs
from evolution.problems.briefs.reading import read_brief

STOOL = (Path(briefs.__file__).parent / "examples/stool.toml").read_text()


@pytest.mark.parametrize("name", ['"parts/bin.stl"', "“parts/bin.stl”", r'"parts\bin.stl"'])
def test_a_mesh_file_is_written_into_its_own_line(tmp_path, name):
    (tmp_path / "parts").mkdir()
    trimesh.creation.box(bounds=[[100, 100, 0], [300, 200, 60]]).export(tmp_path / "parts/bin.stl")
    written = f'{STOOL}\n# mesh = "old.stl"\n[[avoid]]\nmesh = {name}  # A bin\nname = "bin"\n'
    (tmp_path / "stool.toml").write_text(written, "utf-16", newline="\r\n")
    notes = []
    text = load_brief(tmp_path / "stool.toml", notes.append)
    brief = read_brief(text)
    assert brief.avoid[0].cells(brief.grid).sum() == 10 * 5 * 3
    assert text.count("\n") == written.count("\n")
    assert "taken in mm" in notes[0]
    assert "taken in mm" in text.splitlines()[-2]


def test_a_missing_mesh_file_names_its_line(tmp_path):
    (tmp_path / "stool.toml").write_text(f'{STOOL}[[avoid]]\nmesh = "bin.stl"\n')
    line = STOOL.count("\n") + 2
    with pytest.raises(InputError, match=f"line {line}: bin.stl: cannot be read"):
        load_brief(tmp_path / "stool.toml")

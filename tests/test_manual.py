"""The commands in the README, the tutorial and the how-to pages, run as they are written."""

import shlex
import sys
from pathlib import Path

import pytest
import trimesh

from server import cli
from tests.manual import DOCS, examples, text_of

SMALL = ("--set", "population=9", "--set", "generations=0")
# For each page, the files that it has the reader save, by the language of their code block.
SAVED = {
    "../README.md": {},
    "tutorial.md": {"toml": "bracket.toml"},
    "how-to/add-a-problem.md": {"python": "lookout.py"},
    "how-to/breed-a-plant.md": {"text": "weed.txt"},
    "how-to/mass-a-site.md": {"toml": "site.toml"},
    "how-to/run-a-workshop.md": {},
}


def commands_of(page):
    """The arguments that follow `python3 manage.py` in each of a page's commands."""
    for block in examples(page, "sh"):
        for line in block.splitlines():
            python, script, *arguments = shlex.split(line, comments=True)
            assert (python, script) == ("python3", "manage.py")
            yield arguments


def assert_is_understood(arguments):
    """For a command that is not run, because it would never end or would change a server."""
    _, others = cli._take_plugins(arguments)
    parser, _ = cli._parser()
    assert parser.parse_args(others).command == arguments[0]


@pytest.fixture
def empty_folder(tmp_path, monkeypatch, own_registry):
    """A folder to run commands in, in this process."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FORMGARDEN_PLUGINS", "")
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # To have it put back.
    monkeypatch.setattr("signal.signal", lambda *_: None)


@pytest.mark.parametrize("page", SAVED)
def test_a_pages_commands_work_on_the_files_that_it_gives(page, empty_folder, monkeypatch, capsys):
    for language, name in SAVED[page].items():
        assert f"as `{name}`" in text_of(page)
        [text] = examples(page, language)
        Path(name).write_text(text, encoding="utf-8")

    commands = list(commands_of(page))
    assert commands
    for arguments in commands:
        if arguments[0] in ("serve", "test"):
            assert_is_understood(arguments)
            continue
        budget = SMALL if arguments[0] == "evolve" else ()
        monkeypatch.setattr(sys, "argv", ["formgarden", *arguments, *budget])
        assert cli.main() == 0, capsys.readouterr().err
        assert "warning" not in capsys.readouterr().err.lower()
        if "--out" in arguments:
            assert Path(arguments[arguments.index("--out") + 1]).stat().st_size

    for path in Path().glob("*.stl"):
        assert trimesh.load(path).is_watertight


def test_the_schools_service_and_backup_are_commands_with_settings_that_exist():
    page = "how-to/host-it-for-a-school.md"
    environment, unit = examples(page, "ini")
    backup = next(block for block in examples(page, "console") if " backup " in block)
    for text in (unit, backup):
        command = text.partition("/bin/formgarden ")[2].splitlines()[0]
        assert_is_understood(shlex.split(command))
    reference = text_of("hosting.md") + text_of("commands.md")
    for line in environment.splitlines():
        assert line.partition("=")[0] in reference


def test_the_contents_list_every_page():
    pages = {path.relative_to(DOCS).as_posix() for path in DOCS.rglob("*.md")} - {"README.md"}
    assert {page for page in pages if f"]({page})" not in text_of("README.md")} == set()

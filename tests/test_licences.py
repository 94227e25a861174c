"""The list of licences names exactly what the front end bundles."""

import json
import re

import pytest

from tests.live import ROOT


@pytest.fixture(scope="module")
def notices(built_frontend):
    """Each bundled package's licence and its text, by name, as the build has found them."""
    written = (ROOT / "server" / "static" / "licences.md").read_text(encoding="utf-8")
    found = {}
    for section in written.split("\n## ")[1:]:
        heading, _, text = section.partition("\n")
        name, licence = re.fullmatch(r"(\S+) - \S+ \((.+)\)", heading).groups()
        found[name] = licence, text
    return found


def test_the_manual_names_each_bundled_package_with_its_licence(notices):
    page = (ROOT / "docs" / "licences.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (`.+?) \|.*\| (.+) \|$", page, re.MULTILINE)
    listed = {name: licence for names, licence in rows for name in re.findall("`(.+?)`", names)}
    assert listed == {name: licence for name, (licence, _) in notices.items()}


def test_every_dependency_comes_with_its_whole_licence(notices):
    package = json.loads((ROOT / "package.json").read_text(encoding="utf-8"))
    assert package["dependencies"].keys() <= notices.keys()
    for name, (_, text) in notices.items():
        assert "Copyright" in text and "WARRANT" in text, name

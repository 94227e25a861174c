"""A structure's stresses, as its page gets them."""

from base64 import b64decode
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from evolution.analysis.elasticity.brick import CORNERS
from evolution.problems.briefs.reading import read_brief
from evolution.problems.briefs.structures.reporting import stress_report

CANTILEVER = (Path(__file__).parents[1] / "fixtures/briefs/cantilever.toml").read_text()


def numbers(text, dtype, columns):
    return np.frombuffer(b64decode(text), dtype).reshape(-1, columns)


def test_the_cantilever_is_stressed_most_at_its_root_and_bends_down():
    brief = read_brief(CANTILEVER)
    report = stress_report(brief, np.ones(brief.grid.shape, bool))
    [case] = report.cases
    cells = report.view.form.cells
    assert case.fields.stresses_mpa.max() == pytest.approx(121.127, rel=1e-5)
    assert cells[case.fields.stresses_mpa.argmax(), 0] == 0
    assert case.fields.displacements_mm[:, 1].min() == pytest.approx(-6.107, rel=1e-3)
    tail, tip = case.loads.segments[0]
    assert tail[1] > tip[1]


def test_a_design_that_reaches_no_support_says_so_and_has_no_fields():
    brief = read_brief(CANTILEVER)
    solid = np.ones(brief.grid.shape, bool)
    solid[0] = False
    report = stress_report(replace(brief, keep=()), solid)
    assert "reaches no support" in report.failure
    assert [case.fields for case in report.cases] == [None]


def test_the_fields_agree_with_the_measures_and_are_public_once_published(owner, anonymous, work):
    body = {"preset": "stool", "seed": 1, "settings": {"population": 4, "generations": 0}}
    path = owner.ok("POST", "/runs", body)["url"]
    work()
    assert owner.ok("GET", path)["headline"]["measure"]["name"] == "mass_kg"
    best = owner.ok("GET", f"{path}/shortlist")["designs"][0]
    measures = best["measures"]
    report = owner.ok("GET", f"{path}/generations/0/designs/{best['index']}/stresses")

    fields = [case["fields"] for case in report["cases"]]
    assert len(fields) == 3
    for name in ("stress_mpa", "deflection_mm"):
        assert max(case[name] for case in fields) == pytest.approx(measures[name])
    for limit in report["limits"]:
        assert limit["value"] == pytest.approx(measures[limit["measure"]["name"]])
    assert all(limit["is_met"] for limit in report["limits"]) == bool(measures["feasible"])

    cells = numbers(report["form"]["cells"], f"<i{report['form']['width']}", 6)[:, :3]
    assert len(cells) == len(numbers(fields[0]["stresses"], "<i2", 1)) == measures["cells"]
    nodes = numbers(report["corners"], f"<u{report['corner_width']}", 1)
    places = (cells[:, None] + CORNERS).reshape(-1, 3)
    nodes_in_places = np.unique(np.column_stack([nodes, places]), axis=0)
    assert len(nodes_in_places) == len(np.unique(nodes))  # Or the bent form would tear.

    publication = {"generation": 0, "design": best["index"], "title": "A stool"}
    published = owner.ok("POST", f"{path}/publications", publication)["url"]
    assert anonymous.ok("GET", f"{published}/stresses") == report

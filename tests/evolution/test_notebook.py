"""Designs and results show themselves in a notebook."""

import json
import re
from base64 import b64decode
from dataclasses import fields, replace
from io import BytesIO

import numpy as np
import pytest
from lxml import etree, html
from PIL import Image

import evolution
from evolution import Design, Result, evolve, grow, presets
from evolution.files.results import result_json
from tests.live import ROOT
from tests.manual import python_examples
from tests.quick import quick

PLOT_BOX = ([72, 40], [456, 214])
MARKUP = "<img src=x> & $a$"


@pytest.fixture(scope="module")
def tables():
    return evolve("table", seed=1, generations=5, population=20)


def shown(subject):
    return html.fromstring(subject._repr_html_())


def data_of(image):
    return b64decode(image.get("src").partition(",")[2])


def chart_of(result, description="by generation"):
    """Return a chart's texts, and the points of its lines and dots."""
    [image] = [each for each in shown(result).iter("img") if description in each.get("alt")]
    chart = etree.fromstring(data_of(image))
    paths = " ".join(chart.xpath("//*[@fill='none'][@stroke-width!='3']/@d"))
    points = np.array(re.findall(r"[ML](\S+) ([^MLh ]+)", paths), float)
    assert ((points >= PLOT_BOX[0]) & (points <= PLOT_BOX[1])).all()
    return list(chart.itertext()), points


def with_history(result, values):
    history = [
        {"generation": number, "min": value, "mean": value, "max": value}
        for number, value in enumerate(values)
    ]
    return replace(result, history=history, shortlist=[result.best])


def test_a_design_shows_its_picture_and_every_measure():
    design = grow("start up F(9)", problem="table")
    page = shown(design)
    [image] = page.iter("img")
    left, top, right, bottom = Image.open(BytesIO(data_of(image))).getbbox()
    assert bottom - top > 4 * (right - left)
    rows = {row[0].text: row[1].text for row in page.iter("tr")}
    assert len(rows) == 1 + len(design.measures)
    assert rows["Material (cells)"] == "10"
    assert rows["Pieces"] == "1"


def test_an_empty_design_says_why():
    page = shown(grow("start F(500)", problem="table"))
    assert "Nothing was grown" in page.text_content()
    assert not list(page.iter("img"))


@pytest.mark.parametrize("preset", ["bracket", "housing", "house", "tree", "subshapes-polygons"])
def test_each_kind_of_result_shows_a_chart_its_best_design_and_its_shortlist(preset):
    settings = quick(preset) | {"generations": 0, "population": 3, "elites": 1}
    result = evolve(preset, seed=1, **settings)
    _, best, *tiles = shown(result).iter("img")
    assert len(tiles) == (len(result.shortlist) if len(result.shortlist) > 1 else 0)
    if preset == "house":
        assert "Kitchen" in etree.fromstring(data_of(best)).itertext()
    else:
        assert Image.open(BytesIO(data_of(best))).getbbox()
    assert len(chart_of(result)[1])


def test_a_brief_is_charted_by_its_goal_unless_that_says_nothing():
    settings = quick("bracket") | {"generations": 0, "population": 2, "elites": 1}
    result = evolve("bracket", seed=1, **settings)
    texts, points = chart_of(with_history(result, [-0.5, 1 / 400, 1 / 100]))
    assert {"Compliance (J)", "100", "400"} <= set(texts)
    assert points[:, 1].tolist() == [40, 214]  # The penalty is a gap, and compliance falls.
    assert "Fitness" in chart_of(with_history(result, [-0.5, -0.2]))[0]
    assert "Fitness" in chart_of(evolve("bracket", seed=1, fitness=lambda _: 2, **settings))[0]


@pytest.mark.parametrize(
    "values",
    [[0.0], [7.0] * 3, [None, 1.0, None], [-1.7e308, 1.7e308], [5e-324, 0], [1, 1 + 1e-15]],
)
def test_any_history_is_charted_with_ticks_that_differ(tables, values):
    texts, points = chart_of(with_history(tables, values))
    assert len(points) == len(values) - values.count(None)
    ticks = texts[texts.index("5") + 1 : -1]
    assert len(set(ticks)) == len(ticks) > 1
    assert not re.search("nan|inf", "".join(texts))


def test_a_long_run_is_thinned_but_keeps_its_peak(tables):
    values = [0.0] * 10_001
    values[4321] = 100.0
    _, points = chart_of(with_history(tables, values))
    assert len(points) < 1000
    assert points[:, 1].min() == PLOT_BOX[0][1]


def test_a_run_without_any_fitness_says_so():
    result = evolve("table", seed=1, generations=1, population=10, fitness=lambda _: None)
    assert "No design had a fitness." in shown(result).text_content()


def test_trade_offs_have_a_dot_for_each_design_of_the_front():
    result = evolve("table-trade-offs", seed=1, generations=2, population=30)
    assert len(chart_of(result, "Pareto front")[1]) == len(result.front) > 1


def test_users_text_stays_text(tables):
    brief = presets()["bracket"]["brief"].replace("Shelf bracket", MARKUP)
    result = evolve("bracket", seed=1, brief=brief, generations=0, population=3, **quick("bracket"))
    design = replace(tables.best, notes=(MARKUP,), measures={MARKUP: 1.0})
    for page, count in ((shown(result), 1), (shown(design), 2)):
        assert page.text_content().lower().count(MARKUP) == count
        assert all(image.get("src").startswith("data:") for image in page.iter("img"))


def test_as_plain_text_each_is_one_short_line(tables):
    best = f"<Design: cubic, cells={len(tables.best.cells)}, fitness={tables.best.fitness:.6g}>"
    assert repr(tables) == f"<Result: seed=1, designs=120, ended_by='generations', best={best}>"


@pytest.mark.parametrize("page", ["library.md", "../PYPI.md"])
def test_the_manuals_examples_print_what_they_say(capsys, page):
    examples = "\n".join(python_examples(page))
    exec(examples, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*# (.*)", examples) != []


def test_the_manual_names_all_that_the_library_offers(tables):
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    attributes = {*dir(Design), *(each.name for each in (*fields(Design), *fields(Result)))}
    public = {name for name in attributes if not name.startswith("_")}
    assert {*public, *evolution.__all__} <= set(re.findall(r"`(\w+)`", manual))
    assert json.loads(result_json(tables)).keys() <= public

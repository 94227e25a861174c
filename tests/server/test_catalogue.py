import pytest

from tests.workbooks import xlsx


def test_every_example_grows_and_hornbys_table_scores_as_published(owner):
    grown = {
        example["name"]: owner.ok(
            "POST", "/grow", {key: example[key] for key in ("rules", "problem")}
        )
        for example in owner.ok("GET", "/examples")
    }
    assert grown["hornby-tree"]["commands"] == 63
    assert grown["hornby-table"]["fitness"] == pytest.approx(5_734_009.33)
    assert [remark["line"] for remark in grown["hornby-table"]["remarks"]] == [19]


def test_a_typo_comes_back_with_its_line_and_column(owner):
    response = owner("POST", "/grow", {"rules": "start A\nA -> [ F"})
    assert response.status_code == 422
    [error] = response.json()["errors"]
    assert (error["field"], error["line"], error["column"]) == ("rules", 2, 6)


def test_a_preview_is_kept_to_what_a_browser_can_draw(owner):
    grown = owner.ok("POST", "/grow", {"rules": "start F\nrewrites 50\nF -> F F"})
    assert (grown["rewrites"], grown["form"]["width"]) == (15, 4)
    assert "more than 60,000 cells" in grown["notes"][0]


def test_a_preset_describes_its_form(anonymous):
    table = anonymous.ok("GET", "/presets")[0]
    fields = {field["name"]: field for field in table["fields"]}
    assert fields["encoding"]["choices"] == ["generative", "rules-only", "repeats-only", "direct"]
    assert [fields["site_width"][key] for key in ("unit", "minimum", "maximum")] == [
        "cells",
        2,
        200,
    ]
    assert (fields["plateau"]["optional"], fields["plateau"]["type"]) == (True, "integer")


def test_unknown_addresses_are_not_found(client, built_frontend):
    assert client.get("/api/nothing").json()["detail"] == "There is no such route."
    page = client.get("/nothing")
    assert (page.status_code, page["Content-Type"][:9]) == (404, "text/html")


@pytest.mark.parametrize(
    ("path", "allowed"),
    [
        ("/api/guests", {"POST"}),
        ("/api/me", {"GET", "PATCH"}),
        ("/healthz", {"GET", "HEAD"}),
        ("/editor", {"GET", "HEAD"}),
        ("/gallery/any/picture.png", {"GET", "HEAD"}),
        ("/static/mark.svg", {"GET", "HEAD"}),
    ],
)
def test_a_wrong_method_is_refused_like_any_other_mistake(anonymous, built_frontend, path, allowed):
    answer = anonymous.client.put(path)
    assert (answer.status_code, set(answer["Allow"].split(", "))) == (405, allowed)
    assert answer.json() == {
        "detail": f"This route takes {answer['Allow']}; got PUT.",
        "errors": [],
    }


def test_a_workbook_is_read_with_notes_and_a_damaged_one_is_refused(owner):
    workbook = xlsx({"a": [["x0", "y0", "x1", "y1", "h"], [0, 0, 2, 2, 9], [1, 1, 3, 3, 9]]})
    assert owner.ok("POST", "/imports/boxes", workbook) == {
        "text": "0 0 2 2; 1 1 3 3",
        "notes": ["the numbers in column 'h' are left out"],
    }
    assert owner("POST", "/imports/target", workbook[:-30]).status_code == 422

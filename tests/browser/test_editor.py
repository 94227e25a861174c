import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import button, drawing


def write(page, text):
    page.get_by_role("textbox", name="Rules").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(text)


def test_a_typo_is_shown_at_its_place_and_the_text_is_kept(page):
    page.goto("/editor")
    expect(page.locator(".facts")).to_contain_text("62 cells")
    write(page, "start A(3)\nrewrites 1\nA(n) -> F(m)")
    expect(page.get_by_role("alert")).to_contain_text("Line 3, column 11: 'm' is not a parameter")
    expect(page.locator(".cm-lintRange-error")).to_have_text("m")
    page.reload()
    editor = page.get_by_role("textbox", name="Rules")
    expect(editor).to_contain_text("A(n) -> F(m)")

    page.get_by_role("combobox", name="Open").select_option("hornby-table")
    expect(page.locator(".fitness strong")).to_have_text("5,734,009")
    page.get_by_role("combobox", name="Open").select_option(label="My draft")
    expect(editor).to_contain_text("A(n) -> F(m)")
    editor.click()
    for key in ("ControlOrMeta+End", "Backspace", "Backspace", "n", ")"):
        page.keyboard.press(key)
    expect(page.locator(".facts")).to_contain_text("4 cells")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_an_exploding_rule_is_cut_short_with_a_note(page):
    page.goto("/editor")
    write(page, "start F\nrewrites 99\nF -> F [ up F ] [ left F ] F")
    expect(page.locator(".note")).to_contain_text("of 99 rewrites")
    assert drawing(page.get_by_role("img", name="Preview"))["colours"] > 3


@pytest.mark.parametrize("lattice", ["cubic", "isospatial", "square", "hex"])
def test_every_lattice_is_drawn(page, lattice):
    page.goto("/editor")
    preview = page.get_by_role("img", name="Preview")
    tree = drawing(preview)
    write(page, f"lattice {lattice}\nstart F(4) left F(4)")
    expect(page.locator(".facts")).to_contain_text("9 cells")
    assert drawing(preview, unlike=tree)["solid"] > 5000


def test_a_run_starts_from_an_example(page):
    page.goto("/editor?example=hornby-table")
    button(page, "Evolve from these rules").click()
    page.get_by_role("textbox", name=re.compile("^Generations")).fill("0")
    button(page, "Start").click()
    expect(
        page.get_by_role("link", name=re.compile(r"Best fitness ([5-9]|1\d)\.?\d*M"))
    ).to_be_visible()


def test_a_pasted_curve_is_drawn_as_lines_and_bred_as_a_plant(page):
    page.goto("/editor?example=leafy-tree")
    preview = page.get_by_role("img", name="Preview")
    tree = drawing(preview)
    assert tree["colours"] > 100

    write(page, "Hilbert {\nAngle 4\nAxiom X\nX=-YF+XFX+FY-\nY=+XF-YFY-FX+\n}")
    coarse = drawing(preview, unlike=tree)
    button(page, "More rewrites").click()
    lines = drawing(preview, unlike=coarse)
    page.get_by_role("radio", name="Cells").check()
    assert drawing(preview, unlike=lines)["solid"] > 2 * lines["solid"]
    expect(button(page, "Breed from its cells")).to_be_visible()

    button(page, "Breed from these rules").click()
    button(page, "Start").click()
    expect(page.locator(".tile canvas")).to_have_count(9)
    drawing(page.locator(".tile canvas").first)

"""Forking a run with other objectives, and with another brief."""

import re

from playwright.sync_api import expect

from tests.browser.steps import button, drawing, open_new_run
from tests.evolution.problems.test_evolving_structures import SHELF


def open_fork_dialog(page, body):
    open_new_run(page, body | {"seed": 1})
    expect(page.locator(".state.finished")).to_be_visible()
    button(page, "Fork").click()
    return page.get_by_role("dialog")


def finished_fork(page):
    expect(page.get_by_text("Forked from")).to_be_visible()
    expect(page.locator(".state.finished")).to_be_visible()
    return page.request.get("/api" + re.search(r"/runs/\w+", page.url)[0]).json()


def test_a_fork_trades_off_ten_objectives_after_a_refusal(page):
    dialog = open_fork_dialog(page, {"preset": "table", "settings": {"generations": 5}})
    dialog.get_by_role("combobox", name="Search").select_option("trade-offs")
    while (menus := dialog.locator(".objectives select")).last.input_value() == "":
        menus.last.select_option(index=1)
    dialog.get_by_role("combobox", name="Encoding").select_option("direct")
    button(dialog, "Fork").click()
    expect(dialog.get_by_text("these genomes have rules")).to_be_visible()
    dialog.get_by_role("combobox", name="Encoding").select_option("generative")
    button(dialog, "Fork").click()

    assert len(finished_fork(page)["settings"]["objectives"].split(",")) == 10
    page.goto(page.url.partition("?")[0] + "?generation=5")
    expect(page.locator(".parallel .labels > span")).to_have_count(10)
    drawing(page.locator(".tile canvas").first)


def test_an_edited_brief_starts_from_the_runs_designs(page):
    settings = {"population": 4, "generations": 1, "rounds": 3}
    dialog = open_fork_dialog(page, {"brief": SHELF, "settings": settings})
    dialog.get_by_role("link", name="Fork with a changed brief").click()
    page.get_by_label("Material", exact=True).select_option("Oak")
    expect(page).to_have_url(re.compile("from="))
    expect(page.get_by_label("Start from the designs of A small shelf")).to_be_checked()
    button(page, "Evolve").click()
    fork = finished_fork(page)
    assert "Oak" in fork["changes"][0]["after"]["brief"]
    expect(page.locator(".status")).to_contain_text("changing brief")
    assert fork["credit"]["generation"] == 1

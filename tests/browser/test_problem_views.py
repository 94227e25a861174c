"""What each kind of problem shows of a design."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.steps import drawing


def open_best(page, guest, preset, **settings):
    started = guest.post("/api/runs", preset=preset, seed=1, settings=settings)
    run = guest.wait_for(started["id"], lambda run: run["state"] == "finished")
    page.set_extra_http_headers(guest.authorization)
    page.goto("{url}/generations/{generation}/designs/{index}".format(**run | run["best"]))
    return page.locator(".viewer canvas")


def show(page, canvas, view):
    before = drawing(canvas)
    page.get_by_role("radio", name=view, exact=True).check()
    drawing(canvas, unlike=before)


def test_a_flytrap_shows_its_hits_and_then_the_screen(page, guest):
    canvas = open_best(page, guest, "flytrap", generations=1, population=8)
    expect(page.locator(".viewer .legend")).to_contain_text("hit by flies")
    expect(page.locator(".formula")).to_contain_text("hits × 20 − size × 0.2")
    show(page, canvas, "Paths")
    expect(page.locator(".viewer .legend")).to_contain_text("screen of flies")


def test_a_room_chosen_in_the_graph_is_singled_out_in_the_plan(page, guest):
    canvas = open_best(page, guest, "connectivity", generations=5)
    before = drawing(canvas)
    graph = page.get_by_role("region", name="Justified graph")
    graph.get_by_role("button", name=re.compile("^Room 2:")).click()
    drawing(canvas, unlike=before)
    assert "room=2" in urlsplit(page.url).query
    expect(graph.get_by_role("status")).to_contain_text("Room 2:")


def test_partners_are_shown_together_or_apart_on_their_site(page, guest):
    canvas = open_best(page, guest, "multi-goal", generations=5)
    expect(page.locator(".viewer .legend")).to_contain_text("site, 21 × 9 m")
    expect(page.locator(".measures")).to_contain_text("Efficiency term")
    show(page, canvas, "Apart")
    show(page, canvas, "Cells")
    expect(page.get_by_role("textbox", name="Rules")).to_contain_text("species enclosure")

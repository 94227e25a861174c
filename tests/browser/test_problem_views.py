"""What each kind of problem shows of a design."""

import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.steps import button, drawing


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
    canvas = open_best(page, guest, "flytrap", generations=1, population=8, required_form="any")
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
    expect(page.get_by_role("list", name="Rules")).to_contain_text("species enclosure")


def test_a_beam_shows_its_stresses_its_productions_and_its_length(page, guest):
    canvas = open_best(page, guest, "beam", generations=3)
    for label in ("200 MPa tension", "neutral axis", "centroid", "turtle's path"):
        expect(page.locator(".viewer .legend")).to_contain_text(label)
    expect(page.get_by_role("region", name="Production table").get_by_role("img")).to_have_count(45)
    show(page, canvas, "Extruded")


def test_a_slider_builds_a_family_for_any_input(page, guest):
    rules = "lattice square\nstart T(1)\nrewrites 1\nT(n) -> F(4 * n - 1) R F(20) R F(4 * n - 1)"
    canvas = open_best(page, guest, "family", generations=0, population=2, start_rules=rules)
    show(page, canvas, "Any input")
    before = drawing(canvas)
    page.get_by_role("slider", name="Input").fill("21")
    expect(page.locator(".viewer .legend")).to_contain_text("unseen: input 21")
    drawing(canvas, unlike=before)


def test_a_drawn_target_is_matched_and_an_empty_one_refused(page):
    page.goto("/papers")
    button(page, "Settings for Your own shape").click()
    page.get_by_role("textbox", name="Generations").fill("2")
    button(page, "Clear").click()
    button(page, "Start").click()
    expect(page.get_by_role("alert")).to_contain_text("the target is empty")
    board = page.get_by_role("button", name="Target", exact=True)
    board.scroll_into_view_if_needed()
    box = board.bounding_box()
    page.mouse.move(box["x"] + 1, box["y"] + box["height"] * 0.51)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 1, box["y"] + box["height"] * 0.51)
    page.mouse.up()
    expect(page.get_by_text("90 cells of 30 × 30")).to_be_visible()
    button(page, "Start").click()
    page.get_by_role("link", name="Open design").click()
    expect(page.locator(".measures")).to_contain_text("Missed")


def test_a_beam_that_breaks_shows_its_limit_in_place_of_a_score(page, guest):
    open_best(page, guest, "beam", generations=0, moment_knm=110)
    page.goto(page.url.partition("/generations")[0])
    expect(page.locator(".tile .caption").first).to_contain_text("is past the allowed 200")
    expect(page.locator(".chosen .note")).to_contain_text("Not feasible")
    expect(page.locator(".chosen .fitness")).to_have_count(0)

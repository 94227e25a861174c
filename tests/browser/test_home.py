"""Home, and the pages from which runs are started."""

import re

from playwright.sync_api import expect

from evolution import presets
from tests.browser.steps import button, drawing
from tests.live import Guest, Server
from tests.manual import CANOPY_PLUGIN, canopy_file

PHONES = ({"width": 390, "height": 844}, {"width": 360, "height": 640})
LONG_TITLE = "Pavilions by the river, for the second review of the autumn term"
TINY = {"generations": 0, "population": 4}


def fill_with_work(guest, colleague):
    """Give a guest many projects and runs, a shared run and a deleted one."""
    for number in range(8):
        project = guest.post("/api/projects", title=f"{number} {LONG_TITLE}")["id"]
        run = guest.post(
            "/api/runs", preset="table", seed=1, settings=TINY, title=LONG_TITLE, project=project
        )
    guest.http.delete(f"/api/runs/{run['id']}").raise_for_status()
    shared = colleague.post("/api/runs", preset="table", seed=1, settings=TINY, title="Ann's")
    key = colleague.post(f"/api/runs/{shared['id']}/links", role="view")["key"]
    guest.post(f"/api/runs/{shared['id']}/join", key=key)
    guest.finished(shared["id"])


def test_the_four_ways_in_are_within_two_screens_of_a_phone_below_much_work(new_page, tmp_path):
    plugin = canopy_file(tmp_path, CANOPY_PLUGIN)
    with Server(tmp_path / "data", "--workers=1", FORMGARDEN_PLUGINS=str(plugin)) as server:
        guest = Guest(server.url)
        fill_with_work(guest, Guest(server.url))
        page = new_page(server.url, viewport=PHONES[0], extra_http_headers=guest.authorization)
        page.goto("/")
        recent = page.get_by_role("region", name="Recent work")
        expect(recent.get_by_role("heading", level=3).first).to_have_text("Ann's")
        expect(button(page, "Evolve Canopy")).to_be_visible()
        ways = page.get_by_role("region", name="Ways in").get_by_role("article")
        expect(ways).to_have_count(4)

        for phone in PHONES:
            page.set_viewport_size(phone)
            boxes = [way.bounding_box() for way in ways.all()]
            assert recent.bounding_box()["y"] < boxes[0]["y"]
            assert max(box["y"] + box["height"] for box in boxes) <= 2 * phone["height"]
            assert page.evaluate("document.documentElement.scrollWidth") <= phone["width"]

        recent.get_by_role("link", name="Recently deleted").click()
        expect(page.get_by_role("button", name="Restore")).to_be_in_viewport()
        expect(page.get_by_role("heading", name="8 projects")).to_be_visible()


def test_one_tap_on_each_way_in_shows_something(new_page):
    page = new_page(viewport=PHONES[0], has_touch=True)
    for title, shown in (
        ("Breed by eye", ".offer canvas"),
        ("Make a structure", ".zones li"),
        ("Make a building", ".zones li"),
        ("Draw with rules", ".viewer canvas"),
    ):
        page.goto("/")
        page.locator(".way", has_text=title).tap(position={"x": 60, "y": 60})  # On its picture.
        expect(page.locator(shown).first).to_be_visible()
        if shown.endswith("canvas"):
            drawing(page.locator(shown).first)


def test_the_way_to_a_structure_returns_to_the_draft(page):
    page.goto("/")
    page.get_by_role("link", name="Make a structure", exact=True).click()
    expect(page.get_by_label("Title")).to_have_value("Shelf bracket")
    page.get_by_label("Title").fill("Hall shelf")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Hall shelf")
    page.get_by_role("link", name="Formgarden").click()
    page.get_by_role("link", name="Make a structure", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Hall shelf")


def test_every_preset_is_reached_from_a_project_and_starts_in_it(new_page, guest):
    guest.post("/api/projects", title="The default")
    project = guest.post("/api/projects", title="Another")
    page = new_page(extra_http_headers=guest.authorization)

    def pictured(heading):
        expect(page.get_by_role("heading", level=1)).to_have_text(heading)
        expect(page.locator(".preset img").first).to_be_visible()
        pictures = page.locator(".preset img").evaluate_all("all => all.map(each => each.src)")
        return {re.sub(r".*/|\.webp", "", picture) for picture in pictures}

    page.goto(project["url"])
    page.get_by_role("link", name="New run").click()
    listed = pictured("Start a run")
    page.get_by_role("link", name="The papers' experiments").click()
    assert listed | pictured("The papers' experiments") == set(presets())

    button(page, "Breed Branching spheres").click()
    expect(page).to_have_url(re.compile("/runs/"))
    page.get_by_role("link", name="Another").click()
    expect(page.get_by_role("region", name="Runs")).to_contain_text("Waiting for picks")

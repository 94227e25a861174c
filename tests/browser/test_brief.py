"""From Home to a printable shelf, without typing TOML."""

import re
import tomllib

import trimesh
from playwright.sync_api import expect

from tests.browser.steps import button, drawing


def enter(page, label, value):
    field = page.get_by_role("textbox", name=label, exact=True)
    field.fill(str(value))
    field.press("Enter")


def middle_of(figure):
    box = figure.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, handle, to):
    page.mouse.move(*middle_of(handle))
    page.mouse.down()
    page.mouse.move(*to, steps=3)
    page.mouse.up()


def start_a_short_run(route):
    body = route.request.post_data_json
    settings = body["settings"] | {"population": 9, "generations": 1}
    route.continue_(post_data=body | {"seed": 1, "settings": settings})


def make_a_shelf(page):
    page.goto("/brief")
    expect(page.get_by_text("there is no support")).to_be_visible()
    enter(page, "Title", "Hall shelf")
    enter(page, "Size y", 80)
    enter(page, "Cell", 20)
    page.get_by_label("Material", exact=True).select_option("Oak")

    button(page, "Add support").click()
    handle = page.locator(".handle.z-low")
    drag(page, handle, to=(middle_of(handle)[0], middle_of(handle)[1] - 90))
    expect(page.get_by_label("From z")).to_have_value(re.compile("^(20|40|60)$"))

    button(page, "Add load").click()
    enter(page, "To x", 300)
    expect(page.locator(".zones .picked")).to_contain_text("Lies partly outside the site")
    expect(button(page, "Evolve")).to_be_disabled()
    button(page, "Undo").click()
    expect(page.get_by_label("To x")).to_have_value("240")
    enter(page, "Force z", -1500)

    button(page, "Add keep").click()
    face = page.locator(".zone.keep .outline.y")
    drag(page, face, to=(middle_of(face)[0] + 100, middle_of(face)[1] + 20))
    expect(page.get_by_label("From x")).not_to_have_value("0")
    button(page, "Remove Keep 1").click()
    expect(page.get_by_text("Evolving will take about")).to_be_visible()


def test_a_shelf_is_briefed_by_dragging_and_menus_evolved_bred_and_downloaded(page):
    make_a_shelf(page)
    page.reload()
    page.get_by_role("radio", name="TOML").check()
    expect(page.get_by_role("textbox", name="TOML")).to_contain_text("force_n = [0, 0, -1500]")
    page.route("**/api/runs", start_a_short_run)
    button(page, "Evolve").click()
    expect(page).to_have_url(re.compile("/runs/"))

    run_id = re.search(r"/runs/(\w+)", page.url)[1]
    brief = tomllib.loads(page.request.get(f"/api/runs/{run_id}").json()["settings"]["brief"])
    assert brief["material"]["density_kg_m3"] == 700
    assert brief["load"][0]["box"] == [[0, 0, 140], [240, 80, 160]]
    assert brief["support"][0]["box"][0][2] > 0
    expect(page.locator(".state.finished")).to_be_visible()

    page.get_by_role("link", name="Its brief").click()
    expect(page.get_by_role("textbox", name="Title")).to_have_value("Hall shelf")

    page.go_back()
    tile = page.get_by_role("region", name="Shortlist").locator("canvas").first
    plain = drawing(tile)
    page.get_by_label("Compare stresses").check()
    drawing(tile, unlike=plain)
    page.get_by_label("Pick 1").check()
    page.get_by_label("Pick 2").check()
    button(page, "Breed from 2 picks").click()
    expect(page.get_by_role("region", name="Designs of generation 1")).to_be_visible()

    page.get_by_role("link", name="Open 1").click()
    button(page, "Download…").click()
    with page.expect_download() as printed:
        button(page, "Download").click()
    shelf = trimesh.load(printed.value.path(), "stl")
    assert shelf.is_watertight and shelf.body_count == 1
    assert shelf.bounds[1].tolist() == [240, 80, 160]


def test_the_toml_and_the_form_keep_in_step_and_comments_stay(page):
    page.goto("/brief?example=bracket&tab=toml")
    text = page.get_by_role("textbox", name="TOML")
    text.press("Control+Home")
    page.keyboard.insert_text("# For the hall.\ncolour = 1\n")
    expect(page.get_by_text("Line 2. colour: unknown key")).to_be_visible()
    page.get_by_role("radio", name="Form").check()
    enter(page, "Title", "Mine")
    page.get_by_role("radio", name="TOML").check()
    expect(text).to_contain_text('title = "Mine"')
    expect(text).to_contain_text("# For the hall.colour = 1")

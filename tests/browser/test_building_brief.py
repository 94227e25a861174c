"""From Home to a building on a drawn site."""

import json
import re
import tomllib

import rhino3dm
from playwright.sync_api import expect

from tests.browser.steps import button, drawing
from tests.browser.test_brief import drag, enter, middle_of, start_a_short_run


def draw(page, *offsets):
    """Click an outline's corners, in pixels from the middle of the plan, and close it."""
    x, y = middle_of(page.locator(".plan-view"))
    for right, down in (*offsets, offsets[0]):
        page.mouse.click(x + right, y + down)


def draw_a_site_with_a_neighbour(page):
    page.goto("/brief?kind=building")
    expect(page.get_by_text("320 bays to build on")).to_be_visible()
    button(page, "Draw the site").click()
    draw(page, (-170, 100), (90, 100), (90, -20), (0, -90), (-170, -90))
    enter(page, "Setback", 2)

    button(page, "Add neighbour").click()
    button(page, "Protect windows").click()
    neighbour = page.locator(".context .footprint")
    drag(page, neighbour, to=(middle_of(neighbour)[0] + 30, middle_of(neighbour)[1] - 10))
    north = page.locator(".north circle")
    drag(page, north, to=(middle_of(north)[0] + 10, middle_of(north)[1] - 30))

    enter(page, "Latitude", 80)
    enter(page, "Date", "12-21")
    expect(page.locator(".points .short").first).to_be_attached()
    expect(button(page, "Evolve")).to_be_disabled()
    enter(page, "Latitude", 40)
    expect(page.get_by_text("Evolving will take about")).to_be_visible()


def test_a_site_is_drawn_given_a_neighbour_evolved_and_downloaded(page):
    draw_a_site_with_a_neighbour(page)
    page.reload()
    page.route("**/api/runs", start_a_short_run)
    button(page, "Evolve").click()
    expect(page).to_have_url(re.compile("/runs/"))

    run_id = re.search(r"/runs/(\w+)", page.url)[1]
    brief = tomllib.loads(page.request.get(f"/api/runs/{run_id}").json()["settings"]["brief"])
    assert len(brief["outline"]) == 5
    assert 10 < brief["sun"]["north_deg"] < 30
    assert brief["protect"][0]["box"][0] == brief["context"][0]["box"][0] != [0, 0, 0]
    assert brief["context"][0]["box"][0][0] > 0
    assert "neighbour_sun_h >= 2" in brief["goal"]["limits"]
    expect(page.locator(".state.finished")).to_be_visible()

    page.get_by_role("link", name="Open design").click()
    expect(page.get_by_role("region", name="Areas")).to_contain_text("Total")
    model = page.locator(".viewer canvas")
    afternoon = drawing(model)
    page.get_by_role("slider", name="Hour").fill("8")
    drawing(model, unlike=afternoon)

    button(page, "Download…").click()
    page.get_by_label("Format").select_option("3dm")
    with page.expect_download() as saved:
        button(page, "Download").click()
    solids = [each.Geometry for each in rhino3dm.File3dm.Read(str(saved.value.path())).Objects]
    assert any(
        getattr(solid, "IsSolid", False) or isinstance(solid, rhino3dm.Mesh) for solid in solids
    )


def test_the_site_is_chosen_from_a_file_and_the_others_become_neighbours(page):
    def plot(name, east):
        ring = [[east, -33.9], [east + 5e-4, -33.9], [east, -33.8995], [east, -33.9]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": {"name": name}, "geometry": geometry}

    plots = {"type": "FeatureCollection", "features": [plot("ours", 151.2), plot("mill", 151.201)]}
    file = {"name": "a.geojson", "mimeType": "text/plain", "buffer": json.dumps(plots).encode()}
    page.goto("/brief?kind=building")
    page.get_by_label("Import the outline").set_input_files(file)
    page.get_by_role("button", name='"ours"').click()
    expect(page.get_by_role("textbox", name="Latitude")).to_have_value("-33.9")
    page.get_by_label("Import neighbours").set_input_files(file)
    expect(page.locator(".zones li")).to_have_text([re.compile("mill")])

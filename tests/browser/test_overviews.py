import re

from playwright.sync_api import expect

from tests.browser.steps import button, drawing


def start(page, search, **menus):
    page.goto("/papers")
    button(page, "Settings for Tables").click()
    page.get_by_role("combobox", name="Search").select_option(search)
    page.get_by_role("textbox", name="Generations", exact=True).fill("60")
    for label, choice in menus.items():
        page.get_by_role("combobox", name=label, exact=True).select_option(label=choice)
    button(page, "Start").click()
    expect(page.locator(".state.finished")).to_be_visible()
    expect(page.get_by_text(re.compile("^Design .* of generation 60"))).to_be_visible()


def test_a_cell_of_the_atlas_is_chosen_by_keys_and_bred_from(page):
    start(page, "atlas", Up="Height")
    cells = page.locator(".atlas .cells button")
    assert cells.count() > 20
    assert cells.first.locator("img").evaluate("image => image.naturalWidth") == 96
    cells.first.focus()
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    expect(cells.nth(1)).to_have_attribute("aria-pressed", "true")
    height = re.search(r"Height (\d+)", cells.nth(1).get_attribute("title"))[1]
    expect(page.locator(".chosen .measures dd").first).to_have_text(f"{height} layers")
    button(page, "Breed from this").click()
    expect(page.get_by_text("Forked from")).to_be_visible()
    drawing(page.locator(".tile canvas").first)


def test_brushing_filters_the_tiles_and_stays_in_the_address(page):
    start(page, "trade-offs", **{"Objective 3": "Material, lower"})
    box = page.get_by_role("img", name="Parallel coordinates").bounding_box()
    x = box["x"] + box["width"] / 6
    page.mouse.move(x, box["y"] + box["height"] - 1)
    page.mouse.down()
    page.mouse.move(x, box["y"] + box["height"] / 2, steps=4)
    page.mouse.up()
    expect(page).to_have_url(re.compile("within=surface"))
    with page.expect_request(re.compile("tiles.within")) as asked:
        page.reload()
    most = float(page.get_by_label("Surface, at most").input_value())
    tiles = page.request.get(asked.value.url).json()["tiles"]
    assert all(tile["measures"]["surface"] <= most for tile in tiles)
    expect(page.locator(".tile")).to_have_count(len(tiles))
    assert page.locator(".scatter .outside").get_attribute("d")

    page.get_by_label("Material, at least").fill("99999")
    page.keyboard.press("Enter")
    expect(page.get_by_text("No design lies within these ranges.")).to_be_visible()
    button(page, "Clear the filter").click()
    drawing(page.locator(".tile canvas").first)
    assert not page.locator(".scatter .outside").get_attribute("d")

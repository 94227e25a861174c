import re

from playwright.sync_api import expect

from tests.browser.steps import button, drawing


def pixel(page, x, y):
    """Where a point of the plan, in the shapes' own units, lies on the page."""
    plan = page.get_by_role("img", name="Plan")
    box = plan.bounding_box()
    grid = plan.evaluate("({ style }) => style.backgroundSize + ' ' + style.backgroundPosition")
    unit, _, left, top = (float(each.removesuffix("px")) for each in grid.split())
    return box["x"] + left + x * unit, box["y"] + top - y * unit


def drag(page, start, end):
    for point, act in ((start, page.mouse.down), (end, page.mouse.up)):
        page.mouse.move(*pixel(page, *point), steps=3)
        act()


def expect_box(page, number, *corners):
    for name, value in zip(("x0", "y0", "x1", "y1"), corners, strict=True):
        expect(page.get_by_label(f"Box {number} {name}")).to_have_value(str(value))


def generation(page, number):
    expect(page.get_by_role("region", name=f"Designs of generation {number}")).to_be_visible()


def test_two_rectangles_go_through_all_four_stages_and_into_a_second_round(page):
    page.goto("/papers")
    page.get_by_role("link", name="Open Subshapes", exact=True).click()

    # Selecting.
    page.get_by_label("Begin with").select_option("rectangles")
    drag(page, (4.1, 3.8), (0, 0))
    expect_box(page, 1, 0, 0, 4, 4)
    drag(page, (2, 2), (5, 4.9))
    expect_box(page, 2, 2, 2, 5, 5)
    page.get_by_role("radio", name="Move").check()
    drag(page, (5, 3), (6, 3))
    expect_box(page, 2, 2, 2, 6, 5)
    drag(page, (5, 3), (6, 4))
    expect_box(page, 2, 3, 3, 7, 6)
    button(page, "Undo").click()
    expect_box(page, 2, 2, 2, 6, 5)
    page.get_by_label("Box 2 y1").fill("2")
    page.keyboard.press("Tab")
    expect(page.get_by_text("That box would be flat")).to_be_visible()
    expect_box(page, 2, 2, 2, 6, 5)
    for part, count in ((".cell", 9), (".embedded", 8), (".invisible", 8)):
        expect(page.locator(f".construction {part}")).to_have_count(count)

    # Initialising.
    status = page.get_by_role("region", name="Subshapes").get_by_role("status")
    page.get_by_role("slider", name="Threshold").fill("95")
    expect(status).to_contain_text("so 0.9 would")
    page.get_by_role("slider", name="Complexity").fill("1")
    expect(status).to_have_text("1 subshape is admitted.")
    page.get_by_role("slider", name="Threshold").fill("70")
    page.get_by_role("slider", name="Complexity").fill("6")
    expect(page.locator(".revealed canvas")).to_have_count(9)
    drawing(page.locator(".revealed canvas").first)
    button(page, "Fill a mating pool from these").click()

    # Propagating.
    for number, operator in enumerate(("Uniform", "Single mutation", "Breed")):
        generation(page, number)
        button(page, "Pick 1").click()
        button(page, "Pick 3").click()
        expect(page.get_by_text("2 designs in the mating pool")).to_be_visible()
        button(page, operator).click()
    generation(page, 3)
    page.get_by_role("button", name="Generation 1").click()
    button(page, "Pick from these again").click()
    generation(page, 4)
    button(page, "Pick 2").click()
    button(page, "Let the machine run…").click()
    page.get_by_label("Generations", exact=True).fill("5")
    button(page, "Run").click()
    generation(page, 9)

    # Terminating.
    button(page, "Finish here").click()
    page.get_by_role("link", name="Open design").click()
    size = int(page.locator(".measures dd").first.inner_text().split()[0])
    page.get_by_role("link", name="Next round from its cells").click()
    expect(page.locator(".box-table tbody tr")).to_have_count(size)
    button(page, "Run automatically").click()
    expect(page).to_have_url(re.compile("/runs/"))
    expect(page.locator(".status")).to_contain_text("Finished")


def test_a_seventh_box_is_refused_and_one_can_be_left_out(page):
    page.goto("/boxes")
    page.get_by_label("Begin with").select_option("five-boxes")
    for _ in range(2):
        button(page, "Add a box").click()
    expect(page.get_by_text("A seventh box would make too many cells")).to_be_visible()
    for number in (3, 4, 5, 6):
        page.get_by_label(f"Use box {number}").uncheck()
    page.reload()
    expect(page.get_by_text("12 cells, darker by weight")).to_be_visible()
    expect(page.locator(".box-table tbody tr")).to_have_count(6)


def test_a_workbook_is_opened_with_a_note_on_what_was_left_out(page):
    page.goto("/boxes")
    page.get_by_label("Open a spreadsheet").set_input_files("tests/fixtures/sheets/boxes.xlsx")
    expect(page.get_by_text("the numbers in column 'storeys' are left out")).to_be_visible()
    corner = page.get_by_label("Box 2 x1")
    corner.fill("2.000")
    corner.press("Enter")
    expect(page.get_by_text("write 2 or 2000")).to_be_visible()
    expect(corner).to_have_value("1250")


def test_polygons_are_drawn_turned_bred_and_cut_again(page):
    page.goto("/boxes")
    page.get_by_label("Begin with").select_option("polygons")
    for corner in ((0, 0), (6, 0), (3, 6), (0, 0)):
        drag(page, corner, corner)
    expect(page.get_by_label("Polygon 1 corners")).to_have_value("0 0, 6 0, 3 6")
    page.get_by_label("Add a polygon").select_option("square")
    corners = page.get_by_label("Polygon 2 corners")
    corners.fill("2 2, 6 6, 6 2, 2 6")
    corners.press("Enter")
    expect(page.get_by_text("crosses or touches itself at (4, 4)")).to_be_visible()
    corners.fill("2 2, 6 2, 6 6, 2 6")
    corners.press("Enter")
    drag(page, (5, 5), (5, 4))
    expect(corners).to_have_value("2 1, 6 1, 6 5, 2 5")
    drag(page, (3, 6), (2, 6))
    expect(page.get_by_label("Polygon 1 corners")).to_have_value("0 0, 6 0, 2 6")
    drag(page, (5, 4), (5, 4))
    page.locator(".turner").hover()
    page.mouse.down()
    page.mouse.move(*pixel(page, 6, 1), steps=3)
    page.mouse.up()
    expect(page.get_by_label("Polygon 2 turn")).to_have_value("45")
    drawing(page.locator(".revealed canvas").first)

    button(page, "Fill a mating pool from these").click()
    generation(page, 0)
    button(page, "Pick 1").click()
    button(page, "Pick 3").click()
    button(page, "Breed").click()
    generation(page, 1)
    button(page, "Finish here").click()
    page.get_by_role("link", name="Open design").click()
    size = int(page.locator(".measures dd").first.inner_text().split()[0])
    page.get_by_role("link", name="Next round from its cells").click()
    expect(page.locator(".polygon-table tbody tr")).to_have_count(min(size, 6))

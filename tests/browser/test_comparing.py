import re

from playwright.sync_api import expect

from tests.browser.steps import button, drawing, open_new_run

NOTE = "<b>Steady</b> & light"


def test_designs_are_starred_collected_compared_and_printed(page, new_page):
    settings = {"population": 12, "generations": 3}
    open_new_run(page, {"preset": "table", "seed": 1, "settings": settings})
    expect(page.locator(".state")).to_have_text("Finished")
    run = page.url.split("?")[0]
    page.goto(f"{run}/generations/3/designs/0")
    button(page, "Add a note").click()
    page.get_by_label("Your note").fill(NOTE)
    button(page, "Save").click()
    expect(button(page, "Star")).to_have_attribute("aria-pressed", "true")
    button(page, "Add to compare").click()
    page.goto(f"{run}/generations/0/designs/1")
    button(page, "Add to compare").click()
    page.get_by_role("link", name="Compare 2").click()

    expect(page.get_by_role("article", name="Design A")).to_contain_text(NOTE)
    expect(page.get_by_text("Drawn at one scale, in cells")).to_be_visible()
    expect(page.get_by_role("row", name="Fitness").locator("mark")).to_have_count(1)
    first, second = page.locator(".compared canvas.form-view").all()
    before = drawing(second)
    first.press("ArrowLeft")
    drawing(second, unlike=before)
    expect(page).to_have_url(re.compile("designs=.*view="))

    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 1
    drawing(page.locator("canvas.printed").first)
    expect(button(page, "Print")).to_be_visible()

    stranger = new_page()
    stranger.goto(page.url.replace("designs=", "designs=no.design,"))
    expect(stranger.get_by_text("names no design")).to_be_visible()
    expect(stranger.get_by_text("does not exist, or is someone else's")).to_have_count(2)
    expect(stranger.locator("canvas, table, .star-notes")).to_have_count(0)

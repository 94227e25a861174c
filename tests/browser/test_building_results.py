import re

from playwright.sync_api import expect

from tests.browser.steps import drawing, open_new_run, wait_for_drawing


def test_scrubbing_the_hour_moves_the_shadows_of_a_building(page):
    settings = {"population": 4, "generations": 0, "annealing_steps": 60}
    open_new_run(page, {"preset": "housing", "seed": 1, "settings": settings})
    expect(page.locator(".state.finished")).to_be_visible()
    page.get_by_role("link", name="Open design").click()
    expect(page.get_by_text("15:00 solar time")).to_be_visible()
    expect(page.get_by_role("region", name="Areas")).to_contain_text("Total")
    expect(page.get_by_role("img", name="Plan: Ground")).to_be_visible()
    expect(page.get_by_role("region", name="What is not checked")).to_contain_text("escape")

    model = page.locator(".viewer canvas")
    afternoon = drawing(model)
    page.get_by_role("slider", name="Hour").fill("30")
    expect(page).to_have_url(re.compile(r"hour=8\.5"))
    morning = drawing(model, unlike=afternoon)
    page.reload()
    wait_for_drawing(model, morning)

    page.get_by_role("radio", name="Sun hours").check()
    expect(page.get_by_role("img", name="Sun, from 0 to 12 hours")).to_be_visible()
    drawing(model, unlike=morning)

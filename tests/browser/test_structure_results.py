import re

from playwright.sync_api import expect

from tests.browser.steps import drawing, open_new_run


def test_a_shortlist_is_compared_by_stress_and_inspected(page):
    body = {"preset": "stool", "seed": 1, "settings": {"population": 6, "generations": 1}}
    open_new_run(page, body)
    expect(page.locator(".state.finished")).to_be_visible()
    page.reload()
    shortlist = page.get_by_role("region", name="Shortlist")
    plain = drawing(shortlist.locator("canvas").first)
    page.get_by_label("Compare stresses").check()
    expect(page.get_by_role("img", name=re.compile("^Stress, from 0 to .* MPa"))).to_be_visible()
    drawing(shortlist.locator("canvas").first, unlike=plain)

    page.get_by_role("link", name="Open design").click()
    expect(page.get_by_role("region", name="Limits")).to_contain_text("Deflection ≤ 1 mm")
    expect(page.get_by_role("region", name="What is not checked")).to_contain_text("Buckling")
    page.get_by_role("radio", name="leaning back").check()
    at_rest = drawing(page.locator(".viewer canvas"))
    page.get_by_role("slider", name="Exaggeration").press("End")
    expect(page.get_by_text("Deflection drawn ×")).to_be_visible()
    drawing(page.locator(".viewer canvas"), unlike=at_rest)

import re

from playwright.sync_api import expect

from tests.browser.steps import button, start_run


def test_a_study_from_the_project_page_and_operators_on_a_run(page):
    start_run(page, Population=12, Generations=6)
    page.get_by_text("Operators", exact=True).click()
    expect(page.get_by_role("cell", name=re.compile("^Mutation:")).first).to_be_visible()
    button(page, "Change weights and tournament size").click()
    page.get_by_label("Mutation: encapsulate").fill("3")
    button(page, "Apply").click()
    page.get_by_text("Changes to the settings").click()
    expect(page.get_by_text("Encapsulate 3")).to_be_visible()

    page.get_by_role("link", name="My designs").click()
    button(page, "New study").click()
    page.get_by_label("Ready-made").select_option("Zhang's three mappings")
    page.get_by_label("Seeds").fill("2")
    page.get_by_role("textbox", name="Generations").fill("3")
    page.get_by_role("textbox", name="Values").fill("static, elastic")
    button(page, "Start").click()
    expect(page.get_by_role("alert")).to_contain_text("got 'elastic'")
    page.get_by_role("textbox", name="Values").fill("static, dynamic")
    button(page, "Start").click()
    expect(page.get_by_role("status")).to_have_text("4 runs, all finished")
    expect(page.locator(".study-table tbody tr")).to_have_count(2)
    page.get_by_role("link", name=re.compile("Seed 2")).first.click()
    expect(page.get_by_role("link", name="Zhang's three mappings")).to_be_visible()

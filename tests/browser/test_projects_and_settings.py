import re

from playwright.sync_api import expect

from tests.browser.steps import button, drawing, start_run

MARKUP = '<img src=x onerror="throw 1"> & co'


def test_a_bad_setting_is_marked_with_its_cause_and_what_was_typed_stays(page):
    page.goto("/papers")
    button(page, "Settings for Tables").click()
    population = page.get_by_role("textbox", name=re.compile("^Population"))
    population.fill("1oo")
    page.get_by_role("textbox", name=re.compile("^Width")).fill("30")
    button(page, "Start").click()
    expect(population).to_have_accessible_description("Should be a whole number; got '1oo'")
    expect(population).to_be_focused()
    expect(page.get_by_role("textbox", name=re.compile("^Width"))).to_have_value("30")


def test_runs_are_renamed_deleted_and_brought_back(page):
    start_run(page, Generations=5)
    page.get_by_role("link", name="My designs").click()
    card = page.locator(".cards:not(.presets) .card:visible")
    drawing(card.locator("canvas"))
    button(page, "Rename").click()
    page.get_by_label("Name", exact=True).fill(MARKUP)
    page.keyboard.press("Enter")
    expect(card.get_by_role("link")).to_have_text(MARKUP)
    button(page, "Delete").click()
    button(page, "Cancel").click()
    expect(card).to_have_count(1)
    button(page, "Delete").click()
    button(page.get_by_role("dialog"), "Delete").click()
    expect(card).to_have_count(0)
    button(page, "Undo").click()
    expect(card).to_have_count(1)

    button(page, "Delete project").click()
    button(page.get_by_role("dialog"), "Delete").click()
    page.get_by_role("button", name="Restore").click()
    expect(card.filter(has_text="My designs")).to_contain_text("1 run")

    page.get_by_role("link", name="My designs").click()
    button(page, "Delete project").click()
    button(page.get_by_role("dialog"), "Delete").click()
    button(page, "Empty…").click()
    button(page.get_by_role("dialog"), "Remove").click()
    expect(page.get_by_text("Recently deleted")).to_have_count(0)


def test_someone_elses_run_is_not_shown(new_page):
    owner, stranger = new_page(), new_page()
    start_run(owner, Generations=0)
    stranger.goto(owner.url)
    expect(stranger.get_by_role("alert")).to_contain_text("someone else's")


def test_every_page_fits_a_phone(new_page):
    page = new_page(viewport={"width": 360, "height": 740}, color_scheme="dark")

    def assert_fits(part):
        expect(page.locator(part).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360

    start_run(page, Generations=5)
    assert_fits(".tile")
    page.get_by_role("link", name="Open design").click()
    assert_fits("[aria-label=Rules] code")
    page.get_by_role("link", name="Rules editor").click()
    assert_fits(".editor .facts")
    page.get_by_role("link", name="Formgarden").click()
    assert_fits(".way")
    page.get_by_role("link", name="My designs").click()
    assert_fits(".state")
    page.get_by_role("link", name="New run").click()
    assert_fits(".preset")
    button(page, "Breed Branching spheres").click()
    assert_fits(".offer")

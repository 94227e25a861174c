"""The parts of the front end that are fetched when they are needed."""

from playwright.sync_api import expect


def test_home_gets_gzipped_scripts_and_none_of_the_rarer_pages(page):
    scripts = []
    page.on("response", lambda each: each.url.endswith(".js") and scripts.append(each))
    page.goto("/")
    expect(page.locator(".card").first).to_be_visible()

    names = {each.url.rsplit("/", 1)[1].split("-")[0] for each in scripts}
    assert names == {"index", "three"}
    assert {each.headers.get("content-encoding") for each in scripts} == {"gzip"}


def test_a_part_that_an_upgrade_has_removed_says_so_and_a_reload_brings_it(page):
    page.goto("/")
    for chunk in ("EditorPage", "codeMirror"):
        page.route(f"**/{chunk}-*.js", lambda route: route.fulfill(status=404), times=1)
    page.get_by_role("link", name="Rules editor").first.click()

    for part in ("This page", "The text"):
        expect(page.get_by_text(f"{part} could not be loaded.")).to_be_visible()
        page.get_by_role("button", name="Reload").click()
    expect(page.get_by_role("textbox", name="Rules")).to_be_visible()

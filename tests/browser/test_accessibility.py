"""axe-core finds nothing on any page or main dialog, in either theme."""

import pytest
from playwright.sync_api import expect

from tests.browser.audit import Audit, findings_on
from tests.browser.steps import button, create_run, open_new_run
from tests.browser.test_breeding import join, link_to, slate
from tests.browser.test_workshop import PHONE
from tests.live import until

SHORT = {"population": 9, "generations": 1}

SPOIL = """() => {
  const main = document.querySelector("main");
  main.append(document.createElement("button"));
  const text = main.appendChild(document.createElement("p"));
  text.textContent = "This can be read only in the light theme.";
  text.style.color = "#222";
}"""


@pytest.fixture
def audit():
    journey = Audit()
    yield journey
    assert not journey.findings, "\n".join(journey.findings)


def finished_run(page, preset):
    """Run a preset briefly, and return its address."""
    address = create_run(page, {"preset": preset, "seed": 1, "settings": SHORT})
    until(lambda: page.request.get(f"/api{address}").json()["state"] == "finished", "the run")
    return address


def become_a_guest(page):
    page.goto("/projects")
    expect(button(page, "Guest")).to_be_visible()


def unfold(page):
    page.locator("main details").evaluate_all("all => all.forEach(each => each.open = true)")


def test_a_nameless_button_and_text_that_is_faint_in_one_theme_are_found(page, audit):
    page.goto("/runs/none")
    audit.check(page, "a refusal", ".refusal")
    page.evaluate(SPOIL)
    found = [finding.split(" at ")[0] for finding in findings_on(page)]
    assert found == ["dark: color-contrast (serious)", "light: button-name (critical)"]


def test_the_pages_to_start_from(page, audit):
    page.goto("/")
    audit.check(page, "Home", "main img")
    button(page, "Guest").click()
    audit.check(page, "the account", "dialog[open]")
    audit.check_dialog(page, "Create an account")
    for address in ("/start", "/papers"):
        page.goto(address)
        expect(page.locator(".card").first).to_be_visible()
        unfold(page)
        audit.check(page, address, ".card")
    audit.check_dialog(page, "Settings for Tables")
    page.goto("/editor")
    audit.check(page, "the rules editor", ".viewer canvas")
    page.goto("/boxes")
    audit.check(page, "boxes", "table")
    page.goto("/boxes?preset=subshapes-polygons")
    audit.check(page, "polygons", "table")


def test_the_brief_page(page, audit):
    page.goto("/brief?example=bracket")
    button(page, "Add load").click()
    unfold(page)
    audit.check(page, "a structure's brief", ".zones .picked")
    page.get_by_role("radio", name="TOML").check()
    page.get_by_role("textbox", name="TOML").press_sequentially("?")
    audit.check(page, "TOML with a mistake", ".note.error")
    page.goto("/brief?example=housing")
    button(page, "Add neighbour").click()
    audit.check(page, "a building's brief", ".zones .picked")


def test_a_run_its_designs_and_where_they_are_kept(page, audit):
    become_a_guest(page)
    run = finished_run(page, "table")
    page.goto(run)
    expect(page.locator(".chosen canvas")).to_be_visible()
    unfold(page)
    audit.check(page, "a shortlist", ".chosen canvas")
    for opener in ("Fork", "Save", "Settings", "Continue"):
        audit.check_dialog(page, opener)
    page.get_by_role("radio", name="Generation").check()
    audit.check(page, "a generation", ".tiles canvas")

    page.goto(f"{run}/generations/1/designs/0")
    button(page, "Star").click()
    button(page, "Add to compare").click()
    unfold(page)
    audit.check(page, "a design", ".star-notes")
    for opener in ("Add a note", "Download…", "Publish"):
        audit.check_dialog(page, opener)
    button(page, "Publish").click()
    page.get_by_role("dialog").get_by_role("button", name="Publish").click()
    page.wait_for_url("**/gallery/*")
    button(page, "Add to compare").click()
    audit.check(page, "a published design", ".viewer canvas")
    page.get_by_role("link", name="Compare 2").click()
    audit.check(page, "a comparison", "table")

    page.goto(f"{run}?tiles=starred")
    audit.check(page, "a run's stars", ".star-badge")
    page.get_by_role("link", name="My designs").click()
    audit.check(page, "a project", ".star-badge")
    for opener in ("Rename", "Delete", "New study"):
        audit.check_dialog(page, opener)
    button(page, "New study").click()
    page.get_by_label("Ready-made").select_option("Zhang's three mappings")
    page.get_by_label("Seeds").fill("2")
    page.get_by_role("textbox", name="Generations").fill("1")
    button(page, "Start").click()
    expect(page.get_by_text("all finished")).to_be_visible()
    audit.check(page, "a study", ".study-table")
    page.goto("/")
    audit.check(page, "Home with work", "main canvas")
    page.goto("/projects")
    audit.check(page, "the projects", ".card")


def test_runs_and_designs_that_have_views_of_their_own(page, audit):
    become_a_guest(page)
    for preset, shown in (("table-atlas", ".atlas"), ("table-trade-offs", ".chosen")):
        page.goto(finished_run(page, preset))
        audit.check(page, preset, shown)
    for preset in ("bracket", "housing", "house", "tree"):
        page.goto(f"{finished_run(page, preset)}/generations/1/designs/0")
        audit.check(page, f"a design of {preset}", ".viewer .form-view")


def test_breeding_at_a_desk_on_a_phone_and_on_the_wall(page, new_page, audit):
    page.emulate_media(reduced_motion="reduce")
    open_new_run(page, {"preset": "breed", "seed": 1})
    phone = new_page(**PHONE)
    join(phone, link_to(page, "vote")[0], "Ann")
    audit.check_dialog(page, "Share", ".qr")
    for generation in (0, 1):
        slate(page, generation)
        button(page, "Pick 1").click()
        if generation == 0:
            button(page, "Breed").click()
    slate(phone, 1)
    audit.check(page, "breeding", ".taste")
    audit.check(phone, "a ballot", ".votes")
    audit.check_dialog(phone, "Look at 1")
    page.get_by_role("link", name="Present").click()
    audit.check(page, "the wall", ".last-round")
    button(page, "Lineage").click()
    audit.check(page, "the lineage", ".final canvas")

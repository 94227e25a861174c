"""A presenter and three phones. Set FORMGARDEN_SCREENSHOTS to a folder to keep each screen."""

import os
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.steps import button, drawing, open_new_run
from tests.browser.test_breeding import MARKUP, join, link_to, slate

PROJECTOR = {"viewport": {"width": 1280, "height": 720}}
PHONE = {"viewport": {"width": 390, "height": 760}, "has_touch": True, "is_mobile": True}
NOTE = "<b>The crown</b> would cast a fine shadow"

# Notes what a page shows from now on, however briefly.
WATCH = """() => {
  window.seen = new Set();
  new MutationObserver(() => {
    for (const { ariaLabel } of document.querySelectorAll(".held > section")) seen.add(ariaLabel);
    for (const each of document.querySelectorAll(".held .winner, .machine-at-work strong")) {
      seen.add(each.textContent);
    }
  }).observe(document.body, { subtree: true, childList: true, attributeFilter: ["class"] });
}"""


def seen_on(page):
    return set(page.evaluate("[...seen]"))


def keep_screen(page, name):
    if folder := os.environ.get("FORMGARDEN_SCREENSHOTS"):
        expect(page.locator(".wall .picture:empty")).to_have_count(0)
        for canvas in page.locator("canvas:visible").all():
            drawing(canvas, least=1)
        page.screenshot(path=Path(folder, f"{name}.png"))


def pick(phones, generation, *places):
    for phone, place in zip(phones, places, strict=True):
        slate(phone, generation)
        button(phone, f"Pick {place}").tap()


def test_a_presenter_and_three_phones_play_three_rounds_then_star_compare_and_print(new_page):
    wall = new_page(**PROJECTOR, reduced_motion="reduce")
    open_new_run(wall, {"preset": "breed", "seed": 1})
    wall.get_by_role("link", name="Present").click()
    button(wall, "Make a link to vote").click()
    expect(wall.get_by_role("img", name="QR code of the link")).to_be_visible()
    phones = [new_page(**PHONE) for _ in range(3)]
    for phone, name in zip(phones, ("Ann", MARKUP, "Chen"), strict=True):
        join(phone, wall.locator(".address").inner_text(), name)
    ann, _, chen = phones
    expect(wall.locator(".names li")).to_have_text(["Chen", MARKUP, "Ann"])
    turnout = wall.get_by_role("region", name="Votes").get_by_role("status")

    # An open round, which closes when the phones are done and does not wait for the wall.
    wall.get_by_label("A round closes").select_option("everyone")
    pick(phones, 0, 1, 5, 5)
    for page in (wall, ann):
        expect(page.locator(".votes")).to_have_text(["1 vote", "2 votes"])
    expect(button(ann, "I am done")).to_be_in_viewport(ratio=1)
    assert ann.evaluate("document.documentElement.scrollHeight") == PHONE["viewport"]["height"]
    expect(ann.get_by_role("button", name=re.compile("Breed|Fork|Pin|Share"))).to_have_count(0)
    keep_screen(wall, "1-wall")
    keep_screen(ann, "1-phone")
    for phone in phones:
        button(phone, "I am done").tap()

    # A timed round with hidden votes, which the wall reveals.
    expect(wall.get_by_role("heading", level=1)).to_have_text("Round 2")
    expect(wall.locator(".last-round figcaption")).to_have_text(["2 votes", "1 vote"])
    expect(wall.get_by_role("region", name="Taste")).to_contain_text("too few picks")
    wall.get_by_label("A round closes").select_option("120")
    wall.keyboard.press("h")
    expect(chen.locator("footer")).to_contain_text("votes hidden")
    pick(phones, 1, 2, 2, 7)
    expect(turnout).to_have_text("3 of 3 have voted")
    expect(wall.get_by_role("timer")).to_contain_text("left")
    expect(ann.get_by_role("timer")).to_contain_text("Breeding in")
    chen.reload()
    expect(chen.get_by_role("button", pressed=True)).to_have_accessible_name("Pick 7")
    for page in (wall, *phones):
        expect(page.locator(".votes")).to_have_count(0)
    keep_screen(wall, "2-wall")
    keep_screen(chen, "2-phone")
    wall.evaluate(WATCH)
    wall.keyboard.press("b")
    expect(wall.get_by_role("heading", level=1)).to_have_text("Round 3")
    assert "22 votes" in seen_on(wall)  # Number 2, with two votes.

    # A round after which the machine follows taste. No page shows its ten generations.
    pick(phones, 2, 3, 4, 3)
    expect(turnout).to_have_text("3 of 3 have voted")
    desk = wall.context.new_page()
    desk.goto(ann.url)
    slate(desk, 2)
    for page in (wall, desk, ann):
        page.evaluate(WATCH)
    button(desk, "Follow taste").click()
    for page in (wall, desk, ann):
        slate(page, 12)
        shown = {text for text in seen_on(page) if text.startswith("Designs")}
        assert shown == {"Designs of generation 2", "Designs of generation 12"}
        assert any(text.startswith("The machine is") for text in seen_on(page))
    expect(desk.get_by_role("region", name="Taste")).to_contain_text("9 picks in 3 rounds")
    keep_screen(wall, "3-wall")
    keep_screen(desk, "3-desk")

    wall.keyboard.press("l")
    expect(wall.locator(".descent h2")).to_have_text(["Round 1", "Round 2", "Round 3"])
    expect(wall.locator(".descent path.on-line")).not_to_have_count(0)
    drawing(wall.get_by_role("img", name="The last winner"))
    keep_screen(wall, "4-lineage")

    # Stars from a phone reach the host, who compares those designs and prints them.
    for place in (1, 6):
        button(ann, f"Look at {place}").tap()
        button(ann, "Star").tap()
        expect(button(ann, "Star")).to_have_attribute("aria-pressed", "true")
        if place == 6:
            button(ann, "Add a note").tap()
            ann.get_by_label("Your note").fill(NOTE)
            button(ann, "Save").tap()
            expect(ann.get_by_role("list", name="Stars and notes")).to_contain_text(NOTE)
            keep_screen(ann, "5-phone")
        button(ann, "Close").tap()
    expect(desk.get_by_role("img", name="1 star")).to_have_count(2)
    desk.get_by_role("radio", name="Starred").check()
    button(desk, "Compare 2").click()
    compared = desk.locator(".compared canvas.form-view")
    expect(compared).to_have_count(2)
    assert drawing(compared.first) != drawing(compared.last)
    expect(desk.get_by_role("main")).to_contain_text(NOTE)
    keep_screen(desk, "6-compare")
    assert len(re.findall(rb"/Type /Page\b", desk.pdf())) == 1
    desk.emulate_media(media="print")
    expect(button(desk, "Print")).to_be_hidden()
    keep_screen(desk, "7-print")


def test_a_watcher_presents_with_no_link_or_host_controls_and_the_designs_turn(page, new_page):
    open_new_run(page, {"preset": "breed", "seed": 1})
    watcher = new_page(viewport={"width": 800, "height": 450})
    join(watcher, link_to(page, "view")[0], "Wu")
    watcher.get_by_role("link", name="Present").click()
    design = watcher.get_by_role("img", name="Number 1")
    drawing(design, unlike=drawing(design))
    controls = watcher.get_by_role("button")
    expect(controls).to_have_text([re.compile("Lineage"), re.compile("Full screen"), "Leave"])
    expect(watcher.locator(".qr, .error")).to_have_count(0)

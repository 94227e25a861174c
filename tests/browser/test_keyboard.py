"""Breeding and the Brief page by keyboard alone: no click, and no focus that a script gives."""

import re
import tomllib

from playwright.sync_api import expect

from tests.browser.steps import button, open_new_run
from tests.browser.test_breeding import slate
from tests.browser.test_brief import start_a_short_run

MOST_TABS = 80

_FOCUS = """target => {
  const focused = document.activeElement;
  const { outlineStyle } = getComputedStyle(focused.closest("label.file") ?? focused);
  return {
    isThere: focused === target,
    isBehind: Boolean(focused.compareDocumentPosition(target) & Node.DOCUMENT_POSITION_PRECEDING),
    isMarked: outlineStyle !== "none" || focused === document.body,
  };
}"""


def tab_to(target):
    """Press Tab, or Shift+Tab, until `target` has the focus. Every stop must show a ring."""
    expect(target).to_be_enabled()
    focus = target.evaluate(_FOCUS)
    key = "Shift+Tab" if focus["isBehind"] else "Tab"
    for _ in range(MOST_TABS):
        if focus["isThere"]:
            return
        target.page.keyboard.press(key)
        focus = target.evaluate(_FOCUS)
        assert focus["isMarked"], target.page.evaluate("document.activeElement.outerHTML")
    raise AssertionError(f"{MOST_TABS} presses of {key} did not reach {target}")


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def press(page, name, key="Enter"):
    tab_to(button(page, name))
    page.keyboard.press(key)


def field(page, name):
    return page.get_by_role("textbox", name=name, exact=True)


def type_into(page, name, value):
    tab_to(field(page, name))
    page.keyboard.press("Control+a")
    page.keyboard.type(f"{value}\n")


def spoken(page):
    return page.locator(".announcer")


def evolve(page):
    """Start the brief's run, and return the brief that it got."""
    page.route("**/api/runs", start_a_short_run)
    expect(page.get_by_text("Evolving will take about")).to_be_visible()
    press(page, "Evolve")
    expect(page).to_have_url(re.compile("/runs/"))
    expect(page.get_by_role("heading", level=1)).to_be_focused()
    run_id = re.search(r"/runs/(\w+)", page.url)[1]
    return tomllib.loads(page.request.get(f"/api/runs/{run_id}").json()["settings"]["brief"])


def test_designs_are_picked_and_bred(page):
    open_new_run(page, {"preset": "breed", "seed": 1})
    slate(page, 0)
    keys(page, "Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_in_viewport(ratio=1)
    keys(page, "Enter")
    expect(page.get_by_role("heading", level=1)).to_be_focused()

    press(page, "Pick 2", "Space")
    press(page, "Pick 7")
    expect(spoken(page)).to_have_text("Picked 2 and 7")
    press(page, "Breed")
    expect(page.get_by_role("region", name="Designs of generation 1")).to_be_focused()
    expect(spoken(page)).to_have_text("9 designs to pick from, generation 1")

    keys(page, "Tab")
    expect(button(page, "Pick 1")).to_be_focused()
    keys(page, "4", "b")
    expect(spoken(page)).to_have_text("9 designs to pick from, generation 2")

    tab_to(page.get_by_label("Use keys"))
    keys(page, "Space", "3")
    press(page, "Pick 9")
    expect(spoken(page)).to_have_text("Picked 9")

    tab_to(page.get_by_role("link", name="Open 9"))
    keys(page, "Enter")
    expect(page).to_have_title(re.compile("Design"))
    expect(page.get_by_role("heading", level=1)).to_be_focused()


def test_dialogs_give_the_focus_back(page):
    open_new_run(page, {"preset": "breed", "seed": 1})
    press(page, "Share")
    press(page, "Make a link to vote")
    expect(field(page, "Link")).to_be_focused()
    keys(page, "Escape")
    expect(button(page, "Share")).to_be_focused()

    # The second of these dialogs takes the place of the first.
    press(page, "Guest")
    press(page, "Choose a name")
    expect(page.get_by_role("textbox", name="Your name")).to_be_focused()
    page.keyboard.type("Ann\n")
    expect(button(page, "Ann")).to_be_focused()


def test_a_structure_is_briefed_and_started(page):
    page.goto("/brief")
    type_into(page, "Cell", 20)
    press(page, "Show")
    expect(page.locator(".note:focus")).to_contain_text("there is no")
    press(page, "Add support")
    press(page, "Add load")
    type_into(page, "Force z", -500)

    press(page, "Add keep")
    expect(spoken(page)).to_have_text("Keep added and picked")
    height = int(field(page, "From z").input_value())
    tab_to(page.get_by_role("application"))
    keys(page, "Shift+ArrowRight", "Shift+ArrowRight", "Shift+PageUp")
    expect(spoken(page)).to_have_text(re.compile(f"Keep 1 from x 40, .* z {height + 20} mm"))
    keys(page, "Enter")
    expect(field(page, "Name")).to_be_focused()
    page.keyboard.type("boss\n")

    press(page, "Add avoid")
    type_into(page, "To z", 40)
    press(page, "Remove Avoid 1")
    expect(page.get_by_role("group", name="Supports, loads and zones")).to_be_focused()

    # An arrow opens this list. It must not choose "An empty site".
    tab_to(page.get_by_label("Begin with"))
    keys(page, "ArrowDown", "Escape")

    brief = evolve(page)
    assert brief["load"][0]["force_n"] == [0, 0, -500]
    assert brief["keep"][0]["name"] == "boss"
    assert brief["keep"][0]["box"][0][::2] == [40, height + 20]
    assert not brief.get("avoid")


def test_a_building_is_briefed_on_a_drawn_site_and_started(page):
    page.goto("/brief?kind=building")
    press(page, "Draw the site")
    expect(page.get_by_role("application")).to_be_focused()
    east, north, west = "Shift+ArrowRight", "Shift+ArrowUp", "Shift+ArrowLeft"
    keys(page, "Enter", *[east] * 4, "Enter", *[north] * 3, "Enter", *[west] * 3, "Enter", "Enter")
    expect(spoken(page)).to_have_text("Finished, with 4 corners")

    press(page, "Add neighbour")
    left = float(field(page, "From x").input_value())
    tab_to(page.get_by_role("application"))
    keys(page, west, "Enter")
    type_into(page, "To z", 21)
    press(page, "Avoid")
    press(page, "Remove Avoid 1")

    brief = evolve(page)
    assert brief["outline"] == [[0, 0], [40, 0], [40, 30], [10, 30]]
    low, high = brief["context"][0]["box"]
    assert (low[0], high[2]) == (left - brief["cell"], 21)
    assert not brief.get("avoid")

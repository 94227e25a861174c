"""Titles and names in scripts that run from right to left."""

from playwright.sync_api import expect

from tests.browser.steps import button, start_run

# Laid out from the left, its exclamation mark would be at the wrong end.
TITLE = "שולחן גדול!"
_MARK_IS_LEFT_OF_TITLE = """(element, title) => {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  while (walker.nextNode() && !walker.currentNode.data.includes(title));
  const node = walker.currentNode;
  const left = (offset) => {
    const range = new Range();
    range.setStart(node, node.data.indexOf(title) + offset);
    range.setEnd(node, node.data.indexOf(title) + offset + 1);
    return range.getBoundingClientRect().left;
  };
  return left(title.length - 1) < left(title.length - 2);
}"""


def assert_runs_leftward(element):
    expect(element).to_contain_text(TITLE)
    assert element.evaluate(_MARK_IS_LEFT_OF_TITLE, TITLE)


def test_a_right_to_left_title_ends_at_its_left_wherever_it_is_shown(page):
    start_run(page, Population=4, Generations=1)
    expect(page.locator(".status")).to_contain_text("Finished")
    run_url = page.url
    page.locator(".crumb").click()
    button(page, "Rename").click()
    page.get_by_role("dialog").get_by_role("textbox").fill(TITLE)
    expect(page.get_by_role("dialog").get_by_role("textbox")).to_have_css("direction", "rtl")
    page.keyboard.press("Enter")
    card_title = page.locator(".card h3", has_text=TITLE)
    assert_runs_leftward(card_title)
    button(page, "Delete").click()
    assert_runs_leftward(page.get_by_role("dialog").get_by_role("heading"))
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    assert_runs_leftward(page.locator(".toast"))
    button(page, "Undo").click()
    expect(card_title).to_be_visible()

    page.goto(run_url)
    assert_runs_leftward(page.get_by_role("heading", level=1))
    expect(page).to_have_title(f"\u2068{TITLE}\u2069 · Formgarden")
    page.get_by_role("link", name="Open design").click()
    expect(button(page, "Download…")).to_be_visible()
    assert_runs_leftward(page.locator(".crumb"))

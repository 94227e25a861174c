"""Reading a design's rules, and finding a mistake in rules that a run starts from."""

from playwright.sync_api import expect

from tests.browser.steps import button, drawing, wait_for_drawing

RULES = "start forward(1 + 2) P0(1)\nrewrites 3\nP0(n) : n > 0 -> up(5) forward(n + 1) P0(n + 1)"


def test_a_simplified_rule_lights_its_cells_by_pointer_key_and_tap(new_page, guest):
    settings = {"generations": 0, "population": 2, "start_rules": RULES}
    run = guest.finished(guest.post("/api/runs", preset="table", settings=settings)["id"])
    page = new_page(has_touch=True, extra_http_headers=guest.authorization)
    page.goto(f"{run['url']}/generations/0/designs/0")
    rule = page.get_by_role("listitem").filter(has_text="A(n) -> up forward(n + 1) A(n + 1)")
    canvas = page.get_by_role("img", name="What the rules draw")
    canvas.scroll_into_view_if_needed()
    plain = drawing(canvas)

    rule.hover()
    expect(page.get_by_text("8 cells from A(n)")).to_be_visible()
    lit = drawing(canvas, unlike=plain)
    page.mouse.move(0, 0)
    wait_for_drawing(canvas, plain)
    button(page, "Light 4 cells from the start line").press("Tab")
    wait_for_drawing(canvas, lit)
    canvas.focus()
    wait_for_drawing(canvas, plain)
    rule.tap()
    wait_for_drawing(canvas, lit)

    page.get_by_role("radio", name="Full genome").check()
    expect(page.get_by_role("textbox", name="Rules")).to_contain_text("forward(1 + 2) P0(1")


def test_a_refusal_marks_its_line_among_the_numbered_rules_of_a_dialog(page):
    page.goto("/editor")
    button(page, "Breed from these rules").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_text("More settings").click()
    rules = dialog.get_by_role("textbox", name="Start from these rules")
    rules.fill("start A\nrewrites 2\nA -> F(2 +) A")
    button(dialog, "Start").click()
    expect(dialog.locator("small.error")).to_contain_text("Line 3")
    expect(dialog.locator(".mistaken")).to_have_text("A -> F(2 +) A")
    expect(dialog.locator(".cm-lineNumbers")).to_contain_text("123")
    expect(rules).to_be_focused()

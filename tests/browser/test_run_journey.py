import re

from playwright.sync_api import expect

from evolution import grow
from tests.browser.steps import button, drawing, generation_reached, start_run, wait_for_drawing
from tests.live import Server, until

ENDLESS = 1_000_000


def wait_for_generation(page, number):
    until(lambda: generation_reached(page) > number, "the run to go on")


def test_one_click_shows_tables_evolving_and_a_design_reloads_to_the_same_view(page):
    page.goto("/papers")
    button(page, "Evolve Tables").click()
    tiles, large = page.locator(".tile canvas"), page.locator(".chosen canvas")
    first = generation_reached(page)
    until(
        lambda: generation_reached(page) > max(first, 60) or generation_reached(page) == 1000,
        "progress",
    )
    expect(button(page, "Continue")).to_be_visible()
    expect(page.get_by_role("region", name="Shortlist")).to_be_visible()
    page.get_by_role("radio", name="One generation").check()
    expect(page.get_by_text("of generation 1,000")).to_be_visible()
    last = drawing(large)
    assert last["colours"] > 10  # Lit faces, not a flat blot.
    assert drawing(tiles.nth(0)) != drawing(tiles.nth(1))
    assert drawing(page.locator(".chart canvas"))["solid"] > 500

    page.get_by_role("slider", name="Generation").fill("20")
    expect(page.get_by_text("of generation 20")).to_be_visible()
    drawing(large, unlike=last)
    page.locator(".tile").nth(1).click()
    expect(page.locator(".tile").nth(1)).to_have_attribute("aria-pressed", "true")
    expect(page).to_have_url(re.compile(r"\?generation=20&design=\d+$"))
    caption, fitness = (
        page.locator(".chosen .caption").inner_text(),
        page.locator(".fitness strong").inner_text(),
    )
    page.reload()
    expect(page.locator(".chosen .caption")).to_have_text(caption)

    page.get_by_role("link", name="Open design").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(caption)
    expect(page.locator(".fitness strong")).to_have_text(fitness)
    view, section = page.locator(".viewer canvas"), page.get_by_role("img", name="Section")
    plain = drawing(view)
    page.get_by_role("radio", name="Rule").check()
    coloured = drawing(view, unlike=plain)
    page.get_by_role("radio", name="X").check()
    page.get_by_role("slider", name="Section position").press("Home")
    view.press("ArrowLeft")
    expect(page).to_have_url(re.compile(r"colour=rule&axis=x.*&view=42_17_1$"))
    before = drawing(view, unlike=coloured), drawing(section, least=1)

    url = page.url
    page.reload()
    wait_for_drawing(view, before[0])
    wait_for_drawing(section, before[1])
    expect(page.get_by_role("radio", name="Rule")).to_be_checked()
    assert page.url == url


def test_a_live_run_advances_holds_still_when_inspected_and_obeys_its_buttons(page):
    start_run(page, Generations=ENDLESS, Population=30)
    tiles = page.locator(".tiles")
    for view in ("Shortlist", "One generation"):
        page.get_by_role("radio", name=view).check()
        expect(tiles).not_to_have_text(tiles.text_content())
        page.locator(".tile").first.click()
        expect(button(page, "Follow live")).to_be_visible()
        held = tiles.text_content()
        wait_for_generation(page, generation_reached(page) + 300)
        assert tiles.text_content() == held
        button(page, "Follow live").click()
        expect(tiles).not_to_have_text(held)

    button(page, "Pause").click()
    expect(page.locator(".state")).to_have_text("Paused")
    button(page, "Settings").click()
    page.get_by_label("Tournament size").fill("7")
    button(page, "Apply").click()
    page.get_by_text("Changes to the settings").click()
    expect(page.get_by_text("Tournament size 7")).to_be_visible()
    paused_at = generation_reached(page)
    button(page, "Resume").click()
    until(lambda: generation_reached(page) > paused_at, "the run to resume")
    button(page, "Pause").click()
    button(page, "Finish here").click()
    button(page, "Continue").click()
    finished_at = generation_reached(page)
    page.get_by_label("More generations").fill("3")
    page.keyboard.press("Enter")
    expect(
        page.get_by_text(f"Generation {finished_at + 3:,} of {finished_at + 3:,}")
    ).to_be_visible()


def test_growth_replays_and_the_rules_download_and_open_in_the_editor(page):
    start_run(page, Generations=30, Seed=1)
    expect(button(page, "Continue")).to_be_visible()
    page.get_by_role("link", name="Best fitness").click()
    view, facts = page.locator(".viewer canvas"), page.locator(".facts")
    whole, whole_facts = drawing(view), facts.inner_text()
    page.get_by_role("slider", name="Rewrites").fill("0")
    expect(facts).to_contain_text("1 cell in 1 × 1 × 1")
    button(page, "Replay the growth").click()
    expect(facts).to_have_text(whole_facts)
    wait_for_drawing(view, whole)

    download = page.request.get(page.get_by_role("link", name="Download").get_attribute("href"))
    assert download.headers["content-disposition"].startswith("attachment")
    fitness = f"{grow(download.text(), problem='table').fitness:,.0f}"
    expect(page.locator(".fitness strong")).to_have_text(fitness)
    page.get_by_role("link", name="Open in the editor").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Rules editor")
    expect(page.locator(".fitness strong")).to_have_text(fitness)


def test_a_page_says_when_the_server_is_away_and_then_catches_up(new_page, tmp_path):
    server = Server(tmp_path, "--workers=1")
    server.environment["FORMGARDEN_LEASE_S"] = "1.5"
    with server:
        page = new_page(server.url)
        start_run(page, Generations=ENDLESS, Population=20)
        page.get_by_role("radio", name="One generation").check()
        generation_reached(page)
        server.kill()
        expect(page.locator(".state")).to_have_text("Reconnecting")
        reached = generation_reached(page)
        server.start()
        expect(page.locator(".state")).to_have_text("Running")
        wait_for_generation(page, reached + 100)
        button(page, "Pause").click()
        expect(page.locator(".state")).to_have_text("Paused")
        expect(page.locator(".chosen .caption")).to_contain_text(
            f"generation {generation_reached(page):,}"
        )

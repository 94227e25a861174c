import re

from playwright.sync_api import expect

from tests.browser.steps import button, drawing, start_run
from tests.live import Guest, Server, until

MARKUP = "<img src=x onerror=throw(1)>"


def start_breeding(page):
    page.goto("/")
    button(page, "Breed Branching spheres").click()
    return slate(page, 0)


def slate(page, generation):
    """The tiles' canvases, once the page has that generation."""
    tiles = page.get_by_role("region", name=f"Designs of generation {generation}").locator("canvas")
    expect(tiles).to_have_count(9)
    return tiles


def forms_on(page, generation):
    """The size and length of each design, as its tile says."""
    slate(page, generation)
    return page.locator(".offer .tile").evaluate_all("tiles => tiles.map(tile => tile.title)")


def link_to(page, role):
    button(page, "Share").click()
    page.get_by_role("radio", name=f"To {role}").check()
    button(page, f"Make a link to {role}").click()
    expect(page.get_by_role("img", name="QR code of the link")).to_be_visible()
    url = page.get_by_role("textbox", name="Link").input_value()
    notes = page.get_by_role("dialog").locator(".note").all_inner_texts()
    button(page, "Close").click()
    return url, notes


def join(page, url, name):
    page.goto(url)
    page.get_by_label("Your name").fill(name)
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_two_vote_one_watches_all_see_the_next_generation_and_one_catches_up(new_page):
    host, voter, watcher = everyone = [new_page() for _ in range(3)]
    start_breeding(host)
    voting, [note] = link_to(host, "vote")
    assert "only on this machine" in note
    join(voter, voting, MARKUP)
    join(watcher, link_to(host, "view")[0], "Wu")
    assert "key" not in voter.url
    for page in everyone:
        expect(page.locator(".people li")).to_have_count(3)
    expect(host.locator(".people")).to_contain_text(MARKUP)

    button(watcher, "Pick 9").click(force=True)
    watcher.keyboard.press("8")
    button(host, "Pick 1").click()
    for key in "15":
        voter.keyboard.press(key)
    for page in everyone:
        expect(page.locator(".votes")).to_have_text(["2 votes", "1 vote"])
    expect(watcher.locator(".tile[aria-pressed=true]")).to_have_count(0)
    for page in (voter, watcher):
        expect(button(page, "Breed")).to_have_count(0)

    first = forms_on(host, 0)
    button(host, "Breed").click()
    assert forms_on(host, 1) == forms_on(voter, 1) == forms_on(watcher, 1) != first
    until(
        lambda: drawing(slate(watcher, 1).last) == drawing(slate(voter, 1).last), "the same drawing"
    )

    voter.context.set_offline(True)
    expect(voter.locator(".state")).to_have_text("Reconnecting")
    for generation in (2, 3):
        host.keyboard.press("2")
        button(host, "Breed").click()
        slate(host, generation)
    expect(voter.locator(".status .generation")).to_have_text("Generation 1")
    voter.context.set_offline(False)
    assert forms_on(voter, 3) == forms_on(host, 3)

    host.get_by_label("A round closes").select_option("everyone")
    for page, pick in ((voter, "Pick 3"), (host, "Pick 4")):
        button(page, pick).click()
        button(page, "I am done").click()
    slate(watcher, 4)

    button(host, "Share").click()
    button(host, "Revoke this link").click()
    expect(voter.get_by_role("alert")).to_contain_text("revoked")
    watcher.goto(voting)
    expect(watcher.get_by_role("alert")).to_contain_text("revoked")


def test_a_late_vote_is_explained_and_the_page_catches_up(page):
    sockets = []
    # The first socket goes silent, as one does on a network that has dropped without notice.
    page.route_web_socket(
        "**/ws/**", lambda route: sockets.append((route, route.connect_to_server()))
    )
    start_breeding(page)
    sockets[0][1].on_message(lambda message: None)
    other_tab = page.context.new_page()
    other_tab.goto(page.url)
    button(other_tab, "Pick 1").click()
    button(other_tab, "Breed").click()
    slate(other_tab, 1)
    button(page, "Pick 2").click()
    expect(page.locator(".toast")).to_contain_text("That round has closed")
    assert forms_on(page, 1) == forms_on(other_tab, 1)
    expect(page.locator(".tile[aria-pressed=true]")).to_have_count(0)


def test_alone_with_back_forward_reroll_and_pins(page):
    assert drawing(start_breeding(page).first)["colours"] > 50  # Shaded spheres, by depth.
    first = forms_on(page, 0)
    expect(button(page, "Breed")).to_be_disabled()
    page.get_by_role("slider", name="Size of changes").fill("0.1")
    page.locator("button.tool").evaluate_all("pins => { pins[6].click(); pins[7].click(); }")
    for key in "12b":
        page.keyboard.press(key)
    second = forms_on(page, 1)
    button(page, "Re-roll").click()
    third = forms_on(page, 2)
    assert first[6:8] == second[6:8] == third[6:8]
    assert first != second != third
    button(page, "Back").click()
    assert forms_on(page, 3) == first
    button(page, "Forward").click()
    assert forms_on(page, 4) == third
    page.get_by_role("slider", name="Generation").fill("1")
    button(page, "Pick from these again").click()
    assert forms_on(page, 5) == second
    page.reload()
    expect(page.get_by_role("slider", name="Size of changes")).to_have_value("0.1")


def test_stepping_in_and_letting_the_machine_run(page):
    start_run(page, Generations=1_000_000, Population=30)
    expect(page.locator(".status .generation")).to_have_text(re.compile(r"Generation [\d,]{2,}"))
    button(page, "Pick by eye").click()
    expect(page.locator(".offer .caption").first).to_contain_text("Fitness")
    reached = int(page.locator(".status .generation").inner_text().split()[1].replace(",", ""))
    button(page, "Pick 2").click()
    button(page, "Let the machine run…").click()
    page.get_by_role("textbox", name="Generations").fill("7")
    page.keyboard.press("Enter")
    expect(
        page.get_by_role("region", name=f"Designs of generation {reached + 7}")
        .locator(".offer")
        .first
    ).to_be_visible()
    button(page, "Let it go on to 1,000,000").click()
    button(page, "Pause").click()
    expect(page.locator(".state")).to_have_text("Paused")


def test_publishing_forking_and_an_account_on_another_device(new_page):
    author, visitor, phone = (new_page() for _ in range(3))
    start_breeding(author)
    for key in "12b":
        author.keyboard.press(key)
    slate(author, 1)
    author.get_by_role("link", name="Open 3").click()
    button(author, "Publish").click()
    author.get_by_label("Title").fill(MARKUP)
    author.get_by_label("Your name").fill("Ann")
    author.keyboard.press("Enter")
    expect(author).to_have_url(re.compile("/gallery/"))

    visitor.goto("/")
    visitor.get_by_role("region", name="Gallery").get_by_role("link", name=MARKUP).click()
    expect(visitor.get_by_role("heading", level=1)).to_have_text(MARKUP)
    button(visitor, "Breed from this").click()
    expect(visitor.locator(".status")).to_contain_text(f"Forked from {MARKUP} by Ann")
    visitor.get_by_role("link", name="Open 1").click()
    expect(visitor.locator(".ancestor .caption")).to_have_text(["Gen. 1", *["by Ann"] * 3])
    drawing(visitor.locator(".ancestor canvas").last)

    phone.goto("/")
    for page, action in ((visitor, "Create an account"), (phone, "Sign in")):
        button(page, "Guest").click()
        button(page, action).click()
        page.get_by_label("Username").fill("visitor")
        page.get_by_label("Password").fill("a long phrase")
        page.keyboard.press("Enter")
        expect(button(page, "visitor")).to_be_visible()
    phone.get_by_role("link", name="My designs").click()
    expect(phone.get_by_role("link", name=f"After {MARKUP}")).to_be_visible()


def test_on_a_network_links_carry_the_address_that_phones_can_reach(new_page, tmp_path):
    server = Server(tmp_path, "--workers=1")
    server.environment["FORMGARDEN_ORIGIN"] = "http://studio.example:8000"
    with server:
        page = new_page(server.url)
        start_breeding(page)
        url, notes = link_to(page, "vote")
    assert (url.startswith("http://studio.example:8000/runs/"), notes) == (True, [])


def test_an_open_tab_follows_signing_in_and_out(server, page):
    account = {"username": "two-tabs", "password": "a long phrase"}
    Guest(server.url).post("/api/accounts", **account)
    start_breeding(page)
    other_tab = page.context.new_page()
    other_tab.goto("/")
    button(other_tab, "Guest").click()
    button(other_tab, "Sign in").click()
    other_tab.get_by_label("Username").fill(account["username"])
    other_tab.get_by_label("Password").fill(account["password"])
    other_tab.keyboard.press("Enter")
    expect(page.locator(".people")).to_contain_text("two-tabs")
    button(page, "Pick 1").click()
    expect(page.locator(".tile[aria-pressed=true]")).to_have_count(1)
    expect(page.locator(".people")).to_contain_text("you")
    button(other_tab, "two-tabs").click()
    button(other_tab, "Sign out").click()
    expect(page.get_by_role("alert")).to_contain_text("someone else's")

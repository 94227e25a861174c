import re

from playwright.sync_api import expect

from tests.browser.steps import button, drawing
from tests.live import Server, until
from tests.manual import CANOPY_PLUGIN, canopy_file


def test_a_plugin_has_a_card_and_live_tiles_and_its_runs_outlive_it(new_page, tmp_path):
    fails_when_free = CANOPY_PLUGIN.replace("* self.settings.cost", "/ (1 / self.settings.cost)")
    plugin = canopy_file(tmp_path, fails_when_free)
    server = Server(tmp_path / "data", "--workers=1", FORMGARDEN_PLUGINS=str(plugin))

    def start(label, value):
        page.goto("/")
        picture = page.locator(".card", has_text="Shelter the most ground").locator("img")
        until(lambda: picture.evaluate("image => image.naturalWidth"), "the card's picture")
        button(page, "Settings for Canopy").click()
        page.get_by_role("textbox", name=label).fill(value)
        button(page, "Start").click()

    with server:
        page = new_page(server.url)
        start("Cost", "0")
        expect(page.locator(".state.failed")).to_be_visible()
        expect(page.locator(".plugin-notice pre")).to_contain_text("ZeroDivisionError")

        start("Headroom", "4")
        drawing(page.locator(".tile canvas").first)
        expect(page.locator(".state.finished")).to_be_visible()
        expect(page.locator(".chosen .measures")).to_contain_text("Shelter")

    del server.environment["FORMGARDEN_PLUGINS"]
    with server:
        page.reload()
        expect(page.get_by_text(re.compile("start it with --plugin canopy.py"))).to_be_visible()
        drawing(page.locator(".tile canvas").first)
        expect(page.locator(".chosen .measures")).to_contain_text("Shelter")

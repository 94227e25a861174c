"""Running axe-core on a page, in both themes."""

from playwright.sync_api import Page, expect

from tests.browser.steps import button
from tests.live import ROOT

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"

# A theme changes only colours, so the dark one needs only the rules that look at them.
_OPTIONS = {
    "light": {"rules": {"target-size": {"enabled": True}}},
    "dark": {"runOnly": ["color-contrast", "link-in-text-block"]},
}

_RUN = """async (options) => {
  const scope = document.querySelector("dialog[open]") ?? document;
  const { violations } = await axe.run(scope, { ...options, resultTypes: ["violations"] });
  return violations.flatMap(({ id, impact, nodes }) =>
    nodes.map(({ target, failureSummary }) => `${id} (${impact}) at ${target}: ${failureSummary}`),
  );
}"""


def findings_on(page: Page) -> list[str]:
    """Return what axe-core finds in the open dialog, or else on the whole page."""
    if page.evaluate("typeof axe") == "undefined":
        page.evaluate(AXE.read_text())
    found = []
    for theme in ("dark", "light"):
        page.emulate_media(color_scheme=theme)
        found += [f"{theme}: {finding}" for finding in page.evaluate(_RUN, _OPTIONS[theme])]
    return found


class Audit:
    """Collects findings along a journey, so that one failure lists them all."""

    def __init__(self) -> None:
        self.findings: list[str] = []

    def check(self, page: Page, name: str, once: str = "h1") -> None:
        """Check a page when it shows the selector `once`, and waits for nothing else."""
        expect(page.locator(once).first).to_be_visible()
        expect(page.locator(".placeholder.waiting")).to_have_count(0)
        self.findings += [f"{name}, {finding}" for finding in findings_on(page)]

    def check_dialog(self, page: Page, opener: str, once: str = "h2") -> None:
        """Open a dialog by its button, check it with every part unfolded, and close it."""
        button(page, opener).first.click()
        dialog = page.get_by_role("dialog")
        expect(dialog).to_be_visible()
        dialog.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
        self.check(page, f"the dialog of {opener}", f"dialog[open] {once}")
        page.keyboard.press("Escape")
        expect(dialog).to_have_count(0)

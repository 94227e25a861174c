"""How the browser copes with large figures, drawing in software.

python -m benchmarks.viewer
"""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic

from playwright.sync_api import Page

from benchmarks.measuring import report
from frontend import bundle
from tests.live import Server, chromium

REPEATS = 5
SYSTEMS = {
    "A dragon curve": """lattice continuous
start A
rewrites 17
A -> A left B
B -> A right B
draw A -> F
draw B -> F
""",
    "A tree": """lattice continuous
start A(1)
rewrites 17
A(s) -> Wood(s) clockwise(80) [ left(20) A(0.85 * s) ] [ right(35) A(0.76 * s) ]
draw Wood(s) -> set_width(0.2 * s ^ 1.5) F(s)
""",
}

_REST_MS = 1000  # For any painting that is under way to end.

# Reading a pixel waits for the drawing to end.
_WATCH_FOR_PAINT = """() => {
  const context = document.querySelector("canvas.form-view").getContext("2d");
  window.painted = new Promise((resolve) => {
    context.drawImage = (...image) => {
      delete context.drawImage;
      context.drawImage(...image);
      context.getImageData(0, 0, 1, 1);
      resolve();
    };
  });
}"""


def _seconds_to_paint(page: Page, act: Callable[[], None]) -> float:
    page.evaluate(_WATCH_FOR_PAINT)
    started = monotonic()
    act()
    page.evaluate("window.painted")
    return monotonic() - started


def _paste(page: Page, rules: str) -> float:
    page.get_by_role("textbox", name="Rules").click()
    page.keyboard.press("ControlOrMeta+a")
    return _seconds_to_paint(page, lambda: page.keyboard.insert_text(rules))


def _turn(page: Page) -> float:
    page.get_by_role("img", name="Preview").focus()
    page.wait_for_timeout(_REST_MS)
    return _seconds_to_paint(page, lambda: page.keyboard.press("ArrowLeft"))


def main() -> None:
    bundle.build()
    with (
        TemporaryDirectory() as folder,
        Server(Path(folder), "--workers=0") as server,
        chromium() as browser,
    ):
        page = browser.new_page(viewport={"width": 1200, "height": 800})
        page.goto(f"{server.url}/editor?example=fern")
        page.wait_for_selector(".facts", timeout=0)
        for name, rules in SYSTEMS.items():
            page.wait_for_timeout(_REST_MS)
            pasted = []
            for _ in range(REPEATS):
                _paste(page, "lattice continuous\nstart F")  # The same form is not built twice.
                pasted.append(_paste(page, rules))
            print(f"{name}: {page.locator('.facts').inner_text()}")
            report("  From pasting it to its picture", pasted, "s")
            report(
                "  From a key that turns it to its picture",
                [_turn(page) for _ in range(REPEATS)],
                "s",
            )


if __name__ == "__main__":
    main()

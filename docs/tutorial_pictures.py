"""Makes the tutorial's pictures by following its steps in a browser.

Run `.venv/bin/python -m docs.tutorial_pictures` after changing the tutorial or the pages in it.
"""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page, Route, expect

from frontend import bundle
from tests.browser import reader as steps
from tests.live import ROOT, Server, chromium

_PICTURES = ROOT / "docs" / "tutorial"
_PATIENCE_MS = 600_000  # A whole run, with its compiling.
_SETTLE_MS = 2000


def _start_with_a_seed(route: Route) -> None:
    route.continue_(post_data={**(route.request.post_data_json or {}), "seed": 1})


def _save(page: Page, name: str) -> None:
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_timeout(_SETTLE_MS)
    Image.open(BytesIO(page.screenshot())).save(_PICTURES / f"{name}.webp", quality=82)


def main() -> None:
    _PICTURES.mkdir(exist_ok=True)
    bundle.build()
    expect.set_options(timeout=_PATIENCE_MS)
    with TemporaryDirectory() as folder, Server(Path(folder)) as server, chromium() as browser:
        page = browser.new_page(base_url=server.url, viewport={"width": 1280, "height": 860})
        page.route("**/api/runs", _start_with_a_seed)
        reader = steps.Reader(page, steps.TUTORIAL)
        steps.describe_the_bracket(reader)
        _save(page, "brief")
        steps.evolve_the_bracket(reader)
        _save(page, "shortlist")
        steps.open_the_best_bracket(reader)
        _save(page, "design")


if __name__ == "__main__":
    main()

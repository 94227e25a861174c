"""Makes the Home page's cards and the README's screenshot from real runs.

Run `.venv/bin/python -m docs.pictures [PRESET...]` after adding a preset or changing the viewer.
"""

import base64
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page

from evolution import presets
from frontend import bundle
from tests.live import ROOT, Guest, Server, chromium

# Seeds whose results differ from each other; any other preset uses 1.
SEEDS = {"table": 2, "table-paper": 3}
_SETTLE_MS = 2500
_CARD = ".viewer .stage { width: 440px; height: 330px }"


def _save_card(page: Page, preset: str) -> None:
    page.add_style_tag(content=_CARD)
    page.wait_for_timeout(_SETTLE_MS)
    url = page.locator(".viewer canvas").evaluate("c => c.toDataURL('image/webp', 0.9)")
    card = ROOT / "frontend" / "public" / "cards" / f"{preset}.webp"
    card.write_bytes(base64.b64decode(url.partition(",")[2]))


def main() -> None:
    bundle.build()
    with TemporaryDirectory() as folder, Server(Path(folder)) as server, chromium() as browser:
        guest = Guest(server.url)
        page = browser.new_page(
            base_url=server.url,
            extra_http_headers=guest.authorization,
            viewport={"width": 1360, "height": 880},
            device_scale_factor=1.5,
        )
        for preset in sys.argv[1:] or presets():
            started = guest.post("/api/runs", preset=preset, seed=SEEDS.get(preset, 1))
            run = guest.finished(started["id"])
            page.goto("{url}/generations/{generation}/designs/{index}".format(**run | run["best"]))
            _save_card(page, preset)
            if preset == "table":
                page.goto(f"{run['url']}?generation=120")
                page.wait_for_timeout(2 * _SETTLE_MS)
                page.screenshot(path=ROOT / "docs" / "run-page.png")


if __name__ == "__main__":
    main()

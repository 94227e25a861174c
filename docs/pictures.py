"""Makes the presets' cards and the screenshots from real runs.

Run `.venv/bin/python -m docs.pictures [PRESET...]` after adding a preset or changing the viewer.
The name `editor` stands for the picture of the rules editor's first example.
"""

import base64
import sys
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image, ImageOps
from playwright.sync_api import Page

from evolution import presets
from evolution.warming import warm_up
from frontend import bundle
from tests.live import ROOT, Guest, Server, chromium

# Seeds whose results differ from each other; any other preset uses 1.
SEEDS = {
    "table": 2,
    "table-paper": 3,
    "breed": 4,
    "breed-plants": 4,
    "breed-cubic": 9,
    "breed-square": 10,
    "symbiosis": 4,
}
_SCREENSHOTS = {
    "table": ("run-page.png", ""),
    "table-atlas": ("atlas-page.png", ""),
    "table-trade-offs": ("trade-offs-page.png", ""),
    "breed": ("breeding-page.png", ""),
    "subshapes": ("boxes-page.png", "/boxes"),
}
_CARDS = ROOT / "frontend" / "public" / "cards"
_EDITOR = "editor"
_CARD_SIZE = (660, 495)
_AT_REST = ("finished", "waiting")
_SETTLE_MS = 1200
_CARD = """
.viewer .stage { width: 440px; height: 330px !important }
.colour-controls { display: none }
"""
# Runs that take long are stopped once they look as they will.
_GENERATIONS = {
    **{f"family-{number}-paper": 150 for number in range(1, 5)},
    **dict.fromkeys(("enclosure-cubic", "enclosure-isospatial"), 22),
    **dict.fromkeys(("multi-goal-score", "multi-goal-maximise", "multi-goal-weighted"), 150),
    "table-trade-offs": 400,
    "beam": 500,
    "shape-irregular": 500,
    "housing": 2,
    "sun-envelope": 0,
    **dict.fromkeys(("bracket", "footbridge", "stool", "dining-table", "chair"), 2),
}
_CARDS_FROM_PAGES = {"table-atlas": ".atlas .cells", "table-trade-offs": ".tiles"}
_QUERIES = {"flytrap": "?show=paths", "multi-goal": "?show=rooms"}


def _canvas_webp(page: Page) -> bytes:
    url = page.locator(".viewer canvas").evaluate("c => c.toDataURL('image/webp', 0.9)")
    return base64.b64decode(url.partition(",")[2])


def _save_card(page: Page, preset: str) -> None:
    page.add_style_tag(content=_CARD)
    page.wait_for_timeout(_SETTLE_MS)
    if page.locator(".viewer img").count():  # A drawing, which has no canvas.
        _save_part_as_card(page, preset, ".viewer img")
        return
    (_CARDS / f"{preset}.webp").write_bytes(_canvas_webp(page))


def _save_front_as_card(page: Page, guest: Guest, run: Any) -> None:
    """Stack the two ends and the middle of a run's Pareto front, each a wide and low picture."""
    generation = f"{run['url']}/generations/{run['generation']}"
    points = guest.get(f"/api{generation}/trade-offs")["points"]
    front = sorted((each["values"], each["index"]) for each in points if each["front"] == 0)
    card = Image.new("RGBA", _CARD_SIZE)
    row_height = card.height // 3
    for row, (_, index) in enumerate((front[-1], front[len(front) // 2], front[0])):
        page.goto(f"{generation}/designs/{index}")
        page.add_style_tag(content=_CARD)
        page.wait_for_timeout(_SETTLE_MS)
        picture = Image.open(BytesIO(_canvas_webp(page)))
        card.paste(ImageOps.fit(picture, (card.width, row_height)), (0, row * row_height))
    card.save(_CARDS / f"{run['preset']}.webp", quality=90)


def _save_part_as_card(page: Page, preset: str, selector: str) -> None:
    shot = Image.open(BytesIO(page.locator(selector).screenshot()))
    ImageOps.contain(shot, _CARD_SIZE).save(_CARDS / f"{preset}.webp", quality=85)


def _merit(measures: dict[str, float]) -> float:
    """Return how well a design would fill a card: its size, unless it is too dense or too long."""
    if "polygons" in measures:
        return measures["polygons"] / (1 + 10 * abs(measures["spread"] / measures["height"] - 1.15))
    cells = measures["cells"]
    return cells * (cells / 14 < measures["length"] < 70)


def _breed_a_little(guest: Guest, run_id: str) -> Any:
    """Pick the two forms of most merit for a few rounds, and leave the last picks open."""
    path = f"/api/runs/{run_id}"
    for generation in range(4):
        designs = guest.get(f"{path}/generations/{generation}")["designs"]
        merit = [_merit(each["measures"]) for each in designs]
        picks = sorted(range(len(designs)), key=merit.__getitem__, reverse=True)[:2]
        guest.post(f"{path}/votes", generation=generation, designs=picks)
        if generation < 3:
            guest.post(f"{path}/breed", generation=generation)
    return guest.get(path)


def _start(guest: Guest, preset: str) -> Any:
    if preset == "subshapes":
        settings = {"boxes": "five-boxes", "min_cells": 60, "complexity": 70, "threshold": 0.5}
        return guest.post("/api/runs", preset=preset, seed=1, settings=settings)
    if preset == "structure":  # Its default brief is on the bracket's card.
        hanger = (ROOT / "benchmarks" / "briefs" / "hanger.toml").read_text()
        return guest.post("/api/runs", brief=hanger, seed=1, settings={"generations": 6})
    if preset == "building":
        corner = (ROOT / "benchmarks" / "sites" / "corner.toml").read_text()
        return guest.post("/api/runs", brief=corner, seed=1, settings={"generations": 1})
    shorter = [count for prefix, count in _GENERATIONS.items() if preset.startswith(prefix)]
    settings = {"generations": shorter[-1]} if shorter else {}
    return guest.post("/api/runs", preset=preset, seed=SEEDS.get(preset, 1), settings=settings)


def main() -> None:
    names = sys.argv[1:] or [*presets(), _EDITOR]
    wanted = [name for name in names if name != _EDITOR]
    for preset in wanted:
        warm_up(preset)  # Compiling can take longer than a run is waited for.
    bundle.build()
    with TemporaryDirectory() as folder, Server(Path(folder)) as server, chromium() as browser:
        guest = Guest(server.url)
        page = browser.new_page(
            base_url=server.url,
            extra_http_headers=guest.authorization,
            viewport={"width": 1360, "height": 880},
            device_scale_factor=1.5,
        )
        if _EDITOR in names:
            page.goto("/editor")
            page.locator(".editor .facts").wait_for()
            _save_card(page, _EDITOR)
        started: dict[str, Any] = {}
        for at, preset in enumerate(wanted):
            started |= {
                each: _start(guest, each) for each in wanted[at : at + 3] if each not in started
            }
            run = guest.wait_for(started[preset]["id"], lambda run: run["state"] in _AT_REST)
            if run["state"] == "waiting":
                run = _breed_a_little(guest, run["id"])
            if preset == "family-trade-offs":
                _save_front_as_card(page, guest, run)
                continue
            design = "{url}/generations/{generation}/designs/{index}".format(**run | run["best"])
            page.goto(design + _QUERIES.get(preset, ""))
            _save_card(page, preset)
            if preset in _SCREENSHOTS:
                name, query = _SCREENSHOTS[preset]
                page.goto(query if query.startswith("/") else run["url"] + query)
                page.wait_for_load_state("networkidle")
                page.wait_for_timeout(4 * _SETTLE_MS)
                page.screenshot(path=ROOT / "docs" / name)
            if part := _CARDS_FROM_PAGES.get(preset):
                _save_part_as_card(page, preset, part)


if __name__ == "__main__":
    main()

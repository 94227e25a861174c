"""Makes the README's strip of results from the cards, which `docs.pictures` takes from real runs.

Run `.venv/bin/python -m docs.results_strip` after those cards have changed.
"""

from pathlib import Path

from PIL import Image, ImageOps

_DOCS = Path(__file__).parent
_CARDS = _DOCS.parent / "frontend" / "public" / "cards"
_PRESETS = ("bracket", "chair", "footbridge", "housing", "breed-plants")
_LARGEST = (380, 270)
_HEIGHT = 350
_GAP = 44
_PAPER = "#edece6"


def _cropped_card(preset: str) -> Image.Image:
    card = Image.open(_CARDS / f"{preset}.webp").convert("RGBA")
    return ImageOps.contain(card.crop(card.getbbox()), _LARGEST, Image.Resampling.LANCZOS)


def main() -> None:
    cards = [_cropped_card(preset) for preset in _PRESETS]
    width = _GAP + sum(card.width + _GAP for card in cards)
    strip = Image.new("RGB", (width, _HEIGHT), _PAPER)
    left = _GAP
    for card in cards:
        strip.paste(card, (left, (_HEIGHT - card.height) // 2), card)
        left += card.width + _GAP
    strip.save(_DOCS / "results.webp", quality=88)


if __name__ == "__main__":
    main()

"""Shortlists as one picture, since a score is not a design."""

from io import BytesIO

from PIL import Image

from evolution import Design
from evolution.files.pictures import thumbnail
from evolution.search.designs import tile_of

_WIDTH, _HEIGHT = 240, 200


def contact_sheet(shortlists: list[list[Design]]) -> Image.Image:
    """Return a picture with a row for each shortlist."""
    size = (_WIDTH * max(map(len, shortlists)), _HEIGHT * len(shortlists))
    sheet = Image.new("RGB", size, "white")
    for row, designs in enumerate(shortlists):
        for column, design in enumerate(designs):
            tile = Image.open(BytesIO(thumbnail(tile_of(design), (_WIDTH, _HEIGHT))))
            sheet.paste(tile, (column * _WIDTH, row * _HEIGHT), tile)
    return sheet

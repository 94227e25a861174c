"""Making pictures of targets, and reading them back."""

from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image

from evolution.files.target_files import target_from
from evolution.problems.grid.targets import NAMED, drawing_of

FIXTURES = Path(__file__).parent / "fixtures" / "pictures"

# Rows from the top. It is 30 cells wide, and unlike itself when turned or mirrored.
_CELLS = NAMED["arch"][::-1][:-4].copy()
_CELLS[-6:, :15] = False
ARCH = drawing_of(_CELLS[::-1])
INK = np.kron(np.pad(_CELLS, ((3, 5), (2, 4))), np.ones((4, 4), bool))


def saved(pixels, kind="PNG", mode=None, **options):
    image = Image.fromarray(pixels)
    written = BytesIO()
    (image.convert(mode) if mode else image).save(written, kind, **options)
    return written.getvalue()


def painted(ink, paper, where=INK):
    """Return pixels in two shades or colours."""
    return np.array([paper, ink], np.uint8)[where.astype(int)]


def cells_from(data, **options):
    rows = target_from(data, **options).split("/")
    return np.array([[mark == "#" for mark in row] for row in rows])

"""How many pictures, made as people make them, give the right target.

Each is a known shape in a random place, size and colour, put through one treatment. A target is
right if it has the shape's proportions, pieces and holes, and lies within a cell of it everywhere.
"""

from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage

from evolution import InputError
from evolution.arrays import BoolArray, FloatArray
from evolution.files.target_files import target_from

Polygon = list[tuple[float, float]]
Effect = Callable[[FloatArray, Generator], FloatArray]

_SIDE_PX = 900


def _box(left: float, top: float, right: float, bottom: float) -> Polygon:
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def _disc(x: float, y: float, radius: float) -> Polygon:
    angles = np.linspace(0, 2 * np.pi, 90)
    return list(zip(x + radius * np.cos(angles), y + radius * np.sin(angles), strict=True))


def _shape(name: str, random: Generator) -> BoolArray:
    """Return a shape's pixels, cropped. Polygons on a 100 × 100 page are added, then cut out."""
    wall = random.uniform(10, 24)
    wire = random.uniform(0.8, 1.8)
    whole = _box(0, 0, 100, 100)
    legs = [_box(x, 0, x + wire, 80) for x in (8, 90)]
    brace = [(8, 70), (90, 10), (90, 10 + 1.3 * wire), (8, 70 + 1.3 * wire)]
    notches = [_box(x, wall, x + 50 - wall / 2, 100 - wall) for x in (0, 50 + wall / 2)]
    shapes: dict[str, tuple[list[Any], list[Any]]] = {
        "I": ([whole], notches),
        "L": ([_box(0, 0, 70, 100)], [_box(wall, 0, 100, 100 - wall)]),
        "T": ([_box(0, 0, 100, wall), _box(40, 0, 40 + wall, 85)], []),
        "channel": ([_box(0, 0, 65, 100)], [_box(wall, wall, 100, 100 - wall)]),
        "tube": ([_box(0, 0, 100, 80)], [_box(wall, wall, 100 - wall, 80 - wall)]),
        "ring": ([_disc(50, 50, 50)], [_disc(50, 50, 50 - wall)]),
        "arch": ([_disc(50, 50, 50), _box(0, 50, 100, 100)], [_disc(50, 100, 50 - wall)]),
        "triangle": ([[(0, 80), (100, 80), (4 * wall, 0)]], []),
        "table": ([_box(0, 0, 100, wall / 2), *legs], []),
        "truss": ([_box(0, 0, 100, wall / 2), *legs, brace], []),
        "two parts": ([_disc(20, 20, 20), _box(50, 10, 100, 60)], []),
    }
    added, cut = shapes[name]
    page = Image.new("1", (_SIDE_PX, _SIDE_PX))
    for colour, polygons in ((1, added), (0, cut)):
        for polygon in polygons:
            points = [(x * _SIDE_PX / 100, y * _SIDE_PX / 100) for x, y in polygon]
            ImageDraw.Draw(page).polygon(points, fill=colour)
    return np.asarray(page.crop(page.getbbox()))


SHAPES = (
    *("I", "L", "T", "channel", "tube", "ring", "arch", "triangle"),
    *("table", "truss", "two parts"),
)


class Scene:
    """A shape on a page. Treatments change its fields before it is saved."""

    def __init__(self, shape: BoolArray, random: Generator) -> None:
        self.shape = shape
        self.random = random
        self.side_px = int(random.integers(200, 700))
        self.margin = random.uniform(0.05, 0.5)
        self.paper = np.full(3, 1.0)
        self.ink = np.full(3, random.uniform(0, 0.2))
        self.effects: list[Effect] = []
        self.format = "PNG"
        self.is_transparent = False
        self.is_turned = False

    def saved(self) -> bytes:
        scale = self.side_px / max(self.shape.shape)
        height, width = (round(side * scale) for side in self.shape.shape)
        small = (
            Image.fromarray(self.shape).convert("L").resize((width, height), Image.Resampling.BOX)
        )
        margins = self.random.uniform(0.5, 1.5, (2, 2)) * self.margin * self.side_px
        cover = np.pad(np.asarray(small) / 255, margins.astype(int))[..., None]
        pixels = self.paper + cover * (self.ink - self.paper)
        for effect in self.effects:
            pixels = effect(pixels, self.random)
        if self.is_transparent:
            pixels = np.dstack([np.broadcast_to(self.ink, pixels.shape), cover])
        image = Image.fromarray((pixels.clip(0, 1) * 255).round().astype(np.uint8))
        exif = Image.Exif()
        if self.is_turned:
            image = image.transpose(Image.Transpose.ROTATE_90)
            exif[0x0112] = 6
        written = BytesIO()
        quality = int(self.random.integers(25, 90))
        image.save(written, self.format, exif=exif, quality=quality, compress_level=1)
        return written.getvalue()


def _ramp(pixels: FloatArray, random: Generator) -> FloatArray:
    """Return values that rise from 0 to 1 across the page, in a random direction."""
    rows, columns = np.indices(pixels.shape[:2])
    angle = random.uniform(0, 2 * np.pi)
    ramp = rows * np.sin(angle) + columns * np.cos(angle)
    return np.asarray((ramp - ramp.min()) / np.ptp(ramp))[..., None]


def _side_light(pixels: FloatArray, random: Generator) -> FloatArray:
    return pixels * (1 - random.uniform(0.4, 0.75) * _ramp(pixels, random))


def _vignette(pixels: FloatArray, random: Generator) -> FloatArray:
    rows, columns = (np.linspace(-1, 1, side) ** 2 for side in pixels.shape[:2])
    return np.asarray(
        pixels * (1 - random.uniform(0.2, 0.35) * (rows[:, None] + columns))[..., None]
    )


def _shadow(pixels: FloatArray, random: Generator) -> FloatArray:
    edge = (_ramp(pixels, random) - random.uniform(0.3, 0.7)) / random.uniform(0.005, 0.06)
    return np.asarray(pixels * (1 - random.uniform(0.3, 0.55) * (1 + np.tanh(edge)) / 2))


def _noise(pixels: FloatArray, random: Generator) -> FloatArray:
    return pixels + random.normal(0, random.uniform(0.01, 0.08), (*pixels.shape[:2], 1))


def _grain(pixels: FloatArray, random: Generator) -> FloatArray:
    return pixels + random.normal(0, random.uniform(0.005, 0.025), pixels.shape)


def _blur(pixels: FloatArray, random: Generator) -> FloatArray:
    radius = random.uniform(0.6, 1.8)
    return np.asarray(ndimage.gaussian_filter(pixels, (radius, radius, 0)))


def _specks(pixels: FloatArray, random: Generator) -> FloatArray:
    for _ in range(40):
        row, column = random.integers(pixels.shape[:2])
        size = random.integers(1, 5)
        pixels[row : row + size, column : column + size] = 0.1
    return pixels


def _ruling(pixels: FloatArray, random: Generator) -> FloatArray:
    step = random.integers(15, 40)
    pixels[::step] *= (0.72, 0.82, 0.95)
    pixels[:, ::step] *= (0.72, 0.82, 0.95)
    return pixels


def _table(pixels: FloatArray, random: Generator) -> FloatArray:
    margins = random.integers(15, 80, (2, 2))
    is_table = np.pad(np.zeros(pixels.shape[:2], bool), margins, constant_values=True)
    pixels = np.pad(pixels, [*margins, (0, 0)])
    pixels[is_table] = np.array([0.5, 0.35, 0.2]) * random.uniform(0.6, 1.1)
    return pixels


def _caption(pixels: FloatArray, _: Generator) -> FloatArray:
    page = Image.new("L", (pixels.shape[1], 40), 255)
    ImageDraw.Draw(page).text((20, 10), "Section A-A, 1:20", 0, ImageFont.load_default(12))
    return np.vstack([pixels, np.dstack([np.asarray(page) / 255] * 3)])


def _outline(scene: Scene) -> None:
    width_px = scene.random.uniform(1.2, 5) * _SIDE_PX / scene.side_px
    depth = ndimage.distance_transform_edt(np.pad(scene.shape, 1))[1:-1, 1:-1]
    scene.shape = scene.shape & (depth <= width_px)


def _treat(scene: Scene, treatment: str) -> None:
    random = scene.random
    camera: list[Effect] = [_blur, _grain]
    photographed: dict[str, list[Effect]] = {
        "side light": [_side_light, *camera],
        "vignette": [_vignette, *camera],
        "shadow": [_shadow, *camera],
        "squared paper": [_ruling, _side_light, *camera],
        "sheet on a table": [_table, _side_light, *camera],
        "outline, photo": [_side_light, _grain],
        "chalk, photo": [_side_light, *camera],
        "pencil, photo": [_vignette, _grain],
        "turned": camera,
        "JPEG": [],
    }
    if treatment in photographed:
        scene.effects = photographed[treatment]
        scene.paper = random.uniform(0.82, 0.95, 3)
        scene.format = "JPEG"
    else:
        marks: dict[str, list[Effect]] = {
            "noise": [_noise],
            "specks": [_specks],
            "caption": [_caption],
        }
        scene.effects = marks.get(treatment, [])
    if treatment.startswith(("outline", "pencil")):
        _outline(scene)
    if treatment in ("light on dark", "chalk, photo"):
        scene.paper, scene.ink = scene.ink + 0.08, scene.paper
    if treatment == "pencil, photo":
        scene.ink = np.full(3, random.uniform(0.35, 0.55))
    if treatment == "colour on colour":
        colours = [(0.9, 0.1, 0.1), (0.1, 0.55, 0.1), (0.2, 0.3, 1), (1, 0.9, 0.2), (0.7, 0.9, 1)]
        scene.paper, scene.ink = random.choice(colours, 2, replace=False)
    if treatment == "tight crop":
        scene.margin = 0
    if treatment == "wide margin":
        scene.side_px = int(random.integers(100, 250))
        scene.margin = random.uniform(2, 4)
    if treatment == "transparent":
        scene.ink = random.choice([0.0, 0.5, 1.0], 3)
        scene.is_transparent = True
    scene.is_turned = treatment == "turned"


TREATMENTS = (
    *("clean", "wide margin", "tight crop", "light on dark", "colour on colour", "transparent"),
    *("noise", "specks", "caption", "JPEG", "turned", "side light", "vignette", "shadow"),
    *("squared paper", "sheet on a table", "chalk, photo", "outline", "outline, photo"),
    "pencil, photo",
)


def _topology(mask: BoolArray) -> tuple[int, int]:
    """Return the number of pieces, and of holes that are more than a crevice."""
    labels, _ = ndimage.label(~np.pad(mask, 1))
    holes = np.bincount(labels.ravel())[2:] > mask.size / 100
    return ndimage.label(mask)[1], int(holes.sum())


def is_right(cells: BoolArray, shape: BoolArray) -> bool:
    """Return whether cells show a shape. A margin around them is not held against them."""
    cells = cells[ndimage.find_objects(cells.astype(int))[0]]
    expected = np.array(shape.shape) * 30 / max(shape.shape)
    if np.abs(cells.shape - expected).max() > 1.5:
        return False
    image = Image.fromarray(shape.astype(np.float32))
    cover = np.asarray(image.resize(cells.shape[::-1], Image.Resampling.BOX))
    stray = cells & ~ndimage.maximum_filter(cover > 0.02, 3)
    missed = (cover > 0.1) & ~ndimage.maximum_filter(cells, 3)
    wrong = (cells & (cover == 0)) | (~cells & (cover > 0.99))
    is_close = not stray.any() and not missed.any() and wrong.sum() <= 0.1 * cells.sum()
    return is_close and _topology(cells) == _topology(shape)


def _cells_from(data: bytes) -> BoolArray:
    return np.array([[mark == "#" for mark in row] for row in target_from(data).split("/")])


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder for the pictures that go wrong")
    options = parser.parse_args()
    random = np.random.default_rng(options.seed)
    right = Counter[str]()
    for treatment in TREATMENTS:
        for name in SHAPES:
            scene = Scene(_shape(name, random), random)
            _treat(scene, treatment)
            data = scene.saved()
            try:
                is_read = is_right(_cells_from(data), scene.shape)
            except InputError:
                is_read = False
            right[treatment] += is_read
            if options.keep and not is_read:
                (options.keep / f"{treatment} {name}.{scene.format.lower()}").write_bytes(data)
        print(f"{treatment:<20}{right[treatment]:>4} of {len(SHAPES)}", flush=True)
    print(f"{'all':<20}{right.total():>4} of {len(SHAPES) * len(TREATMENTS)}")


if __name__ == "__main__":
    main()

import struct
import zlib
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from evolution import InputError
from evolution.files.target_files import target_from
from evolution.problems.grid.targets import NAMED, drawing_of

ARCH = np.pad(NAMED["arch"][4:, 2:-4], ((1, 3), (2, 4)))  # Unlike itself when turned or mirrored.
INK = np.kron(ARCH[::-1], np.ones((8, 8), bool))


def saved(pixels, kind="PNG", mode=None, **options):
    written, image = BytesIO(), Image.fromarray(pixels)
    (image.convert(mode) if mode else image).save(written, kind, **options)
    return written.getvalue()


def turned_by_a_camera():
    exif = Image.Exif()
    exif[0x0112] = 6
    return saved(np.rot90(np.where(INK, 40, 200).astype(np.uint8)), "JPEG", exif=exif)


PICTURES = {
    "black on white": lambda: saved(~INK),
    "white on black": lambda: saved(INK),
    "faint": lambda: saved(np.where(INK, 190, 240).astype(np.uint8), mode="P"),
    "16 bits": lambda: saved(np.where(INK, 9000, 50_000).astype(np.uint16)),
    "white on clear white": lambda: saved(
        np.dstack([np.full(INK.shape, 255)] * 3 + [255 * INK]).astype(np.uint8)
    ),
    "black on clear black": lambda: saved(np.dstack([0 * INK, 255 * INK]).astype(np.uint8)),
    "jpeg in cmyk": lambda: saved(~INK, "JPEG", "CMYK"),
    "turned": turned_by_a_camera,
}


@pytest.mark.parametrize("name", PICTURES)
def test_ordinary_pictures_give_the_same_target(name):
    assert target_from(PICTURES[name]()) == drawing_of(ARCH)


@pytest.mark.parametrize("name", ["diagonal", "cross", "circle", "i"])
def test_shapes_that_touch_the_border_are_found_in_either_polarity(name):
    ink = NAMED[name][::-1]
    assert target_from(saved(ink)) == target_from(saved(~ink)) == drawing_of(NAMED[name])
    assert target_from(saved(ink), inverted=True) == drawing_of(~NAMED[name])


@pytest.mark.parametrize(
    "text",
    [
        "1,0,0\n0,0,0\n1,1,0",
        "My shape;;\r\n1,0;0;0\r\n0;0;0\r\n1;1;0",
        "A title,,,\n,,,\n1,0,0,\n0,0,0,\n1,1,0,\n,,,",
        ",0,1,2\n0,1,0,0\n1,0,0,0\n2,1,1,0",
        "A;B;C\n1;0;0\n0;0;0\n1;1;0",
        "x,,\n,,\nX,x,",
        "#..\n...\n##.",
        "255\t0\t0\n0\t0\t0\n255\t200\t9\n\n",
        "1 0 0\n0 0 0\n1 1 0",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_ordinary_grids_give_the_same_target(text, encoding):
    assert target_from(text.encode(encoding)) == "#../.../##."


def huge_png():
    header = b"IHDR" + struct.pack(">II", 9000, 9000) + saved(INK)[24:29]
    return saved(INK)[:12] + header + struct.pack(">I", zlib.crc32(header)) + saved(INK)[33:]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (lambda: saved(INK & False), "all one shade"),
        (lambda: saved(INK)[:90], "damaged"),
        (huge_png, "at most 50,000,000 pixels"),
        (lambda: saved(INK, "GIF"), "should be a PNG, a JPEG or a CSV grid"),
        (lambda: b"0,0\n0,0", "the target is empty"),
        (lambda: b"o,x\nx,x", "only one mark can fill a cell; got o, x"),
        (lambda: b"  #\n# # #", "rows differ in length"),
        (lambda: b"", "the target is empty"),
        (lambda: b"maybe,0\n1,1", "line 1: expected 0, 1"),
    ],
)
def test_what_shows_no_shape_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        target_from(data())

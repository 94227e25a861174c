"""Decoding raster pictures, with the metadata that programs really write."""

import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from evolution import InputError
from evolution.files.target_files import target_from
from evolution.files.target_pictures import is_picture
from tests.pictures import ARCH, FIXTURES, INK, cells_from, painted, saved

GREY = painted(40, 200)
LEFT_HALF = INK & (np.indices(INK.shape)[1] < 70)


def chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def png(rows, bits, colour_type, *chunks, size=INK.shape[::-1]):
    header = chunk(b"IHDR", struct.pack(">IIBB3x", *size, bits, colour_type))
    pixels = chunk(b"IDAT", zlib.compress(b"".join(b"\0" + row.tobytes() for row in rows)))
    return b"\x89PNG\r\n\x1a\n" + header + b"".join(chunks) + pixels + chunk(b"IEND", b"")


def exif(*entries):
    """Each entry is a tag, a type, a count and four bytes."""
    fields = b"".join(struct.pack("<HHI4s", *entry) for entry in entries)
    return b"Exif\0\0II*\0" + struct.pack("<IH", 8, len(entries)) + fields + bytes(4)


TURNED = (0x0112, 3, 1, b"\6")


@pytest.mark.parametrize(
    ("kind", "mode"),
    [
        *(("JPEG", "CMYK"), ("GIF", "P"), ("BMP", "RGB"), ("WEBP", "RGB"), ("AVIF", "RGB")),
        *(("TIFF", "CMYK"), ("TIFF", "F"), ("TIFF", "I;16"), ("PNG", "I;16")),
    ],
)
def test_every_format_gives_the_same_target(kind, mode):
    assert target_from(saved(GREY, kind, mode)) == ARCH


@pytest.mark.parametrize("name", ["l-turned.heic", "l-transparent-10-bit.heic"])
def test_a_heic_photo_is_read_upright(name):
    letter_l = np.ones((30, 20), bool)
    letter_l[:25, 5:] = False
    assert (cells_from((FIXTURES / name).read_bytes()) == letter_l).all()


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "AVIF", "TIFF"])
def test_a_turned_photo_is_read_upright(kind):
    tags = Image.Exif()
    tags[0x0112] = 6
    assert target_from(saved(np.rot90(GREY), kind, exif=tags)) == ARCH


@pytest.mark.parametrize(
    "entries",
    [
        [TURNED, (0x011A, 2, 3, b"72")],  # A resolution as text.
        [(0x010F, 11, 1, b"\0\0\x80?"), TURNED],  # A camera's make as a number.
        [TURNED, (0x8769, 2, 2, b"x")],  # The place of more tags as text.
        [(0x0112, 2, 2, b"6")],
        [(0x0112, 1, 1, b"\6")],
    ],
)
@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
def test_exif_tags_may_have_unexpected_types(entries, kind):
    assert target_from(saved(np.rot90(GREY), kind, exif=exif(*entries))) == ARCH


def test_damaged_exif_does_not_stop_a_picture():
    assert target_from(png(GREY, 8, 0, chunk(b"eXIf", b"nonsense"))) == ARCH


@pytest.mark.parametrize(
    ("kind", "start"),
    [(b"zTXt", b"Comment\0\0"), (b"iTXt", b"XML:com.adobe.xmp\0\1\0\0\0"), (b"iCCP", b"Own\0\0")],
)
def test_a_png_may_have_large_metadata(kind, start):
    metadata = chunk(kind, start + zlib.compress(b"x" * 3_000_000))
    assert target_from(png(GREY, 8, 0, metadata)) == ARCH


def test_a_png_may_be_turned_by_its_xmp():
    xmp = chunk(b"iTXt", b'XML:com.adobe.xmp\0\0\0\0\0<a tiff:Orientation="6"/>')
    assert target_from(png(np.rot90(GREY), 8, 0, xmp, size=INK.shape)) == ARCH


@pytest.mark.parametrize("channels", [1, 3])
def test_a_16_bit_png_has_its_transparent_colour(channels):
    # Half the shape differs from the transparent colour only in its low byte.
    samples = np.where(LEFT_HALF, 0x8001, np.where(INK, 0x1000, 0x8002))
    rows = np.dstack([samples] * channels).astype(">u2")
    transparent = chunk(b"tRNS", b"\x80\x02" * channels)
    assert target_from(png(rows, 16, channels - 1, transparent)) == ARCH


def test_a_4_bit_png_has_its_transparent_colour():
    samples = np.where(LEFT_HALF, 0, np.where(INK, 15, 7)).astype(np.uint8)
    rows = samples[:, ::2] << 4 | samples[:, 1::2]
    assert target_from(png(rows, 4, 0, chunk(b"tRNS", b"\0\7"))) == ARCH


def test_a_large_picture_is_never_converted_whole(monkeypatch):
    data = saved(~np.kron(INK, np.ones((20, 20), bool)))
    areas = []
    convert = Image.Image.convert

    def recording(image, *arguments, **options):
        areas.append(image.width * image.height)
        return convert(image, *arguments, **options)

    monkeypatch.setattr(Image.Image, "convert", recording)
    assert target_from(data) == ARCH
    assert max(areas) <= INK.size * 400 / 4


@pytest.mark.parametrize("data", [b"PK\3\4", b"BMI,age\n1,0\n0,1\n1,1\n0,0", b"<,>\n1,0"])
def test_sheets_are_not_taken_for_pictures(data):
    assert not is_picture(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (lambda: saved(INK)[:90], "damaged"),
        (lambda: (FIXTURES / "l-turned.heic").read_bytes()[:-200], "damaged"),
        (lambda: (FIXTURES / "damaged-item-type.heic").read_bytes(), "damaged"),  # Crashes pi-heif.
        (lambda: png([], 8, 0, size=(9000, 9000)), "at most 50,000,000 pixels"),
        (lambda: png([], 8, 0, size=(90_000, 90_000)), "at most 50,000,000 pixels"),
        (lambda: png([], 8, 0, size=(1, 40_000_000)), "at most 1,000,000 pixels a side"),
        (lambda: saved(GREY, "JPEG") + b"\xff\xda\0\x08\x01" * 100, "at most 100 scans"),
        (lambda: b"%PDF-1.7", "PDF files cannot be read; save the picture as PNG"),
    ],
)
def test_what_cannot_be_decoded_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        target_from(data())

"""A script that turns the SVG, HEIC or AVIF file on standard input into a PNG on standard output.

Its arguments are the format, the most pixels and the most seconds of processor time. It imports
nothing of the engine, so that it starts quickly.
"""

import sys
from contextlib import suppress
from importlib import import_module
from io import BytesIO
from math import ceil

from PIL import AvifImagePlugin, Image, UnidentifiedImageError

# Exit statuses, beside 0 for success. With REFUSED, standard output has the cause.
REFUSED = 10
TOO_LARGE = 11

_SIDE_PX = 1600
_MAX_BYTES = 680_000_000
_THREADS = 2


def _painted_svg(data: bytes) -> bytes:
    import resvg_py

    png = resvg_py.svg_to_bytes(
        data.decode(), width=_SIDE_PX, height=_SIDE_PX, dpi=96, skip_system_fonts=True
    )
    return bytes(png)


def _check_size(size: tuple[int, int], max_pixels: int) -> None:
    if size[0] * size[1] > max_pixels:
        raise Image.DecompressionBombError


def _decoded_heic(data: bytes, max_pixels: int) -> Image.Image:
    """Decode with pi-heif."""
    library = import_module("pi_heif")
    file = library.open_heif(BytesIO(data))
    _check_size(file.size, max_pixels)
    pixels = file.data  # Already upright.
    image = Image.frombytes(file.mode, file.size, pixels, "raw", file.mode, file.stride)
    if image.mode == "I;16":
        return image.point(lambda value: value / 257).convert("L")
    return image


def _decoded_avif(data: bytes, max_pixels: int) -> Image.Image:
    AvifImagePlugin.DEFAULT_MAX_THREADS = _THREADS
    image = Image.open(BytesIO(data), formats=["AVIF"])
    _check_size(image.size, max_pixels)
    return image


def _converted(data: bytes, kind: str, max_pixels: int) -> bytes:
    if kind == "SVG":
        return _painted_svg(data)
    decode = _decoded_heic if kind == "HEIC" else _decoded_avif
    image = decode(data, max_pixels)
    factor = ceil(max(image.size) / _SIDE_PX)
    # Band by band, since Pillow would first copy a whole picture that has alpha.
    bands = [image.getchannel(band).reduce(factor) for band in image.getbands()]
    small = Image.merge(image.mode, bands).convert("RGBA")
    written = BytesIO()
    small.save(written, "PNG", compress_level=0, exif=image.info.get("exif"))
    return written.getvalue()


def _limit_resources(max_seconds: int) -> None:
    """Limit time and memory, where the system can. A stricter limit already in force stays."""
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_CPU: max_seconds, resource.RLIMIT_CORE: 0}
        if sys.platform == "linux":
            limits[resource.RLIMIT_DATA] = _MAX_BYTES
        for name, most in limits.items():
            with suppress(ValueError):
                resource.setrlimit(name, (most, most))


def main() -> int:
    _limit_resources(max_seconds=int(sys.argv[3]))
    try:
        png = _converted(sys.stdin.buffer.read(), sys.argv[1], int(sys.argv[2]))
    except Image.DecompressionBombError:
        return TOO_LARGE
    except UnidentifiedImageError:
        sys.stdout.buffer.write(b"its header cannot be read")
        return REFUSED
    except (OSError, ValueError, SyntaxError, RuntimeError, EOFError) as error:
        sys.stdout.buffer.write(str(error).strip().encode())
        return REFUSED
    sys.stdout.buffer.write(png)
    return 0


if __name__ == "__main__":
    sys.exit(main())

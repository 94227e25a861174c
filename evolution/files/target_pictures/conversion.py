"""Converting SVG, HEIC and AVIF to PNG in a process of its own.

A damaged HEIC file can crash its decoder, a frame can be larger than its file's header says, and
painting an SVG can be neither interrupted nor given a budget. None of that may harm the server.
"""

import subprocess
import sys

from evolution.errors import InputError, shorten
from evolution.files.target_pictures import converter
from evolution.files.target_pictures.formats import MAX_PIXELS, too_many_pixels

MAX_PROCESSOR_SECONDS = {"SVG": 10, "HEIC": 30, "AVIF": 30}
MAX_SECONDS = 60  # By the clock, which also runs while a busy machine does other work.


def as_png(data: bytes, kind: str) -> bytes:
    """Return a picture as a PNG that is small enough to work on."""
    limits = (MAX_PIXELS.get(kind, 0), MAX_PROCESSOR_SECONDS[kind])
    command = [sys.executable, "-P", converter.__file__, kind, *map(str, limits)]
    try:
        process = subprocess.run(command, input=data, capture_output=True, timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(
            f"the {kind} file takes over {MAX_SECONDS} s to read; save it as a PNG"
        ) from None
    if process.returncode == converter.TOO_LARGE:
        raise too_many_pixels(kind)
    if process.returncode == converter.REFUSED:
        raise InputError(f"the picture is damaged: {shorten(process.stdout.decode(), 100)}")
    if process.returncode:
        raise InputError(f"the {kind} file is damaged or too intricate to read; save it as a PNG")
    return process.stdout

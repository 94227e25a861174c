"""The time and memory that pictures take at their limits, at a tenth of them, and past them.

Each is read in a fresh process. Making the HEIC files needs `pillow-heif`.
"""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from importlib import import_module
from math import isqrt
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil
from PIL import Image, ImageDraw

from evolution import InputError
from evolution.files.target_files import target_from
from evolution.files.target_pictures import ink, svg  # noqa: F401
from evolution.files.target_pictures.formats import MAX_PIXELS

_FAST_HEIC = {"preset": "ultrafast"}
# Each format in the mode that costs its decoder most, of those that Pillow can write.
COSTLIEST: dict[str, tuple[str, dict[str, Any]]] = {
    "PNG": ("RGBA", {"compress_level": 1}),
    "JPEG": ("CMYK", {"progressive": True, "subsampling": 0}),
    "GIF": ("P", {"transparency": 0}),
    "BMP": ("1", {}),
    "TIFF": ("RGBA", {"compression": "tiff_deflate", "strip_size": 2**31, "tiffinfo": {274: 6}}),
    "WEBP": ("RGBA", {"lossless": True, "method": 0, "quality": 0}),
    "AVIF": ("RGBA", {"subsampling": "4:4:4", "speed": 10}),
    "HEIC": ("RGBA", {"chroma": 444, "enc_params": _FAST_HEIC, "tile_size": 512}),
}


def _write_raster(path: Path, kind: str, share: float) -> None:
    mode, options = COSTLIEST[kind]
    side = isqrt(int(share * MAX_PIXELS[kind]))
    grey = Image.new("L", (side, side), 255)
    ImageDraw.Draw(grey).ellipse((9, 9, side - 9, side - 9), outline=0, width=side // 8)
    image = grey.convert(mode)
    if mode == "RGBA":
        image.putalpha(grey.point(lambda value: 255 - value))
    if kind == "HEIC":
        import_module("pillow_heif").register_heif_opener()
    image.save(path, "HEIF" if kind == "HEIC" else kind, **options)


def _write_svg(path: Path, share: float) -> None:
    """Write as many elements and nearly as many bytes as that share of the limits."""
    steps = "l1.25 .25l-1.25 .25" * 10
    paths = (
        f'<path d="M{number % 200} {number // 200}{steps}"/>'
        for number in range(int(share * svg.MAX_ELEMENTS) - 1)
    )
    path.write_text(f'<svg viewBox="0 0 210 210" stroke="red">{"".join(paths)}</svg>')


def _read(path: Path) -> None:
    """Print the processor time of reading a file, and whether it was refused."""
    data = path.read_bytes()
    started = sum(os.times()[:4])
    result = "read"
    try:
        target_from(data)
    except InputError as error:
        result = str(error)
    print(json.dumps({"seconds": sum(os.times()[:4]) - started, "result": result}))


def _measure(path: Path) -> str:
    """Read a file in a new process, sampling its memory together with its converter's."""
    command = [sys.executable, "-m", __spec__.name, "--read", str(path)]
    peak = 0
    with psutil.Popen(command, stdout=subprocess.PIPE) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children()]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.02)
        printed = json.load(process.stdout)
    return f"{printed['seconds']:6.2f} s {peak / 1e6:5.0f} MB  {printed['result']}"


def main() -> None:
    if sys.argv[1:2] == ["--read"]:
        _read(Path(sys.argv[2]))
        return
    with TemporaryDirectory() as folder:
        path = Path(folder) / "picture"
        for kind in sys.argv[1:] or [*COSTLIEST, "SVG"]:
            for share in (0.1, 1, 1.01):
                if kind == "SVG":
                    _write_svg(path, share)
                else:
                    _write_raster(path, kind, share)
                print(f"{kind:<5}{share:5} of the limit {_measure(path)}", flush=True)


if __name__ == "__main__":
    main()

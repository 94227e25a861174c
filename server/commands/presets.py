"""`presets`: what can be evolved, and with which settings.

Working out the built-in presets' settings takes the whole engine, and lays out each brief. So the
list is kept beside Python's own compiled files, for as long as the engine's files stay the same.
"""

import hashlib
import json
import os
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from textwrap import fill
from typing import Any

import evolution
from evolution.kernel_cache import cache_folder
from evolution.plugins import any_installed
from server.installation.plugins import plugin_files

Listing = list[dict[str, Any]]

_ENGINE = Path(evolution.__file__).parent
_KEPT = "presets.json"


def _listing() -> Listing:
    from evolution.problems.registry import PRESETS

    settings = evolution.presets()
    return [
        {
            "name": name,
            "problem": problem.name,
            "title": preset.title,
            "summary": preset.summary,
            "settings": settings[name],
        }
        for name, (problem, preset) in PRESETS.items()
    ]


def _sources_digest() -> str:
    """Return a digest of all the engine's files, briefs and examples included, and of this one."""
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for folder, inner, files in os.walk(_ENGINE):
        inner[:] = sorted(set(inner) - {"__pycache__"})
        for name in sorted(files):
            digest.update(os.fsencode(name) + b"\0" + Path(folder, name).read_bytes())
    return digest.hexdigest()


def _kept_listing(folders: list[Path]) -> Listing:
    """Return the built-in presets. They are kept in the first folder that can be written."""
    digest = _sources_digest()
    for folder in folders:
        with suppress(OSError, ValueError, LookupError, TypeError):  # It is missing or damaged.
            kept: dict[str, Listing] = json.loads((folder / _KEPT).read_bytes())
            return kept[digest]
    listing = _listing()
    for folder in folders:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            (folder / _KEPT).write_text(json.dumps({digest: listing}), encoding="utf-8")
            break
    return listing


def run(options: Namespace) -> None:
    if plugin_files() or any_installed():
        listing = _listing()
    else:
        listing = _kept_listing([_ENGINE / "__pycache__", cache_folder()])
    if options.json:
        print(json.dumps(listing))
        return
    for preset in listing:
        values = " ".join(f"{key}={_as_typed(value)}" for key, value in preset["settings"].items())
        indented = fill(values, 100, initial_indent="    ", subsequent_indent="    ")
        print(f"{preset['name']}: {preset['summary']}\n{indented}\n")


def _as_typed(value: object) -> str:
    if value is None:
        return "none"
    return f"{value:g}" if isinstance(value, float) else str(value)

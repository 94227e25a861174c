"""`presets`: what can be evolved, and with which settings."""

import json
from argparse import Namespace
from textwrap import fill

from evolution import presets
from evolution.problems.registry import PRESETS


def run(options: Namespace) -> None:
    settings = presets()
    listed = [
        {
            "name": name,
            "problem": problem.name,
            "title": preset.title,
            "summary": preset.summary,
            "settings": settings[name],
        }
        for name, (problem, preset) in PRESETS.items()
    ]
    if options.json:
        print(json.dumps(listed))
        return
    for name, (_, preset) in PRESETS.items():
        values = " ".join(f"{key}={_as_typed(value)}" for key, value in settings[name].items())
        indented = fill(values, 100, initial_indent="    ", subsequent_indent="    ")
        print(f"{name}: {preset.summary}\n{indented}\n")


def _as_typed(value: object) -> str:
    if value is None:
        return "none"
    return f"{value:g}" if isinstance(value, float) else str(value)

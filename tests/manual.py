"""The manual's examples, for tests to run."""

import re

from tests.live import ROOT


def python_examples(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(r"```python\n(.*?)```", text, re.DOTALL)


FITNESS_SCRIPT, CANOPY_PLUGIN, RAMP_PLUGIN = python_examples("own-problems.md")


def canopy_file(folder, text=CANOPY_PLUGIN):
    path = folder / "canopy.py"
    path.write_text(text, encoding="utf-8")
    return path

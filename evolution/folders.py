"""Where an installation keeps its data."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    chosen = os.environ.get("FORMGARDEN_DATA_DIR")
    return Path(chosen).absolute() if chosen else user_data_path("formgarden", appauthor=False)

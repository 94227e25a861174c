"""Which plugins a process loads. Its child processes find them in the environment."""

import logging
import os
from collections.abc import Iterable
from pathlib import Path

from evolution import ProblemError
from evolution.plugins import load_file, load_installed

VARIABLE = "FORMGARDEN_PLUGINS"

logger = logging.getLogger(__name__)


def plugin_files() -> list[Path]:
    """Return the files that the environment names. After `load_plugins`, that is all of them."""
    return [Path(name) for name in os.environ.get(VARIABLE, "").split(os.pathsep) if name]


def load_plugins(more_files: Iterable[Path] = ()) -> None:
    """Load installed plugins, the environment's files and `more_files`, or raise `ProblemError`."""
    load_installed()
    files = [file.expanduser() for file in (*plugin_files(), *more_files)]
    for file in files:
        if os.pathsep in str(file.resolve()):
            raise ProblemError(f"The path of the plugin {file} may not hold '{os.pathsep}'")
        load_file(file)
    os.environ[VARIABLE] = os.pathsep.join(str(file.resolve()) for file in files)


def load_plugins_in_child() -> None:
    """Load the parent's plugins, leaving out any that has been broken since the parent started.

    A worker that failed here would be replaced for ever, and no other run would go on.
    """
    load_installed()
    for file in plugin_files():
        try:
            load_file(file)
        except ProblemError as error:
            logger.warning("%s", error)

"""Child processes that run at a low priority, and end when their parent does."""

import os
import subprocess
import sys
import time
from pathlib import Path

from evolution.folders import data_folder
from server.commands.operating_systems import is_pipe_closed, low_priority_flags

_LOOK_FOR_PARENT_S = 0.05


def start_child(module: str, *arguments: str, niceness: int) -> subprocess.Popen[bytes]:
    """Run one of the server's modules, with this process's data folder and kernels."""
    environment = dict(os.environ)
    if cache := environment.get("NUMBA_CACHE_DIR"):
        environment["NUMBA_CACHE_DIR"] = str(Path(cache).absolute())
    environment["FORMGARDEN_DATA_DIR"] = str(data_folder())
    return subprocess.Popen(
        [sys.executable, "-m", module, *arguments],
        stdin=subprocess.PIPE,
        cwd=Path(__file__).parents[2],  # There `-m` finds this package, installed or not.
        env=environment,
        creationflags=low_priority_flags(niceness),
    )


def wait_for_parent_to_end() -> None:
    """The parent holds the other end of standard input, which closes however the parent dies."""
    while not is_pipe_closed(sys.stdin.fileno()):
        time.sleep(_LOOK_FOR_PARENT_S)

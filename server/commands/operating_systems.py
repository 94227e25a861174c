"""What a process must do differently on Linux, macOS and Windows."""

import io
import os
import select
import subprocess
import sys
from contextlib import suppress

_OPEN_FILES = (65_536, 10_240, 4_096)  # macOS refuses more than it has, whatever the hard limit.


def escape_unprintable_output() -> None:
    """Print a character that standard output's encoding lacks as an escape, as stderr does.

    On Windows, output to a file or a pipe is in a code page such as cp1252.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def allow_many_open_files() -> None:
    """Raise the limit on open files, which counts sockets, as far as the system lets us.

    It begins at 256 on macOS, and often at 1,024 on Linux. Windows does not count sockets.
    """
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        for wanted in _OPEN_FILES:
            allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            if soft == resource.RLIM_INFINITY or soft >= allowed:
                return
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
                return


def low_priority_flags(niceness: int) -> int:
    """Return the `creationflags` that start a process at a low priority, on Windows."""
    if sys.platform == "win32" and niceness:
        return subprocess.BELOW_NORMAL_PRIORITY_CLASS
    return 0


def lower_own_priority(niceness: int) -> None:
    """Lower this process's priority, except on Windows, which has `low_priority_flags`."""
    if sys.platform != "win32":
        with suppress(PermissionError):  # Some sandboxes forbid any change.
            os.nice(niceness)


def is_pipe_closed(descriptor: int) -> bool:
    """Return at once whether the other end has closed a pipe that nothing is written to.

    It must not wait in a read. On Windows that holds up every other use of the pipe, and the
    libraries behind numpy and scipy look at standard input while they load.
    """
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        try:
            _winapi.PeekNamedPipe(msvcrt.get_osfhandle(descriptor))
        except OSError:
            return True
        return False
    readable, _, _ = select.select([descriptor], [], [], 0)
    return bool(readable) and not os.read(descriptor, 1)

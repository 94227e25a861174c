"""Processes that compile the kernels in the background, and exit when that is done.

They begin before anything else, so that the work goes on while a person reads Home. The memory
that compiling takes goes with them. Run as a module, this is one of them.
"""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from evolution import compile_queue
from server.commands.children import start_child, wait_for_parent_to_end
from server.commands.operating_systems import lower_own_priority
from server.installation.environment import worker_niceness

_MOST_COMPILERS = 4  # Each takes some 300 MB.
_SPARE = "--spare"


@contextmanager
def compiling_in_background() -> Iterator[None]:
    """Compile whatever is missing from the kernels' cache, for as long as this context lasts."""
    count = 0 if compile_queue.is_empty() else min(os.cpu_count() or 1, _MOST_COMPILERS)
    roles = [[_SPARE] if number else [] for number in range(count)]
    compilers = [start_child(__name__, *role, niceness=worker_niceness()) for role in roles]
    for compiler in compilers:
        threading.Thread(target=compiler.wait, daemon=True).start()  # Leaves no zombie.
    try:
        yield
    finally:
        for compiler in compilers:
            compiler.kill()  # The cache's files are replaced whole.
            if compiler.stdin:
                compiler.stdin.close()


def _exit_with_parent() -> None:
    wait_for_parent_to_end()
    os._exit(0)


def _compile() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer.
    lower_own_priority(worker_niceness())
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    compile_queue.work_through(is_spare=_SPARE in sys.argv)
    os._exit(0)  # Freeing all that was compiled would take seconds.


if __name__ == "__main__":
    _compile()

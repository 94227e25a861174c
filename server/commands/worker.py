"""`worker`: takes slices of runs from the queue."""

import os
import signal
import sys
import threading
import time
from argparse import Namespace

import django

from evolution import InputError

_GRACE_S = 2
_NICENESS = 15  # People who wait for the web process go before runs that nobody waits for.


def check_threads(threads: int) -> None:
    if not 1 <= threads <= 256:
        raise InputError(f"--threads should be 1 to 256; got {threads}")


def _stop_with_parent(stopping: threading.Event) -> None:
    """`serve` holds the other end of standard input, which closes however `serve` dies."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    stopping.set()
    time.sleep(_GRACE_S)
    os._exit(0)  # Still compiling, or in a very long generation.


def run(options: Namespace) -> None:
    check_threads(options.threads)
    os.environ["FORMGARDEN_THREADS"] = str(options.threads)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    django.setup()

    from server.runs import worker
    from server.runs.slices import stopping

    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: stopping.set())
    if options.child:
        threading.Thread(target=_stop_with_parent, args=[stopping], daemon=True).start()
    worker.work()

"""`worker`: works on the runs that are going on, in processes that it replaces if they die."""

import os
import signal
import threading
import time
from argparse import Namespace

import django
from django.conf import settings

from server.commands.children import wait_for_parent_to_end
from server.commands.operating_systems import lower_own_priority
from server.commands.startup import check_counts, prepare_database
from server.commands.supervisor import Supervisor, ending_of
from server.installation import database, folder_locks

_GRACE_S = 2


def _stop_on_signals(stopping: threading.Event) -> None:
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: threading.Thread(target=stopping.set).start())


def _stop_with_parent(stopping: threading.Event) -> None:
    """Wait for the parent process to end, and then end this one."""
    wait_for_parent_to_end()
    stopping.set()
    time.sleep(_GRACE_S)
    os._exit(0)  # Still compiling, or in a very long generation.


def _work(options: Namespace) -> None:
    os.environ["FORMGARDEN_THREADS"] = str(options.threads)
    lower_own_priority(settings.WORKER_NICENESS)
    django.setup()

    from server.web.sockets.broadcast import forward_changes
    from server.workers import loop
    from server.workers.slices import stopping

    forward_changes()
    _stop_on_signals(stopping)
    threading.Thread(target=_stop_with_parent, args=[stopping], daemon=True).start()
    replaced = None
    if options.replaces:
        pid, status = options.replaces
        replaced = (pid, ending_of(status))
    loop.work(replaced)


def run(options: Namespace) -> None:
    check_counts(options, least_workers=1)
    with folder_locks.using_data_folder():
        if options.child:
            _work(options)
            return
        prepare_database()
        stopping = threading.Event()
        _stop_on_signals(stopping)
        with Supervisor(options.workers, options.threads):
            print(f"Working on the runs in {database.location()}. Ctrl-C stops it.", flush=True)
            while not stopping.wait(0.5):
                pass

"""Tuning the web process, in which heavy work and quick requests run side by side as threads."""

import ctypes
import gc
import platform
import sys

_SWITCH_INTERVAL_S = 0.0005
_M_MMAP_THRESHOLD = -3  # A parameter of glibc's mallopt.
_OWN_MAPPING_BYTES = 2 << 20
_OBJECTS_BETWEEN_COLLECTIONS = 10_000


def tune_for_threads() -> None:
    # A request gives up the interpreter dozens of times, and each time waits this long for it
    # while heavy work goes on. Python's own 5 ms would add up to seconds.
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    if platform.libc_ver()[0] == "glibc":
        # It would keep freed arrays of up to 32 MB for each thread, and so add up their peaks.
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, _OWN_MAPPING_BYTES)


def shorten_collections() -> None:
    """Keep the garbage collector, which stops every thread, from going over what is loaded."""
    gc.freeze()
    # At Python's own 700, what each socket makes for one message would count as long-lived.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)

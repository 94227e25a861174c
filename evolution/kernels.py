"""How kernels are compiled and where the compiled code is kept.

Kernels never allocate: Python hands them every buffer. That lets them run without numba's
reference counting, whose atomic operations would otherwise cost more than the work itself.
"""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable
from numpy.typing import NDArray
from platformdirs import user_data_path

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def cache_folder() -> Path:
    """The folder for compiled kernels, named after their sources.

    numba only notices a change to the file that holds a kernel, not to the files it calls into.
    """
    digest = hashlib.sha256(f"{sys.version}{numba.__version__}{numba.config.BOUNDSCHECK}".encode())
    package = Path(__file__).parent
    digest.update(os.fsencode(package))
    for source in sorted(package.rglob("*.py")):
        digest.update(source.read_bytes())
    data = os.environ.get("FORMGARDEN_DATA_DIR") or user_data_path("formgarden", appauthor=False)
    base = os.environ.get("NUMBA_CACHE_DIR") or Path(data, "kernels")
    return Path(base, digest.hexdigest()[:16])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    # numba reads the folder while decorating, so other users of numba keep their own.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder can be written: compile in each process.
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = theirs


def helper(function: Function) -> Function:
    """Let kernels call a function. From Python it stays a plain function."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A helper on a hot path, which is merged into its callers."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def _copy_items(_typing_context: Any, target: Any, source: Any) -> Any:
    if target.dtype != source.dtype or target.layout != "C" or source.layout != "C":
        return None

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        into = context.make_array(target)(context, builder, arguments[0])
        out_of = context.make_array(source)(context, builder, arguments[1])
        shorter = builder.icmp_signed("<", into.nitems, out_of.nitems)
        count = builder.select(shorter, into.nitems, out_of.nitems)
        cgutils.raw_memmove(builder, into.data, out_of.data, count, into.itemsize)
        return context.get_dummy_value()

    return numba.void(target, source), generate


copy_items: Callable[[Array, Array], None] = intrinsic(_copy_items)
"""In a kernel, copy as many items as both arrays hold; they may overlap. numba's own slice
assignment allocates, takes seconds to compile, and copies records one by one."""

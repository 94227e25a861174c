"""What stands behind a kernel once it is called: numba's dispatcher, with a cache on disk."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from evolution.compiling.helpers import OPTIONS, Declarations, register
from evolution.compiling.pipeline import KernelCompiler
from evolution.garbage import collector_paused
from evolution.kernel_cache import compile_lock, module_folder


class _ForgivingCache(FunctionCache):
    """numba's cache of one kernel, in which a damaged file only costs a compilation."""

    def holds(self, signature: Any, context: Any) -> bool:
        with suppress(Exception):  # Unpickling a damaged file can raise anything.
            return self._index_key(signature, context.codegen()) in self._cache_file._load_index()
        return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled kernel, or None if it must be compiled."""
        rtsys.initialize(context)  # numba would also import all that it needs only to compile.
        try:
            return self._load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()  # An empty index replaces the old one.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # The disk is full, or the damaged index could not be replaced.
            super().save_overload(signature, compiled)


class _Dispatcher(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], declared: Declarations) -> None:
        options = OPTIONS | {"nogil": True}
        super().__init__(function, {}, options, pipeline_class=KernelCompiler)
        compile_anew = self._compiler.compile

        def register_and_compile(*signature: Any) -> Any:
            with collector_paused():
                register(declared)
                return compile_anew(*signature)

        self._compiler.compile = register_and_compile

    def compile(self, signature: Any) -> Any:
        """Load or compile the kernel for some argument types. If another process is, wait."""
        cache = self._cache
        must_wait = isinstance(cache, _ForgivingCache) and not cache.holds(
            signature, self.targetctx
        )
        function = self.py_func
        with compile_lock(function.__module__, function.__name__) if must_wait else nullcontext():
            return super().compile(signature)


def dispatcher_for(function: Callable[..., Any], declared: Declarations) -> Any:
    """Return a kernel's dispatcher. It takes what numba should know of out of `declared`."""
    dispatcher = _Dispatcher(function, declared)
    # numba reads the folder while it makes the cache, so other users of numba keep their own.
    usual_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(module_folder(function.__module__))
    try:
        with suppress(RuntimeError):  # No folder can be written: compile in each process.
            dispatcher._cache = _ForgivingCache(function)
    finally:
        numba.config.CACHE_DIR = usual_folder
    return dispatcher

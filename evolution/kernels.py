"""How kernels are compiled, and the few operations that they need beyond numba's own.

Kernels never allocate: Python hands them every buffer. That lets them run without numba's
reference counting, whose atomic operations would otherwise cost more than the work itself.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable

from evolution.arrays import AnyArray, IntArray
from evolution.kernel_cache import ForgivingCache, module_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    # numba reads the folder while decorating, so other users of numba keep their own.
    usual_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(module_folder(function.__module__))
    try:
        compiled = numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
        compiled._cache = ForgivingCache(compiled._cache)
        return cast(Function, compiled)
    except RuntimeError:  # No folder can be written: compile in each process.
        return cast(Function, numba.njit(nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = usual_folder


def helper(function: Function) -> Function:
    """Let kernels call a function. From Python it stays a plain function."""
    return cast(Function, register_jitable(forceinline=False, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A helper on a hot path, which is merged into its callers."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


as_int64: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""Makes an argument a plain int64, so that a helper is compiled once for all its callers."""


def _keep_apart(_typing_context: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        builder.function.attributes.add("noinline")
        builder.function.attributes.add("optsize")
        return context.get_dummy_value()

    return numba.void(), generate


keep_apart: Callable[[], None] = intrinsic(_keep_apart)
"""Call this in a helper to keep it out of its callers: it would crowd a hot loop's registers, or
be compiled again at each of many uses."""


def _take_next(_typing_context: Any, counter: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.atomic_rmw("add", array.data, cgutils.intp_t(1), "monotonic")

    return (numba.intp(counter), generate) if counter.dtype == numba.intp else None


take_next: Callable[[IntArray], int] = intrinsic(_take_next)
"""For kernels only: count an array's first item up, and give what it was, to one thread alone."""


def _folded_product(_typing_context: Any, one: Any, other: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        narrow = ir.IntType(64)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        high = builder.trunc(builder.lshr(product, wide(64)), narrow)
        return builder.xor(high, builder.trunc(product, narrow))

    return numba.uint64(numba.uint64, numba.uint64), generate


folded_product: Callable[[np.uint64, np.uint64], np.uint64] = intrinsic(_folded_product)
"""For kernels only: the two halves of a 128-bit product, joined by xor. It mixes bits quickly."""


def _copy_items(_typing_context: Any, target: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        into, out_of, size = _overlap(context, builder, signature, arguments)
        cgutils.raw_memmove(builder, into, out_of, size, 1)
        return context.get_dummy_value()

    return (numba.void(target, source), generate) if _alike(target, source) else None


def _same_items(_typing_context: Any, one: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        blocks = _overlap(context, builder, signature, arguments)
        declared = ir.FunctionType(cgutils.int32_t, [block.type for block in blocks])
        memcmp = cgutils.get_or_insert_function(builder.module, declared, "memcmp")
        return cgutils.is_null(builder, builder.call(memcmp, blocks))

    return (numba.boolean(one, other), generate) if _alike(one, other) else None


def _alike(one: Any, other: Any) -> bool:
    return bool(one.dtype == other.dtype and one.layout == other.layout == "C")


def _overlap(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """Two arrays' addresses, and the bytes in the shorter, so that neither can be overrun."""
    one, other = (
        context.make_array(kind)(context, builder, value)
        for kind, value in zip(signature.args, arguments, strict=True)
    )
    shorter = builder.icmp_signed("<", one.nitems, other.nitems)
    size = builder.mul(builder.select(shorter, one.nitems, other.nitems), one.itemsize)
    return [*(builder.bitcast(array.data, cgutils.voidptr_t) for array in (one, other)), size]


# For kernels only. numba's own slice assignment and comparison allocate, take seconds to
# compile, and go record by record. Both work on as many items as the shorter array holds.
copy_items: Callable[[AnyArray, AnyArray], None] = intrinsic(_copy_items)
same_items: Callable[[AnyArray, AnyArray], bool] = intrinsic(_same_items)

"""How kernels are declared, and the few operations that they need beyond numba's own.

Kernels never allocate: Python hands them every buffer. That lets them run without numba's
reference counting, whose atomic operations would otherwise cost more than the work itself.

Declaring one costs nothing. numba takes a second to import, so it is loaded only when a kernel is
first called. No module may import it at the top, except those in `evolution.compiling`.
"""

import threading
from collections.abc import Callable
from functools import partial, update_wrapper
from typing import Any, TypeVar, cast

import numpy as np

from evolution.arrays import AnyArray, IntArray

Function = TypeVar("Function", bound=Callable[..., Any])

_loading = threading.Lock()
# What has been declared, and is not yet known to numba: (kind, what kernels call, its definition).
_declared: list[tuple[str, object, Callable[..., Any]]] = []


class Kernel(partial[Any]):
    """A function that is compiled, or read from the cache, when it is first called.

    It is a `partial` so that later calls reach the machine code with no Python frame between.
    """

    function: Callable[..., Any]  # As it is written.
    _dispatcher: Any = None

    def dispatcher(self) -> Any:
        """Return numba's dispatcher for the function, and send all further calls to it."""
        with _loading:
            if self._dispatcher is None:
                from evolution.compiling.dispatch import dispatcher_for

                self._dispatcher = dispatcher_for(self.function, _declared)
                self._first_call = self.func  # Other threads may still be inside it.
                self.__setstate__((self._dispatcher, (), None, vars(self)))  # type: ignore[attr-defined]
        return self._dispatcher


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""

    def first_call(*arguments: Any, **named: Any) -> Any:
        return declared.dispatcher()(*arguments, **named)

    declared = Kernel(first_call)
    update_wrapper(declared, function)
    declared.function = function
    _declared.append(("helper", declared, function))  # Other kernels may call it.
    return cast(Function, declared)


def helper(function: Function) -> Function:
    """Let kernels call a function. From Python it stays a plain function."""
    _declared.append(("helper", function, function))
    return function


def inlined(function: Function) -> Function:
    """A helper on a hot path, which is merged into its callers."""
    _declared.append(("inlined", function, function))
    return function


def intrinsic(define: Callable[..., Any]) -> Any:
    """Return an operation for kernels that `define` writes in LLVM, as for numba's `intrinsic`.

    `define` runs only while a kernel is compiled, and imports numba and llvmlite itself.
    """

    def for_kernels_only(*_arguments: Any) -> None:
        raise TypeError(f"{define.__name__.lstrip('_')} can be called only from a kernel")

    _declared.append(("intrinsic", for_kernels_only, define))
    return for_kernels_only


as_int64: Callable[[Any], int] = np.int64  # type: ignore[assignment]
"""Makes an argument a plain int64, so that a helper is compiled once for all its callers."""


def _keep_apart(_typing_context: Any) -> Any:
    from numba.core import types

    def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        builder.function.attributes.add("noinline")
        builder.function.attributes.add("optsize")
        return context.get_dummy_value()

    return types.void(), generate


keep_apart: Callable[[], None] = intrinsic(_keep_apart)
"""Call this in a helper to keep it out of its callers: it would crowd a hot loop's registers, or
be compiled again at each of many uses."""


def _take_next(_typing_context: Any, counter: Any) -> Any:
    from numba.core import cgutils, types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.atomic_rmw("add", array.data, cgutils.intp_t(1), "monotonic")

    return (types.intp(counter), generate) if counter.dtype == types.intp else None


take_next: Callable[[IntArray], int] = intrinsic(_take_next)
"""For kernels only: count an array's first item up, and give what it was, to one thread alone."""


def _folded_product(_typing_context: Any, one: Any, other: Any) -> Any:
    from llvmlite import ir
    from numba.core import types

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        narrow = ir.IntType(64)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        high = builder.trunc(builder.lshr(product, wide(64)), narrow)
        return builder.xor(high, builder.trunc(product, narrow))

    return types.uint64(types.uint64, types.uint64), generate


folded_product: Callable[[np.uint64, np.uint64], np.uint64] = intrinsic(_folded_product)
"""For kernels only: the two halves of a 128-bit product, joined by xor. It mixes bits quickly."""


def _copy_items(_typing_context: Any, target: Any, source: Any) -> Any:
    from numba.core import cgutils, types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        into, out_of, size = _overlap(context, builder, signature, arguments)
        cgutils.raw_memmove(builder, into, out_of, size, 1)
        return context.get_dummy_value()

    return (types.void(target, source), generate) if _alike(target, source) else None


def _same_items(_typing_context: Any, one: Any, other: Any) -> Any:
    from llvmlite import ir
    from numba.core import cgutils, types

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        blocks = _overlap(context, builder, signature, arguments)
        declared = ir.FunctionType(cgutils.int32_t, [block.type for block in blocks])
        memcmp = cgutils.get_or_insert_function(builder.module, declared, "memcmp")
        return cgutils.is_null(builder, builder.call(memcmp, blocks))

    return (types.boolean(one, other), generate) if _alike(one, other) else None


def _alike(one: Any, other: Any) -> bool:
    return bool(one.dtype == other.dtype and one.layout == other.layout == "C")


def _overlap(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """Two arrays' addresses, and the bytes in the shorter, so that neither can be overrun."""
    from numba.core import cgutils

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

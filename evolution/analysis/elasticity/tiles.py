"""The innermost step of the factorisation, on a tile of a matrix that stays in registers.

It is written with LLVM's vectors, since numba's own loops cannot keep sums there. Each entry is
summed in one order and nothing is fused, so every processor gives the same bits.
"""

from collections.abc import Callable
from typing import Any

from evolution.arrays import FloatArray
from evolution.kernels import inlined, intrinsic

TILE_ROWS = 3  # One node's freedoms.
TILE_COLUMNS = 8


@inlined
def padded(columns: int) -> int:
    """Return the length of a row that holds so many columns in whole tiles."""
    return (columns + TILE_COLUMNS - 1) // TILE_COLUMNS * TILE_COLUMNS


def _vector_type() -> Any:
    from llvmlite import ir

    return ir.VectorType(ir.DoubleType(), TILE_COLUMNS)


def _as_vector(builder: Any, address: Any) -> Any:
    return builder.bitcast(address, _vector_type().as_pointer())


def _spread(builder: Any, number: Any) -> Any:
    """Return a vector with one number in every lane."""
    from llvmlite import ir

    lane = ir.IntType(32)
    first = builder.insert_element(_vector_type()(None), number, lane(0))
    return builder.shuffle_vector(first, first, ir.VectorType(lane, TILE_COLUMNS)(None))


def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    from numba.core import cgutils

    target, target_at, target_stride, source, left_at, right_at, source_stride, count = arguments
    target = context.make_array(signature.args[0])(context, builder, target).data
    source = context.make_array(signature.args[3])(context, builder, source).data

    sums = [cgutils.alloca_once_value(builder, _vector_type()(None)) for _ in range(TILE_ROWS)]
    with cgutils.for_range(builder, count) as loop:
        source_row = builder.gep(source, [builder.mul(loop.index, source_stride)])
        right = builder.load(_as_vector(builder, builder.gep(source_row, [right_at])), align=8)
        for row, total in enumerate(sums):
            left = builder.load(builder.gep(source_row, [builder.add(left_at, left_at.type(row))]))
            term = builder.fmul(_spread(builder, left), right)
            builder.store(builder.fadd(builder.load(total), term), total)

    for row, total in enumerate(sums):
        at = builder.add(target_at, builder.mul(target_stride, target_stride.type(row)))
        entries = _as_vector(builder, builder.gep(target, [at]))
        lowered = builder.fsub(builder.load(entries, align=8), builder.load(total))
        builder.store(lowered, entries, align=8)
    return context.get_dummy_value()


def _subtract_products(
    _typing_context: Any,
    target: Any,
    _target_at: Any,
    _target_stride: Any,
    source: Any,
    _left_at: Any,
    _right_at: Any,
    _source_stride: Any,
    _count: Any,
) -> Any:
    from numba.core import types

    index = types.intp
    return types.void(target, index, index, source, index, index, index, index), _generate


subtract_products: Callable[[FloatArray, int, int, FloatArray, int, int, int, int], None] = (
    intrinsic(_subtract_products)
)
"""For kernels only: subtract from one tile the products of two strips of `count` rows of a matrix.

    target[target_at + i × target_stride + j] -= the sum over k of
        source[k × source_stride + left_at + i] × source[k × source_stride + right_at + j]

Both arrays are flat and contiguous. No bounds are checked.
"""

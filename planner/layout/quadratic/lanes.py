"""Sixteen 32-bit floats that a kernel handles as one value, on any processor.

The rows of a swap matrix are too short for the compiler's own vector loops, which would spend most
of their time on checks and remainders. Lanes take `+`, `-` and `*`. No access checks its bounds.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

Singles = NDArray[np.float32]

LANES = 16

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_LANES = type("Lanes", (types.Type,), {})("Lanes")
register_model(type(_LANES))(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def padded(*shape: int, fill: float = 0.0) -> Singles:
    """An array whose rows begin on a cache line and hold a whole number of lanes."""
    # An odd number of lines in a row spreads a column over all the sets of the cache.
    shape = (*shape[:-1], (-(-shape[-1] // LANES) | 1) * LANES)
    size = int(np.prod(shape))
    memory = np.full(size + LANES, fill, np.float32)
    skip = -memory.ctypes.data // memory.itemsize % LANES
    return memory[skip : skip + size].reshape(shape)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    row = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(row.data, [arguments[1]]), _VECTOR.as_pointer())


def _load(_: Any, row: Any, start: Any) -> Any:
    """The lanes of a contiguous row from `start` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _LANES(row, types.intp), emit


def _store(_: Any, row: Any, start: Any, lanes: Any) -> Any:
    """Writes the lanes to a contiguous row from `start` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(row, types.intp, lanes), emit


def _spread(_: Any, number: Any) -> Any:
    """One number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        index = ir.IntType(32)
        first = builder.insert_element(_VECTOR(None), arguments[0], index(0))
        return builder.shuffle_vector(first, first, ir.VectorType(index, LANES)(None))

    return _LANES(types.float32), emit


def _if_below(_: Any, lanes: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    """In each lane, `then if lanes < limit else otherwise`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments[:2]), *arguments[2:])

    return _LANES(lanes, limit, then, otherwise), emit


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    def result_type(left: Any, right: Any) -> Any:
        return _LANES if left == right == _LANES else None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=["contract"])

    type_callable(operation)(lambda _: result_type)
    lower_builtin(operation, _LANES, _LANES)(emit)


load, store, spread, if_below = map(intrinsic, (_load, _store, _spread, _if_below))
_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")

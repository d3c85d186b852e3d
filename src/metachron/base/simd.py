"""Short vectors of floats for numba: 16 lanes, or as many as `zeros` is given.

Numba's auto-vectoriser gives up on the integrator's loops, so they are written on explicit vectors. LLVM splits a
vector into whatever the processor has (one AVX-512 register, two of AVX2, four of NEON), so no instruction set is
assumed. Arrays are read as rows of as many values as the vector has lanes; indices are not checked.
"""

import math
import operator
from typing import Any

import numba.extending
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from metachron.base.arrays import Array

LANES = 16
intrinsic: Any = numba.extending.intrinsic  # its declared type keeps the typing context, which callers never pass


def aligned_zeros(*shape: int, dtype: Any = np.float32) -> Array:
    """An array that starts on a cache line."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, dtype=np.uint8)
    return raw[-raw.ctypes.data % 64 :][:size].view(dtype).reshape(shape)


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int = LANES) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(name=f"Vector({dtype}, {lanes})")


def _llvm(dtype: Any, lanes: int = LANES) -> Any:
    return ir.VectorType(ir.FloatType() if dtype == types.float32 else ir.DoubleType(), lanes)


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, _llvm(vector.dtype, vector.lanes))


def _address(context: Any, builder: Any, signature: Any, args: Any, lanes: int = LANES) -> Any:
    array, index = signature.args[:2]
    data = context.make_array(array)(context, builder, args[0]).data
    first = builder.mul(context.cast(builder, args[1], index, types.intp), context.get_constant(types.intp, lanes))
    return builder.bitcast(builder.gep(data, [first], inbounds=True), _llvm(array.dtype, lanes).as_pointer())


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4)

    return Vector(array.dtype)(array, row), emit


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args, value.lanes), align=4)

    return types.void(array, row, Vector(array.dtype, value.lanes)), emit


@intrinsic(prefer_literal=True)
def zeros(_: Any, lanes: Any) -> Any:
    """A float32 vector. `lanes` must be a constant, and other than a power of two it is slow."""
    vector = Vector(types.float32, lanes.literal_value)
    return vector(lanes), lambda *_: _llvm(vector.dtype, vector.lanes)(None)


@intrinsic
def load_like(_: Any, array: Any, row: Any, like: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, like.lanes), align=4)

    return Vector(array.dtype, like.lanes)(array, row, like), emit


def _repeated(builder: Any, number: Any, target: Any) -> Any:
    first = builder.insert_element(target(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), target.count)(None))


@intrinsic
def times(_: Any, number: Any, vector: Any) -> Any:
    """A number times a vector."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        factor = _repeated(builder, context.cast(builder, args[0], number, vector.dtype), args[1].type)
        return builder.fmul(factor, args[1], flags=["contract"])

    return vector(number, vector), emit


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of the lanes of a float32 vector."""

    def emit(_: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.FloatType(), [ir.FloatType(), args[0].type])
        reduce = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.fadd.v{vector.lanes}f32")
        return builder.call(reduce, [ir.FloatType()(-0.0), args[0]], fastmath=["reassoc"])

    return types.float32(vector), emit


def _conversion(dtype: Any) -> Any:
    """An intrinsic that makes a vector of `dtype` from a number or from a vector of the other precision."""
    target = _llvm(dtype)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if isinstance(signature.args[0], Vector):
            return (builder.fptrunc if dtype == types.float32 else builder.fpext)(args[0], target)
        return _repeated(builder, context.cast(builder, args[0], signature.args[0], dtype), target)

    return intrinsic(lambda _, value: (Vector(dtype)(value), emit))


def _function(name: str) -> Any:
    def emit(_: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, bits = args[0].type, signature.return_type.dtype.bitwidth
        declared = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(kind, [kind]), f"llvm.{name}.v{LANES}f{bits}"
        )
        return builder.call(declared, args)

    return intrinsic(lambda _, value: (value(value), emit))


@intrinsic
def inverse_root(_: Any, value: Any) -> Any:
    """1/√x, which LLVM may take from the processor's estimate and one Newton step."""

    def emit(_: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, flags = args[0].type, ["fast"]
        root = cgutils.get_or_insert_function(builder.module, ir.FunctionType(kind, [kind]), f"llvm.sqrt.v{LANES}f32")
        return builder.fdiv(kind([1.0] * LANES), builder.call(root, args, fastmath=flags), flags=flags)

    return value(value), emit


@intrinsic
def if_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """Lane by lane, `then` where a < b."""

    def emit(_: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", args[0], args[1]), args[2], args[3])

    return then(a, b, then, otherwise), emit


@intrinsic
def lanes_below(_: Any, vector: Any, limit: Any) -> Any:
    """An integer whose bit n is set if lane n of the vector is below that of the limit."""

    def emit(_: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<", *args), ir.IntType(LANES))
        return builder.zext(bits, ir.IntType(64))

    return types.int64(vector, limit), emit


def _bit_count(count: Any) -> Any:
    return intrinsic(lambda _, bits: (types.int64(types.int64), lambda _, builder, __, args: count(builder, args[0])))


lowest_bit = _bit_count(lambda builder, bits: builder.cttz(bits, ir.IntType(1)(1)))
bits_set = _bit_count(lambda builder, bits: builder.ctpop(bits))

_BITS = ir.VectorType(ir.IntType(32), LANES)


@intrinsic
def pack(_: Any, first: Any, second: Any) -> Any:
    """Two float32 vectors in the room of one, each rounded to its leading 16 bits (bfloat16)."""

    def emit(_: Any, builder: Any, signature: Any, args: Any) -> Any:
        high, low = (builder.add(builder.bitcast(value, _BITS), _BITS([0x8000] * LANES)) for value in args)
        both = builder.or_(builder.and_(high, _BITS([-0x10000] * LANES)), builder.lshr(low, _BITS([16] * LANES)))
        return builder.bitcast(both, args[0].type)

    return first(first, second), emit


@intrinsic
def unpack(_: Any, packed: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(args[0], _BITS)
        halves = builder.and_(bits, _BITS([-0x10000] * LANES)), builder.shl(bits, _BITS([16] * LANES))
        return context.make_tuple(
            builder, signature.return_type, [builder.bitcast(half, args[0].type) for half in halves]
        )

    return types.UniTuple(packed, 2)(packed), emit


def _define(symbol: Any, instruction: str) -> None:
    def emit(_: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args, flags=["contract"])  # lets a * b + c become one instruction

    apply: Any = intrinsic(lambda _, a, b: (a(a, b), emit))
    options: Any = {"forceinline": True, "no_cfunc_wrapper": True}
    overload(symbol, jit_options=options)(
        lambda a, b: (lambda a, b: apply(a, b)) if isinstance(a, Vector) and a == b else None
    )


single, double = _conversion(types.float32), _conversion(types.float64)
nearest, root = _function("rint"), _function("sqrt")
_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")

"""A vector of 16 floats for numba.

Numba's auto-vectoriser gives up on the integrator's loops, so they are written on explicit vectors. LLVM splits a
vector into whatever the processor has (one AVX-512 register, two of AVX2, four of NEON), so no instruction set is
assumed. Arrays are read as rows of 16 values; indices are not checked.
"""

import operator
from typing import Any

import numba.extending
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, overload, register_model

LANES = 16
intrinsic: Any = numba.extending.intrinsic  # its declared type keeps the typing context, which callers never pass


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Vector({dtype})")


def _llvm(dtype: Any) -> Any:
    return ir.VectorType(ir.FloatType() if dtype == types.float32 else ir.DoubleType(), LANES)


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, _llvm(vector.dtype))


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array, index = signature.args[:2]
    data = context.make_array(array)(context, builder, args[0]).data
    rows = builder.bitcast(data, _llvm(array.dtype).as_pointer())
    return builder.gep(rows, [context.cast(builder, args[1], index, types.intp)], inbounds=True)


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4)

    return Vector(array.dtype)(array, row), emit


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=4)

    return types.void(array, row, Vector(array.dtype)), emit


def _conversion(dtype: Any) -> Any:
    """An intrinsic that makes a vector of `dtype` from a number or from a vector of the other precision."""
    target = _llvm(dtype)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if isinstance(signature.args[0], Vector):
            return (builder.fptrunc if dtype == types.float32 else builder.fpext)(args[0], target)
        number = context.cast(builder, args[0], signature.args[0], dtype)
        first = builder.insert_element(target(ir.Undefined), number, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    return intrinsic(lambda _, value: (Vector(dtype)(value), emit))


def _function(name: str) -> Any:
    def emit(_: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, bits = args[0].type, signature.return_type.dtype.bitwidth
        declared = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(kind, [kind]), f"llvm.{name}.v{LANES}f{bits}"
        )
        return builder.call(declared, args)

    return intrinsic(lambda _, value: (value(value), emit))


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

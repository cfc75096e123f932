"""The machine instructions for `primitives`, which LLVM does not pick without fastmath."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from . import primitives


class Lanes(types.Type):  # type: ignore[misc]
    """Eight floats in one vector register."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, 8))


register_model(Lanes)(_LanesModel)


def _lowers(primitive: Callable[..., Any], result_type: Callable[..., Any]) -> Callable[..., Any]:
    """Register `emit` for a primitive; `result_type` maps its argument types to its own."""
    type_callable(primitive)(lambda context: result_type)
    register: Callable[..., Any] = lower_builtin(primitive, types.VarArg(types.Any))
    return register


@_lowers(primitives.has_range_limit, lambda v: types.boolean)
def _has_range_limit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return context.get_constant(types.boolean, True)


@_lowers(primitives.magnitude, lambda a: types.int64 if a == types.float64 else types.int32)
def _magnitude(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    integer = context.get_value_type(signature.return_type)
    all_but_sign = integer(2 ** (integer.width - 1) - 1)
    return builder.and_(builder.bitcast(args[0], integer), all_but_sign)


@_lowers(primitives.from_magnitude, lambda key, like: like)
def _from_magnitude(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.bitcast(args[0], args[1].type)


@_lowers(primitives.unsigned, lambda i: types.uintp)
def _unsigned(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return context.cast(builder, args[0], signature.args[0], types.uintp)


@_lowers(primitives.split_exponent, lambda a: types.Tuple((types.float64, types.int64)))
def _split_exponent(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    integer = ir.IntType(64)
    bits = builder.bitcast(args[0], integer)
    exponent = builder.sub(builder.lshr(bits, integer(52)), integer(1022))
    mantissa = builder.or_(builder.and_(bits, integer(2**52 - 1)), integer(1022 << 52))
    parts = builder.bitcast(mantissa, args[0].type), exponent
    return context.make_tuple(builder, signature.return_type, parts)


@_lowers(primitives.fma, lambda a, b, c: a)
def _fma(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.fma(*args)


@_lowers(primitives.eight_lanes, lambda value: Lanes(value))
def _eight_lanes(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    lanes = context.get_value_type(signature.return_type)(ir.Undefined)
    for k in range(8):
        lanes = builder.insert_element(lanes, args[0], ir.IntType(32)(k))
    return lanes


@_lowers(primitives.add_products, lambda lanes, a, b, start: lanes)
def _add_products(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    lanes, start = args[0], args[3]

    def load(position: int) -> Any:
        array_type = signature.args[position]
        if array_type.layout != "C":
            raise TypeError("add_products needs contiguous arrays")
        data = context.make_array(array_type)(context, builder, args[position]).data
        pointer = builder.bitcast(builder.gep(data, [start]), lanes.type.as_pointer())
        return builder.load(pointer, align=array_type.dtype.bitwidth // 8)

    return builder.fadd(lanes, builder.fmul(load(1), load(2)))


@_lowers(primitives.lane, lambda lanes, k: lanes.dtype)
def _lane(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_element(*args)

"""Vectors of 32 integers, or of 128 bytes, for use inside a ``@kernel``.

numba vectorises no loop that carries a value from one turn to the next, as alignment does. These
few operations are LLVM's own, which it turns into the vector instructions of whatever processor
it compiles for. All are on integers, so the results are the same on every one.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

LANES = 32
BYTE_LANES = 128
intrinsic: Any = extending.intrinsic  # Its own annotations take the typing context for an argument.
_Typed = tuple[Any, Callable[..., Any]]  # a signature, and what writes the instructions


class _Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.count = BYTE_LANES if dtype.bitwidth == 8 else LANES
        super().__init__(f"lanes({dtype})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        lane = ir.IntType(vector.dtype.bitwidth)
        super().__init__(manager, vector, ir.VectorType(lane, vector.count))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    data = context.make_array(array)(context, builder, values[0]).data
    vector = context.get_value_type(_Vector(array.dtype))
    return builder.bitcast(builder.gep(data, [values[1]]), vector.as_pointer())


def _shuffled(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    places = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(first, second, places)


@intrinsic
def load(typing: Any, array: Any, place: Any) -> _Typed:
    """Return the vector that begins at ``array[place]``. Bounds are not checked."""

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=1)

    return _Vector(array.dtype)(array, types.intp), write


@intrinsic
def store(typing: Any, array: Any, place: Any, vector: Any) -> _Typed:
    """Set the vector that begins at ``array[place]``. Bounds are not checked."""

    def write(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=1)

    return types.void(array, types.intp, _Vector(array.dtype)), write


@intrinsic
def filled(typing: Any, array: Any, value: Any) -> _Typed:
    """Return a vector of the array's type, with one value in all lanes."""

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        zeros = ir.Constant(context.get_value_type(signature.return_type), None)
        first = builder.insert_element(zeros, values[1], ir.IntType(32)(0))
        return _shuffled(builder, first, zeros, [0] * signature.return_type.count)

    return _Vector(array.dtype)(array, array.dtype), write


@intrinsic(prefer_literal=True)
def shifted(typing: Any, vector: Any, count: Any) -> _Typed:
    """Move each value up by a constant number of lanes, and fill the lowest ones with 0."""

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        order = [vector.count + lane - count.literal_value for lane in range(vector.count)]
        return _shuffled(builder, ir.Constant(values[0].type, None), values[0], order)

    return vector(vector, count), write


@intrinsic
def plus(typing: Any, first: Any, second: Any) -> _Typed:
    return first(first, first), lambda context, builder, signature, values: builder.add(*values)


def _llvm_call(name: str) -> Callable[..., Any]:
    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = values[0].type
        function = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(vector, [vector, vector]),
            f"llvm.{name}.v{vector.count}i{vector.element.width}",
        )
        return builder.call(function, values)

    return write


@intrinsic
def larger(typing: Any, first: Any, second: Any) -> _Typed:
    return first(first, first), _llvm_call("smax")


@intrinsic
def lessened(typing: Any, first: Any, second: Any) -> _Typed:
    """Subtract, but not below 0. Neither vector may have a negative value."""
    return first(first, first), _llvm_call("usub.sat")


@intrinsic
def plus_within_limits(typing: Any, first: Any, second: Any) -> _Typed:
    """Add, and stop at the least or the greatest value that a lane can hold."""
    return first(first, first), _llvm_call("sadd.sat")


@intrinsic
def largest(typing: Any, vector: Any) -> _Typed:
    """Return the largest value of all lanes."""

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = values[0].type
        name = f"llvm.vector.reduce.smax.v{kind.count}i{kind.element.width}"
        reduction = ir.FunctionType(kind.element, [kind])
        return builder.call(cgutils.get_or_insert_function(builder.module, reduction, name), values)

    return vector.dtype(vector), write

"""One quantity in all the runs that go side by side, as a value that compiled code computes with.

`get` reads it from a record's field, and `put` and `add` write it. In between it takes + − × / and
comparisons, with other lanes or with a plain number. A comparison gives 1 or 0 in each lane.

Each operation is one of LLVM's vector instructions, which it fits to the processor. A loop over
the lanes gives the same digits, but passes every value through memory and takes far longer.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .jit import compiled


class Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, count: int) -> None:
        self.count, self.vector = count, ir.VectorType(ir.DoubleType(), count)
        super().__init__(f"Lanes({count})")


register_model(Lanes)(lambda manager, lanes: models.PrimitiveModel(manager, lanes, lanes.vector))


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    """A plain number is repeated in every lane."""
    if isinstance(kind, Lanes):
        return value
    number, repeated = context.cast(builder, value, kind, types.float64), lanes.vector(None)
    for lane in range(lanes.count):
        repeated = builder.insert_element(repeated, number, ir.IntType(32)(lane))
    return repeated


def _address(context: Any, builder: Any, field: Any, kind: Any) -> Any:
    first = context.make_array(kind)(context, builder, field).data
    return builder.bitcast(first, Lanes(kind.nitems).vector.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def get(_typing: Any, field: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, values[0], field), align=8)

    return Lanes(field.nitems)(field), emit


@intrinsic  # type: ignore[untyped-decorator]
def put(_typing: Any, field: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        lanes = _as_lanes(context, builder, values[1], value, Lanes(field.nitems))
        builder.store(lanes, _address(context, builder, values[0], field), align=8)

    return types.none(field, value), emit


@intrinsic  # type: ignore[untyped-decorator]
def zeros_like(_typing: Any, field: Any) -> Any:
    lanes = Lanes(field.nitems)
    return lanes(field), lambda *_: lanes.vector(None)


@compiled
def add(field: Any, value: Any) -> None:
    put(field, get(field) + value)


@intrinsic  # type: ignore[untyped-decorator]
def where(_typing: Any, holds: Any, then: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        flags, *choices = (_as_lanes(context, builder, *pair, holds) for pair in pairs)
        return builder.select(builder.fcmp_ordered("!=", flags, holds.vector(None)), *choices)

    return holds(holds, then, otherwise), emit


@compiled
def lesser(first: Any, second: Any) -> Any:
    return where(first < second, first, second)


@compiled
def greater(first: Any, second: Any) -> Any:
    return where(first > second, first, second)


@intrinsic  # type: ignore[untyped-decorator]
def ceiling(_typing: Any, lanes: Any) -> Any:
    return lanes(lanes), _llvm_function("ceil", lanes)


@intrinsic  # type: ignore[untyped-decorator]
def magnitude(_typing: Any, lanes: Any) -> Any:
    return lanes(lanes), _llvm_function("fabs", lanes)


@intrinsic  # type: ignore[untyped-decorator]
def highest(_typing: Any, lanes: Any) -> Any:
    """Over the lanes, as a plain number."""
    return types.float64(lanes), _llvm_function("vector.reduce.fmax", lanes)


def _llvm_function(name: str, lanes: Lanes) -> Callable[..., Any]:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(context.get_value_type(signature.return_type), [lanes.vector])
        function = builder.module.declare_intrinsic(f"llvm.{name}.v{lanes.count}f64", fnty=kind)
        return builder.call(function, values)

    return emit


def _define(function: Callable[..., Any], instruction: Callable[..., Any]) -> None:
    def result_type(first: Any, second: Any) -> Lanes | None:
        return next((kind for kind in (first, second) if isinstance(kind, Lanes)), None)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs, lanes = zip(values, signature.args, strict=True), signature.return_type
        return instruction(builder, *(_as_lanes(context, builder, *pair, lanes) for pair in pairs))

    type_callable(function)(lambda _context: result_type)
    for kinds in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
        lower_builtin(function, *kinds)(emit)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.uitofp(builder.fcmp_ordered(sign, a, b), a.type)


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.iadd, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.truediv, ir.IRBuilder.fdiv)
_define(operator.lt, _comparison("<"))
_define(operator.gt, _comparison(">"))
_define(operator.ge, _comparison(">="))

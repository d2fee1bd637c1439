"""A SIMD vector type for numba, with one lane for each row in a strip of pixels.

SIMD (single instruction, multiple data) lets one instruction work on all the lanes of a vector. This module
builds the type from LLVM's vector instructions. The kernels can be read without it, given three rules:

- Arithmetic and bit operators work lane by lane.
- A plain number stands for itself in every lane.
- A comparison gives a mask: -1 (all bits set) in the lanes where it holds, and 0 in the others.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16  # rows in a strip
Vector = Any

_I32 = ir.IntType(32)


class _VectorType(types.Type):
    def __init__(self, number: Any) -> None:
        self.number = number
        super().__init__(f"vector({number})")


_INTS, _FLOATS = _VectorType(types.int32), _VectorType(types.float64)


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.number).get_value_type(), LANES))


def _as_vector(context: Any, builder: Any, value: Any, given: Any, kind: _VectorType) -> Any:
    """The value as a vector of that kind. A plain number is repeated in every lane."""
    if isinstance(given, _VectorType):
        return value
    blank = ir.Constant(context.get_value_type(kind), None)
    first = builder.insert_element(blank, context.cast(builder, value, given, kind.number), _I32(0))
    return builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(_I32, LANES), None))


def _llvm(builder: Any, name: str, value: Any, result: Any = None) -> Any:
    """Call one of LLVM's own functions on a vector."""
    element = "f64" if value.type.element == ir.DoubleType() else str(value.type.element)
    kind = ir.FunctionType(result or value.type, [value.type])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{value.type.count}{element}"),
        [value],
    )


def _is_below(builder: Any, a: Any, b: Any) -> Any:
    return (builder.icmp_signed if a.type.element == _I32 else builder.fcmp_ordered)("<", a, b)


def minimum(a: Vector, b: Vector) -> Vector:
    raise NotImplementedError("only in kernels")


def maximum(a: Vector, b: Vector) -> Vector:
    raise NotImplementedError("only in kernels")


def in_range(a: Vector, stop: Vector) -> Vector:
    """The mask of 0 <= a < stop, in one comparison."""
    raise NotImplementedError("only in kernels")


def _define(functions: list[Any], on_ints: Any, on_floats: Any = None) -> None:
    """Implement binary operators by the name of an LLVM instruction, or by a function that emits some."""

    def kind_of(a: Any, b: Any) -> Any:
        return next((kind for kind in (a, b) if isinstance(kind, _VectorType)), None)

    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = signature.return_type
        a, b = (
            _as_vector(context, builder, *pair, kind) for pair in zip(values, signature.args, strict=True)
        )
        emit = on_ints if kind == _INTS else on_floats
        return getattr(builder, emit)(a, b) if isinstance(emit, str) else emit(builder, a, b)

    for function in functions:
        type_callable(function)(lambda _context: kind_of)
        for pair in ((_VectorType, _VectorType), (_VectorType, types.Number), (types.Number, _VectorType)):
            lower_builtin(function, *pair)(write)


_define([operator.add, operator.iadd], "add", "fadd")
_define([operator.sub], "sub", "fsub")
_define([operator.mul], "mul", "fmul")
_define([operator.and_, operator.iand], "and_")
_define([operator.or_, operator.ior], "or_")
_define([operator.xor], "xor")
_define([operator.lshift], "shl")
_define([operator.rshift], "ashr")
_define([operator.eq], lambda builder, a, b: builder.sext(builder.icmp_signed("==", a, b), a.type))
_define([operator.lt], lambda builder, a, b: builder.sext(_is_below(builder, a, b), a.type))
_define([in_range], lambda builder, a, stop: builder.sext(builder.icmp_unsigned("<", a, stop), a.type))
_define([minimum], *[lambda builder, a, b: builder.select(_is_below(builder, a, b), a, b)] * 2)
_define([maximum], *[lambda builder, a, b: builder.select(_is_below(builder, b, a), a, b)] * 2)
type_callable(operator.invert)(lambda _context: lambda a: a if a == _INTS else None)
lower_builtin(operator.invert, _VectorType)(
    lambda _context, builder, _signature, values: builder.not_(*values)
)


def _function(result: Any, write: Callable[[Any, Any], Any]) -> Callable[[Any], Any]:
    """A function of one value, from its result's type and a function that emits its instructions."""

    def typed(_context: Any, value: Any) -> Any:
        return result(value), lambda _context, builder, _signature, values: write(builder, values[0])

    return intrinsic(typed)


def _reduction(name: str) -> Callable[[Vector], int]:
    return _function(types.int32, lambda builder, a: _llvm(builder, f"vector.reduce.{name}", a, _I32))


def _popcount(builder: Any, bits: Any) -> Any:
    pairs = builder.bitcast(bits, ir.VectorType(ir.IntType(64), LANES // 2))  # cheaper to count
    return builder.bitcast(_llvm(builder, "ctpop", pairs), bits.type)


reduce_add, reduce_min, reduce_max = _reduction("add"), _reduction("smin"), _reduction("smax")
popcount = _function(_INTS, _popcount)  # its lanes add up to the number of bits that are set
square_root = _function(_FLOATS, lambda builder, a: _llvm(builder, "sqrt", a))
as_floats = _function(_FLOATS, lambda builder, a: builder.sitofp(a, ir.VectorType(ir.DoubleType(), LANES)))
truncated = _function(_INTS, lambda builder, a: builder.fptosi(a, ir.VectorType(_I32, LANES)))


def _broadcast(_context: Any, value: Any) -> Any:
    return _INTS(value), lambda context, builder, _, values: _as_vector(
        context, builder, values[0], value, _INTS
    )


def _lane_indices(_context: Any) -> Any:
    return _INTS(), lambda *_: ir.VectorType(_I32, LANES)(list(range(LANES)))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    rows = builder.bitcast(data, ir.VectorType(_I32, LANES).as_pointer())
    return builder.gep(rows, [values[1]])


def _load(_context: Any, table: Any, row: Any) -> Any:
    return _INTS(table, types.intp), lambda *call: call[1].load(_address(*call), align=4)


def _store(_context: Any, table: Any, row: Any, value: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lanes = _as_vector(context, builder, values[2], signature.args[2], _INTS)
        builder.store(lanes, _address(context, builder, signature, values), align=4)

    return types.none(table, types.intp, value), write


broadcast: Callable[[int], Vector] = intrinsic(_broadcast)
lane_indices: Callable[[], Vector] = intrinsic(_lane_indices)  # 0, 1, 2 and so on
# A table is a C-ordered array of int32 with LANES columns.
load: Callable[[Any, int], Vector] = intrinsic(_load)
store: Callable[[Any, int, Vector], None] = intrinsic(_store)

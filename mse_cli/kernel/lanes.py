"""A number type for compiled code that holds one value for each of several replicates, in vector registers.

Kernels then read as plain arithmetic: `z = m + f * selectivity` works on a whole tile of replicates. Every lane
meets the same instructions, so a replicate's result does not depend on its place or on its neighbours.
This module is all that knows of LLVM.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16

# These exist only in compiled code.
Lanes = Any  # LANES numbers. A plain number in an operation with them stands for LANES equal ones.
LaneMask = Any  # the result of a comparison, for `where`
Rows = Any  # a list of Lanes, from `rows_in`

_NUMBERS, _TRUTHS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(1), LANES)


class _VectorType(types.Type):
    def __init__(self, name: str) -> None:
        super().__init__(name)


class _RowsType(types.Type):
    def __init__(self) -> None:
        super().__init__("rows of lanes")


_lanes, _mask, _rows, _table = _VectorType("lanes"), _VectorType("lane mask"), _RowsType(), types.float64[:, ::1]


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _NUMBERS if kind == _lanes else _TRUTHS)


@register_model(_RowsType)
class _RowsModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("array", _table)])


def _as_lanes(builder: Any, value: Any) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    first = builder.insert_element(_NUMBERS(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def _operator(name: Any, result: Any, build: Callable[..., Any], *signatures: tuple[Any, Any]) -> None:
    type_callable(name)(lambda _: lambda left, right: result if (left, right) in signatures else None)
    for signature in signatures:
        lower_builtin(name, *signature)(lambda _, b, __, values: build(b, *(_as_lanes(b, v) for v in values)))


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, left, right: getattr(builder, instruction)(left, right, flags=["contract"])


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(sign, left, right)


_MIXED = (_lanes, _lanes), (_lanes, types.float64), (types.float64, _lanes)
for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _form in (_name, f"i{_name}"):
        _operator(getattr(operator, _form), _lanes, _arithmetic(_instruction), *_MIXED)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _operator(getattr(operator, _name), _mask, _comparison(_sign), *_MIXED)
_operator(operator.and_, _mask, ir.IRBuilder.and_, (_mask, _mask))
_operator(operator.or_, _mask, ir.IRBuilder.or_, (_mask, _mask))


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """The same number in every lane."""
    return _lanes(value), lambda _, builder, __, values: _as_lanes(builder, values[0])


@intrinsic
def where(_: Any, mask: Any, yes: Any, no: Any) -> Any:
    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.select(*(_as_lanes(builder, value) for value in values))

    return _lanes(mask, yes, no), build


@intrinsic
def plus(_: Any, first: Any, second: Any) -> Any:
    """A sum that is never fused with a multiplication, so that it rounds alike on every path through a branch."""

    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        kind = ir.FunctionType(_NUMBERS, [_NUMBERS])
        fence = cgutils.get_or_insert_function(builder.module, kind, f"llvm.arithmetic.fence.v{LANES}f64")
        return builder.fadd(builder.call(fence, values[:1]), values[1])

    return _lanes(first, second), build


@intrinsic
def count(_: Any, mask: Any) -> Any:
    """The number of lanes in which a comparison holds."""

    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.zext(builder.ctpop(builder.bitcast(values[0], ir.IntType(LANES))), ir.IntType(64))

    return types.int64(mask), build


@intrinsic
def power_of_two(_: Any, shifted: Any) -> Any:
    """2^k, where `shifted` is 1.5 × 2^52 + k: the integer's bits are moved into the exponent."""

    def build(_: Any, builder: Any, __: Any, values: Any) -> Any:
        whole = ir.VectorType(ir.IntType(64), LANES)
        exponent = builder.add(builder.bitcast(values[0], whole), whole([1023] * LANES))
        return builder.bitcast(builder.shl(exponent, whole([52] * LANES)), _NUMBERS)

    return _lanes(shifted), build


@intrinsic
def lane(_: Any, values: Any, position: Any) -> Any:
    return types.float64(values, position), lambda _, builder, __, given: builder.extract_element(*given)


@intrinsic
def with_lane(_: Any, values: Any, value: Any, position: Any) -> Any:
    return _lanes(values, value, position), lambda _, builder, __, given: builder.insert_element(*given)


def _address(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), _NUMBERS.as_pointer())


@intrinsic
def read(_: Any, array: Any, offset: Any) -> Any:
    """LANES numbers of a C-ordered array, from this flat position on. Nothing checks the bounds."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return (_lanes(array, types.intp), build) if array.layout == "C" else None


@intrinsic
def write(_: Any, array: Any, offset: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, given: Any) -> Any:
        builder.store(given[2], _address(context, builder, array, *given[:2]), align=8)

    return (types.void(array, types.intp, values), build) if array.layout == "C" else None


@intrinsic
def rows_in(_: Any, array: Any) -> Any:
    """An array of the shape (rows, LANES) as a list of Lanes, for scratch values at age or by fleet."""

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        context.nrt.incref(builder, _table, values[0])
        rows = cgutils.create_struct_proxy(_rows)(context, builder)
        rows.array = values[0]
        return rows._getvalue()

    return _rows(_table), build


def _row_address(context: Any, builder: Any, rows: Any, row: Any) -> Any:
    return _address(context, builder, _table, builder.extract_value(rows, 0), builder.mul(row, row.type(LANES)))


type_callable(operator.getitem)(lambda _: lambda rows, row: _lanes if rows == _rows else None)
type_callable(operator.setitem)(lambda _: lambda rows, row, values: types.void if rows == _rows else None)
type_callable(len)(lambda _: lambda rows: types.intp if rows == _rows else None)


@lower_builtin(operator.getitem, _RowsType, types.Integer)
def _get_row(context: Any, builder: Any, _: Any, values: Any) -> Any:
    return builder.load(_row_address(context, builder, *values), align=8)


@lower_builtin(operator.setitem, _RowsType, types.Integer, _VectorType)
def _set_row(context: Any, builder: Any, _: Any, values: Any) -> Any:
    builder.store(values[2], _row_address(context, builder, *values[:2]), align=8)
    return context.get_dummy_value()


@lower_builtin(len, _RowsType)
def _count_rows(context: Any, builder: Any, _: Any, values: Any) -> Any:
    return builder.extract_value(
        context.make_array(_table)(context, builder, builder.extract_value(values[0], 0)).shape, 0
    )

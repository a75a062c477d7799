"""Teaches Numba the vector type behind `dispatch.lanes`. LLVM makes the instructions for the processor at hand."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable

from solardesal.dispatch import lanes
from solardesal.dispatch.lanes import WIDTH

_NUMBERS, _BITS, _PLACES = (ir.VectorType(kind, WIDTH) for kind in (ir.DoubleType(), ir.IntType(1), ir.IntType(32)))
_SUMS = {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}
_TESTS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}


class _Lanes(types.Type):
    def can_convert_from(self, context: Any, other: types.Type) -> Any:
        """A plain number may stand wherever lanes do."""
        from numba.core.typeconv import Conversion

        return Conversion.safe if isinstance(other, types.Number) else None


class _Flags(types.Type):
    pass


class _Row(types.Record):
    """A row of a structured array, in which each field that has a value for each lane is read as one vector."""

    def __init__(self, plain: types.Record) -> None:
        self.plain = plain
        kinds = {name: _LANES if isinstance(kind, types.NestedArray) else kind for name, kind in plain.members}
        fields: Any = [(name, {"type": kind, "offset": plain.offset(name)}) for name, kind in kinds.items()]
        super().__init__(fields, plain.size, aligned=False)

    @property
    def dtype(self) -> Any:
        return self.plain.dtype


_LANES, _FLAGS = _Lanes("lanes"), _Flags("flags")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _NUMBERS))
register_model(_Flags)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BITS))
register_model(_Row)(models.RecordModel)


def _in_every_lane(builder: Any, number: Any) -> Any:
    first = builder.insert_element(_NUMBERS(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, _PLACES(None))


@lower_cast(types.Number, _Lanes)
def _widen(context: Any, builder: Any, kind: Any, wanted: Any, number: Any) -> Any:
    return _in_every_lane(builder, context.cast(builder, number, kind, types.float64))


def _define(function: Any, result: Any, kinds: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Make `function` compile to `emit(builder, *arguments)`. Python's own functions change only for our types."""

    def typed(*given: Any) -> Any:
        is_ours = function.__module__ == lanes.__name__ or _LANES in given or _FLAGS in given
        return result(*kinds) if is_ours and len(given) == len(kinds) else None

    typers: Any = [
        lambda a: typed(a),
        lambda a, b: typed(a, b),
        lambda a, b, c: typed(a, b, c),
    ]  # Numba reads their arity
    type_callable(function)(lambda context: typers[len(kinds) - 1])
    lower_builtin(function, *kinds)(lambda context, builder, signature, arguments: emit(builder, *arguments))


def _chosen(sign: str) -> Callable[..., Any]:
    return lambda builder, one, other: builder.select(builder.fcmp_ordered(sign, one, other), one, other)


def _all(builder: Any, flags: Any) -> Any:
    mask = ir.IntType(WIDTH)
    return builder.icmp_unsigned("==", builder.bitcast(flags, mask), mask(-1))


_PAIR = _LANES, _LANES
for _name, _code in _SUMS.items():
    for _operation in getattr(operator, _name), getattr(operator, f"i{_name}"):
        _define(_operation, _LANES, _PAIR, getattr(ir.IRBuilder, _code))
for _name, _code in _TESTS.items():
    _define(getattr(operator, _name), _FLAGS, _PAIR, lambda builder, *pair, c=_code: builder.fcmp_ordered(c, *pair))
_define(operator.neg, _LANES, (_LANES,), ir.IRBuilder.fneg)
_define(operator.and_, _FLAGS, (_FLAGS, _FLAGS), ir.IRBuilder.and_)
_define(operator.or_, _FLAGS, (_FLAGS, _FLAGS), ir.IRBuilder.or_)
_define(min, _LANES, _PAIR, _chosen("<"))
_define(max, _LANES, _PAIR, _chosen(">"))
_define(lanes.where, _LANES, (_FLAGS, *_PAIR), ir.IRBuilder.select)
_define(lanes.in_all, types.boolean, (_FLAGS,), _all)
_define(lanes.spread, _LANES, (_LANES,), lambda builder, numbers: numbers)
_define(lanes.first, types.float64, (_LANES,), lambda builder, x: builder.extract_element(x, ir.IntType(32)(0)))

# The functions that take arrays. None checks its indices.
type_callable(lanes.rows)(lambda context: lambda table: table.copy(dtype=_Row(table.dtype)))
type_callable(lanes.in_hour)(lambda context: lambda profiles, row, hour: _LANES(profiles, _LANES, types.intp))
type_callable(lanes.read)(lambda context: lambda array, row, column: _LANES(array, types.intp, types.intp))
type_callable(lanes.write)(lambda context: lambda array, row, column, x: types.none(array, *[types.intp] * 2, _LANES))


def _address(context: Any, builder: Any, kind: Any, array: Any, *index: Any) -> Any:
    return cgutils.get_item_pointer(context, builder, kind, context.make_array(kind)(context, builder, array), index)


@lower_builtin(lanes.rows, types.Array)
def _rows(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return arguments[0]


@lower_builtin(lanes.in_hour, types.Array, _Lanes, types.intp)
def _in_hour(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    profiles, rows, hour = arguments

    def of_lane(lane: Any) -> Any:
        row = builder.fptosi(builder.extract_element(rows, lane), cgutils.intp_t)
        return builder.load(_address(context, builder, signature.args[0], profiles, row, hour))

    places = [ir.IntType(32)(lane) for lane in range(WIDTH)]
    found = cgutils.alloca_once_value(builder, _in_every_lane(builder, of_lane(places[0])))
    is_shared = builder.fcmp_ordered("==", rows, _in_every_lane(builder, builder.extract_element(rows, places[0])))
    with builder.if_then(builder.not_(_all(builder, is_shared))):
        numbers = builder.load(found)
        for lane in places[1:]:
            numbers = builder.insert_element(numbers, of_lane(lane), lane)
        builder.store(numbers, found)
    return builder.load(found)


def _vector_at(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = _address(context, builder, signature.args[0], *arguments[:3], cgutils.intp_t(0))
    return builder.bitcast(address, _NUMBERS.as_pointer())


@lower_builtin(lanes.read, types.Array, types.intp, types.intp)
def _read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_vector_at(context, builder, signature, arguments), align=8)


@lower_builtin(lanes.write, types.Array, types.intp, types.intp, _Lanes)
def _write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.store(arguments[3], _vector_at(context, builder, signature, arguments), align=8)
    return context.get_dummy_value()

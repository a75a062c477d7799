"""Numbers that a compiled loop works on several at a time, one in each lane of the processor's vector registers.

Each hour of a year waits on the hour before, so one year leaves most of a core idle. Several years side by side take
little longer than one. Numba does not find that arrangement by itself, so this module gives it the type. LLVM makes the
instructions for whatever processor is there, and each lane gets the very result that plain floats would.

`Lanes` take + - * / and comparisons, among themselves or with a plain number. A comparison gives `Flags`, which take
& and |. There is no branching on one lane: work out both sides, and `pick`. These run only inside compiled functions.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
Lanes: TypeAlias = Any
Flags: TypeAlias = Any

_NUMBERS, _BITS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(1), WIDTH)
_SUMS = {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}
_TESTS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}


class _LanesType(types.Type):
    pass


class _FlagsType(types.Type):
    pass


_LANES, _FLAGS = _LanesType("lanes"), _FlagsType("flags")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _NUMBERS))
register_model(_FlagsType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BITS))


def _instruction(define: Callable[..., Any]) -> Callable[..., Any]:
    """Numba calls `define` with its own typing context first, and then the types of a call's arguments."""
    return intrinsic(define)


def _lowered(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Code for a call whose plain numbers are first copied to every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def widened(argument: Any, kind: Any) -> Any:
            if not isinstance(kind, types.Number):
                return argument
            number = context.cast(builder, argument, kind, types.float64)
            first = builder.insert_element(_NUMBERS(None), number, ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))

        return emit(builder, *map(widened, arguments, signature.args))

    return generate


def _define(operation: Any, operand: Any, result: Any, emit: Callable[..., Any]) -> None:
    def kind_of(left: Any, right: Any) -> Any:
        fits = all(kind == operand or isinstance(kind, types.Number) for kind in (left, right))
        return result if fits and operand in (left, right) else None

    type_callable(operation)(lambda context: kind_of)
    own = type(operand)
    for pair in (own, own), (own, types.Number), (types.Number, own):
        lower_builtin(operation, *pair)(_lowered(emit))


for _name, _code in _SUMS.items():
    for _operation in getattr(operator, _name), getattr(operator, f"i{_name}"):
        _define(_operation, _LANES, _LANES, lambda builder, *pair, code=_code: getattr(builder, code)(*pair))
for _name, _code in _TESTS.items():
    _define(getattr(operator, _name), _LANES, _FLAGS, lambda build, *pair, code=_code: build.fcmp_ordered(code, *pair))
_define(operator.and_, _FLAGS, _FLAGS, ir.IRBuilder.and_)
_define(operator.or_, _FLAGS, _FLAGS, ir.IRBuilder.or_)


@_instruction
def spread(typing: Any, number: Any) -> Any:
    """One number in every lane."""
    return _LANES(number), _lowered(lambda builder, lanes: lanes)


@_instruction
def pick(typing: Any, flags: Any, if_so: Any, if_not: Any) -> Any:
    return _LANES(flags, if_so, if_not), _lowered(ir.IRBuilder.select)


@_instruction
def lesser(typing: Any, one: Any, other: Any) -> Any:
    return _LANES(one, other), _lowered(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))


@_instruction
def greater(typing: Any, one: Any, other: Any) -> Any:
    return _LANES(one, other), _lowered(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


def _count_is(sign: str, bits: int) -> Callable[..., Any]:
    mask = ir.IntType(WIDTH)
    return _lowered(lambda builder, flags: builder.icmp_unsigned(sign, builder.bitcast(flags, mask), mask(bits)))


@_instruction
def in_any(typing: Any, flags: Any) -> Any:
    return types.boolean(flags), _count_is("!=", 0)


@_instruction
def in_all(typing: Any, flags: Any) -> Any:
    return types.boolean(flags), _count_is("==", -1)


@_instruction
def first(typing: Any, lanes: Any) -> Any:
    """The number in the first lane."""
    return types.float64(lanes), _lowered(lambda builder, lanes: builder.extract_element(lanes, ir.IntType(32)(0)))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, kinds = signature.args[:2]
    array = context.make_array(kind)(context, builder, arguments[0])
    places = zip(cgutils.unpack_tuple(builder, arguments[1]), kinds, strict=True)
    index = [*(context.cast(builder, place, own, types.intp) for place, own in places), cgutils.intp_t(0)]
    return builder.bitcast(cgutils.get_item_pointer(context, builder, kind, array, index), _NUMBERS.as_pointer())


def _holds_lanes(array: Any, index: Any) -> bool:
    return array.dtype == types.float64 and array.layout == "C" and array.ndim == len(index) + 1


@_instruction
def read(typing: Any, array: Any, index: Any) -> Any:
    """`array[index]`, for an array whose last axis is the lanes. The index is a tuple, and is not checked."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return (_LANES(array, index), generate) if _holds_lanes(array, index) else None


@_instruction
def write(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """The opposite of `read`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return (types.none(array, index, _LANES), generate) if _holds_lanes(array, index) else None


@_instruction
def add(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """`array[index] += lanes`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        builder.store(builder.fadd(builder.load(address, align=8), arguments[2]), address, align=8)
        return context.get_dummy_value()

    return (types.none(array, index, _LANES), generate) if _holds_lanes(array, index) else None

"""Eight numbers at a time, for loops that the compiler cannot vectorise by itself. A *lane* is one of the eight slots.

These are portable LLVM vector operations, which become AVX2, SSE or NEON as the processor allows. All but
`multiply_add` give the same results everywhere. Vectors also have the operators +, −, * and /.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
_INT = ir.IntType(32)
_INTS = ir.VectorType(_INT, WIDTH)
_EXPONENT_BIAS, _MANTISSA_BITS = 127, 23  # of a float32


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), WIDTH))


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INT, WIDTH), order))


def _spread(builder: Any, value: Any) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, WIDTH), ir.Undefined)
    return _shuffle(builder, builder.insert_element(empty, value, _INT(0)), [0] * WIDTH)


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(builder.module.globals.get(name) or ir.Function(builder.module, kind, name), arguments)


def _pick(builder: Any, comparison: str, a: Any, b: Any) -> Any:
    compare = builder.icmp_signed if a.type == _INTS else builder.fcmp_ordered
    return builder.select(compare(comparison, a, b), a, b)


@intrinsic
def spread(_: Any, value: Any) -> Any:
    return Lanes(value)(value), lambda context, builder, signature, args: _spread(builder, args[0])


@intrinsic
def load(_: Any, array: Any, start: Any, stop: Any, fill: Any) -> Any:
    """array[start:stop], truncated or padded with `fill` to WIDTH lanes. Nothing from `stop` on is read."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        count = _spread(builder, builder.trunc(builder.sub(args[2], args[1]), _INT))
        mask = builder.icmp_signed("<", ir.Constant(count.type, list(range(WIDTH))), count)
        filler = _spread(builder, args[3])
        pointer = _address(context, builder, array, args, filler.type)
        name = f"llvm.masked.load.v{WIDTH}{'f' if array.dtype == types.float32 else 'i'}32.p0"
        return _call(builder, name, filler.type, pointer, _INT(4), mask, filler)

    return Lanes(array.dtype)(array, types.int64, types.int64, array.dtype), build


def _address(context: Any, builder: Any, array: Any, args: Any, element: Any, by_row: bool = False) -> Any:
    data = context.make_array(array)(context, builder, args[0]).data
    offset = builder.mul(args[1], args[1].type(WIDTH)) if by_row and array.ndim == 2 else args[1]
    return builder.bitcast(builder.gep(data, [offset]), element.as_pointer())


@intrinsic
def row(_: Any, array: Any, start: Any) -> Any:
    """array[start:start + WIDTH], which must be in bounds; or row `start` of a table with WIDTH columns."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = context.get_value_type(signature.return_type)
        return builder.load(_address(context, builder, array, args, vector, by_row=True), align=4)

    return Lanes(array.dtype)(array, types.int64), build


@intrinsic
def store(_: Any, array: Any, start: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, args, args[2].type, by_row=True), align=4)
        return context.get_dummy_value()

    return types.none(array, types.int64, values), build


@intrinsic
def store_pairs(_: Any, array: Any, start: Any, firsts: Any, seconds: Any) -> Any:
    """Store two vectors, interleaved."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        order = [lane + half for lane in range(WIDTH) for half in (0, WIDTH)]
        pairs = builder.shuffle_vector(args[2], args[3], ir.Constant(ir.VectorType(_INT, 2 * WIDTH), order))
        builder.store(pairs, _address(context, builder, array, args, pairs.type), align=4)
        return context.get_dummy_value()

    return types.none(array, types.int64, firsts, firsts), build


def _define_operator(symbol: Any, on_floats: str, on_integers: str) -> None:
    @type_callable(symbol)
    def _type(_: Any) -> Any:
        return lambda a, b: a if isinstance(a, Lanes) and a == b else None

    @lower_builtin(symbol, Lanes, Lanes)
    def _build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, on_floats if signature.return_type.dtype == types.float32 else on_integers)(*args)


_define_operator(operator.add, "fadd", "add")
_define_operator(operator.sub, "fsub", "sub")
_define_operator(operator.mul, "fmul", "mul")
_define_operator(operator.truediv, "fdiv", "sdiv")


@intrinsic
def multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a × b + c, in one instruction and with one rounding where the processor can."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, f"llvm.fmuladd.v{WIDTH}f32", args[0].type, *args)

    return a(a, a, a), build


@intrinsic
def floor(_: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, f"llvm.floor.v{WIDTH}f32", args[0].type, *args)

    return values(values), build


@intrinsic
def to_integers(_: Any, values: Any) -> Any:
    return Lanes(types.int32)(values), lambda context, builder, signature, args: builder.fptosi(args[0], _INTS)


@intrinsic
def power_of_two(_: Any, exponents: Any) -> Any:
    """2 ** exponent, for whole exponents from −126 to 127."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.shl(builder.add(args[0], _INTS(_EXPONENT_BIAS)), _INTS(_MANTISSA_BITS))
        return builder.bitcast(bits, context.get_value_type(signature.return_type))

    return Lanes(types.float32)(exponents), build


@intrinsic
def exponent_of(_: Any, values: Any) -> Any:
    """The binary logarithms of positive floats, rounded down."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sub(builder.lshr(builder.bitcast(args[0], _INTS), _INTS(_MANTISSA_BITS)), _INTS(_EXPONENT_BIAS))

    return Lanes(types.int32)(values), build


@intrinsic
def where_above(_: Any, keys: Any, limit: Any, yes: Any, no: Any) -> Any:
    """Lane by lane, `yes` if the key exceeds the limit, else `no`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        compare = builder.fcmp_ordered if keys.dtype == types.float32 else builder.icmp_signed
        return builder.select(compare(">", args[0], args[1]), args[2], args[3])

    return yes(keys, limit, yes, no), build


@intrinsic
def first_above(_: Any, values: Any, limit: Any) -> Any:
    """The index of the first lane that exceeds the limit, or WIDTH if none does."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", *args), ir.IntType(WIDTH))
        return builder.zext(builder.cttz(bits, ir.IntType(1)(0)), ir.IntType(64))

    return types.int64(values, limit), build


@intrinsic
def highest(_: Any, values: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = args[0]
        for distance in (4, 2, 1):
            vector = _pick(builder, ">", vector, _shuffle(builder, vector, [i ^ distance for i in range(WIDTH)]))
        return builder.extract_element(vector, _INT(0))

    return values.dtype(values), build


@intrinsic
def larger(_: Any, a: Any, b: Any) -> Any:
    """The larger of two floats, or of two vectors lane by lane. Unlike `max`, this is one instruction."""
    return a(a, a), lambda context, builder, signature, args: _pick(builder, ">", *args)


@intrinsic
def smaller(_: Any, a: Any, b: Any) -> Any:
    return a(a, a), lambda context, builder, signature, args: _pick(builder, "<", *args)


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Prefetch array[index] into the L2 cache, which allows more outstanding misses than L1."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _address(context, builder, array, args, ir.IntType(8))
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), pointer, _INT(0), _INT(2), _INT(1))
        return context.get_dummy_value()

    return types.none(array, types.int64), build

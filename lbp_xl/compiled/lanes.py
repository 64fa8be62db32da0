"""A number for each of a few paths, which compiled code treats as one number.

`Lanes` take + - * / with each other and with numbers, a lane at a time, and `a > b` is 1 or 0 in
each lane. So a rule is written as for one path, and runs on the processor's vector unit. Left to
find that in loops over paths, the compiler takes far longer and gives slower code.

There are 16 lanes in double precision, or 32 in single. Every operation is one that IEEE 754 fixes
to the bit. In plain Python, they are NumPy rows.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import lower_builtin, models, register_model
from numpy.typing import DTypeLike, NDArray

from lbp_xl.compiled.numerics import Floats

Lanes = Floats
Value = TypeVar("Value", float, Lanes)
_Array = TypeVar("_Array", bound=NDArray[Any])
_BYTES = 128  # in a row of lanes: enough work to keep the processor busy while results are awaited


def width(precision: DTypeLike = np.float64) -> int:
    return _BYTES // np.dtype(precision).itemsize


def blank_tables(tables: int, rows: int, precision: DTypeLike = np.float64) -> Floats:
    """Zeros by table, row and lane, with each row at the start of a cache line."""
    room = np.zeros((tables * rows + 1) * _BYTES, np.uint8)
    start = -room.__array_interface__["data"][0] % _BYTES
    return room[start : start - _BYTES].view(precision).reshape(tables, rows, -1)


def by_group(values: Floats) -> Floats:
    """With its last index, the path, split into group and lane. The last path fills any gap."""
    paths = values.shape[-1]
    filled = values.take(np.arange(paths + -paths % width()), axis=-1, mode="clip")
    return filled.reshape(*values.shape[:-1], -1, width())


def lane_rows(tables: Floats, table: int) -> Floats:
    """One of `blank_tables`, whose rows are read and written as lanes. It is `bare`."""
    rows: Floats = tables[table]
    return rows


def bare(values: _Array) -> _Array:
    """The values in one row. Compiled, it is only an address, which costs nothing to pass on.

    No index is checked, and the array must be an argument of the kernel, so as to outlive it.
    """
    return values.reshape(-1)  # type: ignore[return-value]


def greater(a: Value | float, b: Value | float) -> Value:
    """`max`, for lanes or numbers."""
    return np.where(b > a, b, a)[()]  # type: ignore[return-value]


def lesser(a: Value | float, b: Value | float) -> Value:
    return np.where(a > b, b, a)[()]  # type: ignore[return-value]


def any_positive(lanes: Lanes) -> bool:
    return bool((lanes > 0).any())


def in_single(like: Value) -> bool:
    """Are these lanes of single precision? Compiled, the branch not taken costs nothing."""
    return np.asarray(like).dtype == np.float32


def two_to_the(rounded: Value) -> Value:
    """2 to the power in the lowest bits of a number, which must leave the result in range."""
    form, bits = np.finfo(np.asarray(rounded).dtype), np.asarray(rounded)
    power = (bits.view(f"int{form.bits}") << form.nmant) + ((form.maxexp - 1) << form.nmant)
    return power.view(form.dtype)[()]  # type: ignore[no-any-return]


# The rest teaches numba the same.
class _Own(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, precision: Any, address: bool) -> None:
        super().__init__(f"{name}({precision})")
        self.precision, self.address = precision, address


@register_model(_Own)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, known: Any, own: _Own) -> None:
        vector = ir.VectorType(known[own.precision].get_value_type(), width(own.precision.name))
        super().__init__(known, own, vector.as_pointer() if own.address else vector)


def _teach(function: Any, signatures: Iterable[Any], emit: Callable[..., Any]) -> None:
    """`emit` writes the instructions. A number among lanes reaches it repeated in every lane."""
    cases = list(signatures)

    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        own = next((each for each in signature.args if isinstance(each, _Own)), None)
        values = []
        for kind, value in zip(signature.args, given, strict=True):
            if isinstance(kind, types.Array):
                value = context.make_array(kind)(context, builder, value)
            elif own and isinstance(kind, types.Float):
                value = _repeated(builder, context.cast(builder, value, kind, own.precision))
            values.append(value)
        return emit(builder, *values)

    infer_global(function)(type("Typing", (ConcreteTemplate,), {"cases": cases}))
    for case in cases:
        lower_builtin(function, *case.args)(lower)


def _single(kind: Any) -> bool:
    return isinstance(getattr(kind, "element", kind), ir.FloatType)


def _vector(number: Any) -> Any:
    return ir.VectorType(number, width(np.float32 if _single(number) else np.float64))


def _repeated(builder: Any, number: Any) -> Any:
    vector, index = _vector(number.type), ir.IntType(32)
    first = builder.insert_element(vector(ir.Undefined), number, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, vector.count)(None))


def _pick(builder: Any, a: Any, b: Any, if_above: Any, if_not: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), if_above, if_not)


def _any_positive(builder: Any, lanes: Any) -> Any:
    positive = builder.fcmp_ordered(">", lanes, lanes.type(0.0))
    bits = builder.bitcast(positive, ir.IntType(lanes.type.count))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _two_to_the(builder: Any, rounded: Any) -> Any:
    form = np.finfo(np.float32 if _single(rounded.type) else np.float64)
    whole = ir.IntType(form.bits)
    if isinstance(rounded.type, ir.VectorType):
        whole = ir.VectorType(whole, rounded.type.count)
    exponent = builder.shl(builder.bitcast(rounded, whole), whole(form.nmant))
    one = whole((form.maxexp - 1) << form.nmant)
    return builder.bitcast(builder.add(exponent, one), rounded.type)


def _lane_rows(builder: Any, tables: Any, table: Any) -> Any:
    rows = builder.bitcast(tables.data, _vector(tables.data.type.pointee).as_pointer())
    return builder.gep(rows, [builder.mul(table, builder.extract_value(tables.shape, 1))])


def _read(builder: Any, rows: Any, row: Any) -> Any:
    return builder.load(builder.gep(rows, [row]), align=4)


def _write(builder: Any, rows: Any, row: Any, lanes: Any) -> None:
    builder.store(lanes, builder.gep(rows, [row]), align=4)


def _teach_all() -> None:
    number, index, precisions = types.float64, types.int64, (types.float64, types.float32)
    kinds = [(p, _Own("lanes", p, False), _Own("lane_rows", p, True)) for p in precisions]
    pairs = [
        lanes(*pair)
        for precision, lanes, _ in kinds
        for other in dict.fromkeys((lanes, number, precision))
        for pair in dict.fromkeys(((lanes, other), (other, lanes)))
    ]
    for name, emit in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
        for function in (getattr(operator, name), getattr(operator, f"i{name}")):
            _teach(function, pairs, getattr(ir.IRBuilder, emit))
    _teach(operator.gt, pairs, lambda code, a, b: _pick(code, a, b, a.type(1.0), a.type(0.0)))
    pairs.append(number(number, number))
    _teach(greater, pairs, lambda code, a, b: _pick(code, b, a, b, a))
    _teach(lesser, pairs, lambda code, a, b: _pick(code, a, b, b, a))
    _teach(any_positive, (types.boolean(lanes) for _, lanes, _ in kinds), _any_positive)
    values = [number, *(lanes for _, lanes, _ in kinds)]
    _teach(in_single, map(types.boolean, values), lambda _, a: ir.IntType(1)(_single(a.type)))
    _teach(two_to_the, (each(each) for each in values), _two_to_the)
    _teach(lane_rows, (rows(p[:, :, ::1], index) for p, _, rows in kinds), _lane_rows)
    _teach(operator.getitem, (lanes(rows, index) for _, lanes, rows in kinds), _read)
    written = (types.none(rows, index, each) for _, own, rows in kinds for each in (own, number))
    _teach(operator.setitem, written, _write)
    arrays = (
        types.CPointer(each)(types.Array(each, dimensions, "C", readonly=True))
        for each in (*precisions, index)
        for dimensions in (1, 2)
    )
    _teach(bare, arrays, lambda _, values: values.data)


_teach_all()

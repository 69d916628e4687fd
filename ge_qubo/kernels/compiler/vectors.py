"""Vectors of 64 integers, as values in compiled code. LLVM lowers them for any CPU.

A mask is a uint64 with one bit a lane. Arithmetic wraps at the width of a lane.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from ge_qubo.kernels.compiler.internals import processor
from ge_qubo.kernels.layout import LANES

_I32, _I64 = ir.IntType(32), ir.IntType(64)
_MASK = ir.VectorType(ir.IntType(1), LANES)


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int = LANES) -> None:
        self.dtype = dtype
        self.llvm = ir.VectorType(ir.IntType(dtype.bitwidth), lanes)
        super().__init__(f"Vector({dtype}, {lanes})")

    def address(self, builder: Any, data: Any, at: Any) -> Any:
        """A pointer to the vector that starts at position `at` of an array's data."""
        return builder.bitcast(builder.gep(data, [at]), self.llvm.as_pointer())

    def repeated(self, builder: Any, lane: Any) -> Any:
        """The vector that has this value in every lane."""
        one = builder.insert_element(self.llvm(None), lane, _I32(0))
        return builder.shuffle_vector(one, one, ir.VectorType(_I32, self.llvm.count)(None))


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


def emit(signature: Any, build: Callable[..., Any]) -> Any:
    """An intrinsic's result. `build` takes the builder and the arguments, arrays as pointers."""

    def codegen(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        values = [
            context.data_model_manager[kind].get(builder, value, "data")
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(signature.args, arguments, strict=True)
        ]
        result = build(builder, *values)
        return context.get_dummy_value() if signature.return_type == types.void else result

    return signature, codegen


def call_llvm(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, arguments)


def _resized(builder: Any, value: Any, bits: int, to: Any, new_bits: int) -> Any:
    if bits == new_bits:
        return value
    return builder.sext(value, to) if bits < new_bits else builder.trunc(value, to)


@intrinsic
def load(_: Any, array: Any, at: Any) -> Any:
    """The lanes that start at position `at` of a contiguous array, read as flat."""
    vector = Vector(array.dtype)
    return emit(
        vector(array, types.int64),
        lambda b, data, at: b.load(vector.address(b, data, at), align=1),
    )


@intrinsic
def store(_: Any, array: Any, at: Any, vector: Any) -> Any:
    return emit(
        types.void(array, types.int64, Vector(array.dtype)),
        lambda b, data, at, lanes: b.store(lanes, vector.address(b, data, at), align=1),
    )


@intrinsic
def prefetch(_: Any, array: Any, at: Any) -> Any:
    """Ask for a cache line that will soon be read."""
    return emit(
        types.void(array, types.int64),
        lambda b, data, at: call_llvm(
            b,
            "llvm.prefetch.p0",
            ir.VoidType(),
            b.bitcast(b.gep(data, [at]), ir.IntType(8).as_pointer()),
            *map(_I32, (0, 3, 1)),
        ),
    )


@intrinsic
def splat(_: Any, number: Any, like: Any) -> Any:
    """`number` in every lane, in the type of the array or vector `like`."""
    vector = Vector(like.dtype)

    def build(b: Any, number: Any, _: Any) -> Any:
        return vector.repeated(b, _resized(b, number, 64, vector.llvm.element, like.dtype.bitwidth))

    return emit(vector(types.int64, like), build)


@intrinsic
def widen(_: Any, lanes: Any, like: Any) -> Any:
    wide = Vector(like.dtype)
    bits = lanes.dtype.bitwidth, like.dtype.bitwidth
    return emit(wide(lanes, like), lambda b, v, _: _resized(b, v, bits[0], wide.llvm, bits[1]))


def _lanewise(build: Callable[..., Any]) -> Any:
    def operation(_: Any, left: Any, right: Any) -> Any:
        return emit(left(left, left), build)

    return intrinsic(operation)


def _comparison(relation: str) -> Any:
    def operation(_: Any, left: Any, right: Any) -> Any:
        return emit(
            types.uint64(left, left), lambda b, u, v: b.bitcast(b.icmp_signed(relation, u, v), _I64)
        )

    return intrinsic(operation)


add = _lanewise(lambda b, u, v: b.add(u, v))
subtract = _lanewise(lambda b, u, v: b.sub(u, v))
xor = _lanewise(lambda b, u, v: b.xor(u, v))
both = _lanewise(lambda b, u, v: b.and_(u, v))
maximum = _lanewise(lambda b, u, v: b.select(b.icmp_signed(">", u, v), u, v))
unsigned_maximum = _lanewise(lambda b, u, v: b.select(b.icmp_unsigned(">", u, v), u, v))
at_least = _comparison(">=")
differ = _comparison("!=")


def _chosen(b: Any, mask: Any, bits: int) -> Any:
    """A mask as a condition for lanes of this width."""
    if has_mask_registers():
        return b.bitcast(mask, _MASK)
    # Left to itself, LLVM may take the 64 bits apart one by one. Here each lane gets a copy of
    # the piece of the mask that holds its bit.
    lane = ir.IntType(bits)
    pieces = b.bitcast(mask, ir.VectorType(lane, LANES // bits))
    owners = ir.VectorType(_I32, LANES)([at // bits for at in range(LANES)])
    own_bits = ir.VectorType(lane, LANES)([1 << at % bits for at in range(LANES)])
    return b.icmp_signed("==", b.and_(b.shuffle_vector(pieces, pieces, owners), own_bits), own_bits)


@intrinsic
def add_where(_: Any, mask: Any, left: Any, right: Any) -> Any:
    return emit(
        left(types.uint64, left, left),
        lambda b, mask, u, v: b.select(_chosen(b, mask, left.dtype.bitwidth), b.add(u, v), u),
    )


def _negated(b: Any, chosen: Any, lanes: Any) -> Any:
    return b.select(chosen, b.sub(lanes.type(None), lanes), lanes)


@intrinsic
def negate_where(_: Any, mask: Any, lanes: Any) -> Any:
    return emit(
        lanes(types.uint64, lanes),
        lambda b, mask, v: _negated(b, _chosen(b, mask, lanes.dtype.bitwidth), v),
    )


@intrinsic
def negate_unequal(_: Any, left: Any, right: Any, lanes: Any) -> Any:
    """`lanes`, negated where the other two differ. It needs no mask, and so no mask registers."""
    return emit(
        lanes(left, left, lanes), lambda b, u, v, w: _negated(b, b.icmp_signed("!=", u, v), w)
    )


@intrinsic
def largest(_: Any, lanes: Any) -> Any:
    bits = lanes.dtype.bitwidth
    name = f"llvm.vector.reduce.smax.v{LANES}i{bits}"
    return emit(
        types.int64(lanes),
        lambda b, v: _resized(b, call_llvm(b, name, lanes.llvm.element, v), bits, _I64, 64),
    )


@intrinsic
def lowest_bit(_: Any, mask: Any) -> Any:
    """The first lane of a mask, or 64 if it is empty."""
    return emit(types.int64(types.uint64), lambda b, mask: b.cttz(mask, ir.IntType(1)(0)))


@intrinsic
def bit_count(_: Any, mask: Any) -> Any:
    return emit(types.int64(types.uint64), lambda b, mask: b.ctpop(mask))


@intrinsic
def nth_bit(_: Any, mask: Any, rank: Any) -> Any:
    """The lane of a mask that has `rank` others before it."""

    def deposit(b: Any, mask: Any, rank: Any) -> Any:
        bit = call_llvm(b, "llvm.x86.bmi.pdep.64", _I64, b.shl(_I64(1), rank), mask)
        return b.cttz(bit, ir.IntType(1)(0))

    def bisect(b: Any, mask: Any, rank: Any) -> Any:
        lane = _I64(0)
        for width in (32, 16, 8, 4, 2, 1):
            further = b.add(lane, _I64(width))
            before = b.ctpop(b.and_(mask, b.sub(b.shl(_I64(1), further), _I64(1))))
            lane = b.select(b.icmp_signed("<=", before, rank), further, lane)
        return lane

    return emit(types.int64(types.uint64, types.int64), deposit if has_pdep() else bisect)


def has_pdep() -> bool:
    """AMD's first two Zens have it in microcode, which is slower than doing without."""
    _, name, features = processor()
    return "+bmi2" in features and name not in ("znver1", "znver2")


def has_mask_registers() -> bool:
    return "+avx512bw" in processor()[2]


@intrinsic
def bias_of(_: Any, keys: Any) -> Any:
    """`layout.key_bias` as a constant in compiled code."""
    return emit(types.int64(keys), lambda *_: _I64(1 << (keys.dtype.bitwidth - 2)))

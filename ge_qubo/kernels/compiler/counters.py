"""256 small counters at once, as values in compiled code.

A counter is a tuple of words, its *planes*. Plane k holds bit k of each count, and one more plane
notes which counts have overflowed. These are intrinsics so that their loops are unrolled, and the
planes stay in registers.
"""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ge_qubo.kernels.compiler.internals import processor
from ge_qubo.kernels.compiler.vectors import call_llvm, emit
from ge_qubo.kernels.compiler.words import PARTS, WORD, address, repeated, word_type

_I32, _I64 = ir.IntType(32), ir.IntType(64)
_ZEROS = WORD(None)
_PARITY, _MAJORITY = 0x96, 0xE8  # truth tables


def _packed(b: Any, planes: Sequence[Any]) -> Any:
    counter = ir.ArrayType(_ZEROS.type, len(planes))(ir.Undefined)
    for at, plane in enumerate(planes):
        counter = b.insert_value(counter, plane, at)
    return counter


def _unpacked(b: Any, counter: Any) -> list[Any]:
    return [b.extract_value(counter, at) for at in range(len(counter.type.elements))]


def _full_adder(b: Any, x: Any, y: Any, plane: Any) -> tuple[Any, Any]:
    """The sum and the carry."""
    if "+avx512vl" in processor()[2]:  # one instruction each, which LLVM does not find by itself
        name = "llvm.x86.avx512.pternlog.q.256"
        total, carry = (
            call_llvm(b, name, WORD, x, y, plane, _I32(t)) for t in (_PARITY, _MAJORITY)
        )
        return total, carry
    either = b.xor(x, y)
    return b.xor(either, plane), b.or_(b.and_(x, y), b.and_(either, plane))


def _carried(b: Any, planes: list[Any], first: int, carry: Any) -> Any:
    """The counter, with `carry` added at the plane `first`."""
    for k in range(first, len(planes) - 1):
        planes[k], carry = b.xor(planes[k], carry), b.and_(planes[k], carry)
    return _packed(b, [*planes[:-1], b.or_(planes[-1], carry)])


def _adding(counter: Any, count: int, build: Callable[..., Any]) -> Any:
    return emit(
        counter(counter, *[word_type] * count),
        lambda b, planes, *words: build(b, _unpacked(b, planes), *words),
    )


@intrinsic(prefer_literal=True)
def zero(_: Any, depth: Any) -> Any:
    """A counter of so many bits, which must be a constant."""
    if not isinstance(depth, types.IntegerLiteral):
        return None
    count = depth.literal_value + 1
    return emit(
        types.UniTuple(word_type, count)(depth),
        lambda b, _: _packed(b, [_ZEROS] * count),
    )


@intrinsic
def load(_: Any, like: Any, array: Any, at: Any, step: Any) -> Any:
    """A counter as deep as `like`, whose planes lie `step` apart in an array."""

    def build(b: Any, _: Any, data: Any, at: Any, step: Any) -> Any:
        places = [b.add(at, b.mul(step, _I64(k))) for k in range(len(like) - 1)]
        planes = [b.load(address(b, data, place), align=1) for place in places]
        return _packed(b, [*planes, _ZEROS])

    return emit(like(like, array, types.int64, types.int64), build)


@intrinsic
def add_one(_: Any, counter: Any, p: Any) -> Any:
    """Each count rises by its bit of the word."""
    return _adding(counter, 1, lambda b, planes, p: _carried(b, planes, 0, p))


@intrinsic
def add_two(_: Any, counter: Any, p: Any, q: Any) -> Any:
    def build(b: Any, planes: list[Any], p: Any, q: Any) -> Any:
        planes[0], carry = _full_adder(b, p, q, planes[0])
        return _carried(b, planes, 1, carry)

    return _adding(counter, 2, build)


@intrinsic
def add_four(_: Any, counter: Any, p: Any, q: Any, r: Any, s: Any) -> Any:
    """By carry-save adders, so that only one carry runs through the higher planes."""

    def build(b: Any, planes: list[Any], p: Any, q: Any, r: Any, s: Any) -> Any:
        planes[0], first = _full_adder(b, p, q, planes[0])
        planes[0], second = _full_adder(b, r, s, planes[0])
        planes[1], carry = _full_adder(b, first, second, planes[1])
        return _carried(b, planes, 2, carry)

    return _adding(counter, 4, build)


@intrinsic
def halved(_: Any, counter: Any) -> Any:
    """Without its lowest plane. An overflow stays noted."""

    def build(b: Any, counter: Any) -> Any:
        *planes, overflow = _unpacked(b, counter)
        return _packed(b, [*planes[1:], _ZEROS, overflow])

    return emit(counter(counter), build)


@intrinsic
def spread(_: Any, like: Any, numbers: Any, lowest: Any) -> Any:
    """A counter that holds each part of `numbers` 64 times, less its bits below `lowest`."""

    def build(b: Any, _: Any, numbers: Any, lowest: Any) -> Any:
        lifts = [repeated(b, b.sub(_I64(63 - k), lowest)) for k in range(len(like) - 1)]
        planes = [b.ashr(b.shl(numbers, lift), WORD([63] * PARTS)) for lift in lifts]
        return _packed(b, [*planes, _ZEROS])

    return emit(like(like, word_type, types.int64), build)


@intrinsic
def toggled(_: Any, counter: Any, where: Any, bits: Any) -> Any:
    """The counter, XOR the counter `bits` in the places that the word `where` marks."""

    def build(b: Any, counter: Any, where: Any, bits: Any) -> Any:
        pairs = zip(_unpacked(b, counter), _unpacked(b, bits), strict=True)
        return _packed(b, [b.xor(plane, b.and_(where, bit)) for plane, bit in pairs])

    return emit(counter(counter, word_type, counter), build)


@intrinsic
def overflows(_: Any, left: Any, right: Any, carry: Any) -> Any:
    """The word that marks where left + right + carry overflows, or where `left` already has."""

    def build(b: Any, left: Any, right: Any, carry: Any) -> Any:
        *planes, overflow = _unpacked(b, left)
        for plane, other in zip(planes, _unpacked(b, right), strict=False):
            carry = _full_adder(b, plane, other, carry)[1]
        return b.or_(carry, overflow)

    return emit(word_type(left, left, word_type), build)

"""Words of 256 bits, as values in compiled code, with `&`, `|` and `^`.

A word is four parts of 64 bits. It fills one AVX2 register, or two of NEON's.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, type_callable

from ge_qubo.kernels.compiler.vectors import Vector, emit

PARTS = 4
_I32, _I64 = ir.IntType(32), ir.IntType(64)
word_type = Vector(types.int64, PARTS)
WORD, address, repeated = word_type.llvm, word_type.address, word_type.repeated


def _define(operation: Any, instruction: str) -> None:
    @type_callable(operation)
    def typing(_: Any) -> Any:
        return lambda left, right: word_type if left == right == word_type else None

    @lower_builtin(operation, word_type, word_type)
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments)


_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")


@intrinsic
def filled(_: Any, part: Any) -> Any:
    """`part` four times."""
    return emit(word_type(types.int64), repeated)


@intrinsic
def load(_: Any, array: Any, at: Any) -> Any:
    """The word that starts at position `at` of a contiguous array, read as flat."""
    return emit(
        word_type(array, types.int64), lambda b, data, at: b.load(address(b, data, at), align=1)
    )


@intrinsic
def store(_: Any, array: Any, at: Any, word: Any) -> Any:
    return emit(
        types.void(array, types.int64, word_type),
        lambda b, data, at, word: b.store(word, address(b, data, at), align=1),
    )


@intrinsic
def gather(_: Any, parts: Any, places: Any, row: Any) -> Any:
    """The word at `places[row]` of `parts`. If that is a row of four, each gives one part."""

    def place(b: Any, places: Any, at: Any) -> Any:
        return b.zext(b.load(b.gep(places, [at])), _I64)

    def whole(b: Any, parts: Any, places: Any, row: Any) -> Any:
        return b.load(address(b, parts, place(b, places, row)), align=8)

    def in_parts(b: Any, parts: Any, places: Any, row: Any) -> Any:
        # Separate loads: the processors' own gather instructions are mostly slower.
        word, first = WORD(None), b.gep(places, [b.mul(row, _I64(PARTS))])
        for k in range(PARTS):
            part = b.load(b.gep(parts, [place(b, first, _I64(k))]))
            word = b.insert_element(word, part, _I32(k))
        return word

    return emit(word_type(parts, places, types.int64), in_parts if places.ndim == 2 else whole)

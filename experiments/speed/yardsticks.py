"""Two bare tabu searches on a dense int8 matrix, as yardsticks for ours.

One is a plain loop, and one a single fused vector pass. They do less than ours: ties are not
broken at random, there is no budget, and only the best value is kept, not its vector.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import int64, njit, types, uint64
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 64
TABU = 1 << 29  # subtracted from a tabu variable's gain, so that the scan needs no mask
I8, I16, I32, I64 = (ir.IntType(bits) for bits in (8, 16, 32, 64))


def vector(element: Any) -> Any:
    return ir.VectorType(element, LANES)


def filled(element: Any, value: Any) -> Any:
    return ir.Constant(vector(element), [value] * LANES)


def splat(builder: Any, scalar: Any) -> Any:
    one = builder.insert_element(ir.Constant(vector(scalar.type), None), scalar, I32(0))
    return builder.shuffle_vector(one, one, filled(I32, 0))


def lanes_at(builder: Any, array: Any, offset: Any, element: Any) -> Any:
    """Pointer to LANES elements of `array`, starting at `offset`."""
    return builder.bitcast(builder.gep(array.data, [offset]), vector(element).as_pointer())


@njit(inline="always")
def xorshift(state: Any) -> Any:
    state ^= state << uint64(13)
    state ^= state >> uint64(7)
    return state ^ (state << uint64(17))


@njit
def plain_tabu(weights: np.ndarray, diagonal: np.ndarray, moves: int) -> int:
    n = len(diagonal)
    x, gain, until = np.zeros(n, np.int64), diagonal.astype(np.int64), np.zeros(n, np.int64)
    value, best, rng = 0, 0, uint64(88172645463325252)
    for move in range(1, moves):
        k, top = -1, -(1 << 60)
        for i in range(n):
            if (until[i] < move or value + gain[i] > best) and gain[i] > top:
                k, top = i, gain[i]
        for i in range(n):
            gain[i] += 2 * (1 - 2 * x[k]) * (1 - 2 * x[i]) * weights[k, i]
        gain[k], x[k], value = -top, 1 - x[k], value + top
        rng = xorshift(rng)
        until[k] = move + n // 310 + 1 + int64(rng % uint64(25))
        best = max(best, value)
    return best


@intrinsic
def update_and_argmax(_: Any, key: Any, sign: Any, row: Any, flipped_sign: Any) -> Any:
    """key += row * sign * flipped_sign, and the index of the largest key, in one pass."""

    def codegen(context: Any, b: Any, signature: Any, args: Any) -> Any:
        keys, signs, weights = (
            context.make_array(kind)(context, b, arg)
            for kind, arg in zip(signature.args[:3], args[:3], strict=True)
        )
        tops = cgutils.alloca_once_value(b, filled(I32, -(2**31)))
        blocks = cgutils.alloca_once_value(b, filled(I32, 0))
        factor = splat(b, b.sext(args[3], I16))
        with cgutils.for_range(b, b.udiv(keys.nitems, I64(LANES))) as loop:
            at = b.mul(loop.index, I64(LANES))
            w = b.sext(b.load(lanes_at(b, weights, at, I8), align=1), vector(I16))
            s = b.sext(b.load(lanes_at(b, signs, at, I8), align=1), vector(I16))
            pointer = lanes_at(b, keys, at, I32)
            new = b.add(b.load(pointer, align=4), b.sext(b.mul(b.mul(w, s), factor), vector(I32)))
            b.store(new, pointer, align=4)
            better = b.icmp_signed(">", new, b.load(tops))
            b.store(b.select(better, new, b.load(tops)), tops)
            b.store(b.select(better, splat(b, b.trunc(at, I32)), b.load(blocks)), blocks)
        largest = cgutils.get_or_insert_function(
            b.module, ir.FunctionType(I32, [vector(I32)]), f"llvm.vector.reduce.smax.v{LANES}i32"
        )
        is_top = b.icmp_signed("==", b.load(tops), splat(b, b.call(largest, [b.load(tops)])))
        index = b.add(b.load(blocks), ir.Constant(vector(I32), list(range(LANES))))
        return b.call(largest, [b.select(is_top, index, filled(I32, -1))])

    return types.int32(key, sign, row, types.int8), codegen


@njit
def fused_tabu(weights: np.ndarray, diagonal: np.ndarray, moves: int) -> int:
    """`weights` has a zero diagonal and rows padded to a multiple of LANES."""
    n, width = len(diagonal), weights.shape[1]
    sign, key = np.full(width, 2, np.int8), np.full(width, -2 * TABU, np.int32)
    key[:n] = diagonal
    tabu, until, count = np.empty(n, np.int32), np.empty(n, np.int64), 0
    value, best, rng, k = 0, 0, uint64(88172645463325252), np.argmax(key)
    for move in range(1, moves):
        gain, slot, aspired = key[k], 0, -1
        while slot < count:  # the short tabu list: release, or look for a move that aspires
            if until[slot] < move:
                key[tabu[slot]] += TABU
                count -= 1
                tabu[slot], until[slot] = tabu[count], until[count]
                continue
            if key[tabu[slot]] + TABU > max(gain, best - value):
                k, gain, aspired = tabu[slot], key[tabu[slot]] + TABU, slot
            slot += 1
        if aspired < 0:
            aspired, count = count, count + 1
        rng = xorshift(rng)
        tabu[aspired], until[aspired] = k, move + n // 310 + 1 + int64(rng % uint64(25))
        was = sign[k]
        key[k], sign[k], value = -gain - TABU, -was, value + gain
        best = max(best, value)
        k = update_and_argmax(key, sign, weights[k], np.int8(was >> 1))
    return best

import numpy as np
import pytest
from numba import njit

from ge_qubo.kernels.compiler import vectors as v


def every_operation(a, b, mask, out, wide):
    left, right = v.load(a, 3), v.load(b, 3)
    v.store(out, 0, v.add(left, right))
    v.store(out, 64, v.xor(left, right))
    v.store(out, 128, v.maximum(left, right))
    v.store(out, 192, v.unsigned_maximum(left, right))
    v.store(out, 256, v.add_where(mask, left, right))
    v.store(out, 320, v.negate_where(mask, left))
    v.store(out, 384, v.splat(-7, a))
    v.store(out, 448, v.negate_unequal(left, right, left))
    v.store(wide, 0, v.widen(left, wide))
    masks = v.at_least(left, right), v.differ(left, right)
    return masks, (v.largest(left), v.lowest_bit(mask), v.bit_count(mask), v.bias_of(a))


def as_mask(flags):
    return sum(1 << lane for lane in np.flatnonzero(flags).tolist())


@pytest.mark.parametrize("dtype", [np.int8, np.int16, np.int32, np.int64])
@pytest.mark.parametrize("mask_registers", [False, True])
def test_each_intrinsic_matches_numpy(monkeypatch, dtype, mask_registers):
    monkeypatch.setattr(v, "has_mask_registers", lambda: mask_registers)
    rng, limits = np.random.default_rng(1), np.iinfo(dtype)
    a, b = rng.integers(limits.min, limits.max, (2, 67), dtype, endpoint=True)
    b[::5] = a[::5]
    chosen = (rng.random(64) < 0.5) & (np.arange(64) > 2)
    out, wide = np.empty((8, 64), dtype), np.empty(64, np.int64)

    masks, numbers = njit(every_operation)(a, b, np.uint64(as_mask(chosen)), out, wide)

    a, b, unsigned = a[3:], b[3:], f"u{limits.bits // 8}"
    expected = [a + b, a ^ b, np.maximum(a, b)]
    expected += [np.maximum(a.view(unsigned), b.view(unsigned)).view(dtype)]
    expected += [np.where(chosen, a + b, a), np.where(chosen, -a, a), np.full(64, -7)]
    expected += [np.where(a != b, -a, a)]
    assert np.array_equal(out, expected)
    assert np.array_equal(wide, a)
    assert masks == (as_mask(a >= b), as_mask(a != b))
    assert numbers == (a.max(), chosen.argmax(), chosen.sum(), 2 ** (limits.bits - 2))


@pytest.mark.parametrize("pdep", sorted({False, v.has_pdep()}))
def test_nth_bit_with_and_without_its_instruction(monkeypatch, pdep):
    monkeypatch.setattr(v, "has_pdep", lambda: pdep)
    nth_bit = njit(lambda mask, rank: v.nth_bit(mask, rank))
    for density in (0.05, 0.5, 1):
        chosen = np.random.default_rng(0).random(64) < density
        lanes = [nth_bit(np.uint64(as_mask(chosen)), rank) for rank in range(chosen.sum())]
        assert lanes == np.flatnonzero(chosen).tolist()

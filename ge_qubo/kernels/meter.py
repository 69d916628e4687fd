"""The run's budget and random numbers, inside kernels."""

from typing import Any

from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline
from ge_qubo.kernels.compiler.vectors import bit_count, nth_bit


@inline
def afford(meter: Any, price: int) -> bool:
    """Pay for a step, or halt the run. Another thread may halt it too."""
    if meter.halted or meter.spent + price > meter.limit:
        meter.halted = 1
        return False
    meter.spent += price
    return True


@inline
def next_random(state: Any) -> Any:
    """Knuth's 64-bit linear congruential generator. Only the high half is good to use."""
    return state * uint64(6364136223846793005) + uint64(1442695040888963407)


@inline
def scaled(state: Any, count: int) -> int:
    return int64(((state >> uint64(32)) * uint64(count)) >> uint64(32))


@inline
def below(meter: Any, count: int) -> int:
    """A random integer from 0 to count - 1."""
    meter.random = next_random(meter.random)
    return scaled(meter.random, count)


@inline
def uniform(meter: Any) -> float:
    return below(meter, 1 << 32) / (1 << 32)


@inline
def random_lane(meter: Any, mask: Any) -> int:
    """Any lane of a mask, all equally likely."""
    return nth_bit(mask, below(meter, bit_count(mask)))

"""Metropolis sweeps of 64 replicas with rounded weights, in lanes of 8 or 16 bits.

A variable's state is 64 bytes, each 0 or -1, so a neighbour costs one AND and one addition.
Each variable rounds its weights in a unit of its own, so that its gains just fill a lane. It uses
8 bits while its temperature hides the rounding error, and 16 bits below that.

A lane holds half of a gain, which doubles the precision. Variables are numbered here in the
order of a sweep.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import int64, types, uint64
from numba.extending import intrinsic

from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.flips.annealing import TABLE, exponential_quantiles
from ge_qubo.kernels.layout import LANES, Sparse
from ge_qubo.kernels.meter import next_random, scaled

NARROW, WIDE = 0, 1
LARGEST_GAINS = (254, 65534)  # in units, for each width
HEAT_OVER_ROUNDING = 5  # a temperature hides an error of a gain that is so many times smaller
ONE = 3600  # of the quantiles in fixed point. The largest then just fits 15 bits.
_LARGEST_FACTOR = 65535
AHEAD = 32  # neighbours whose states are fetched before they are needed
_CACHED = 1 << 16  # variables, up to which that does not pay
_BYTES = v.Vector(types.int8)

SITE = np.dtype(
    [
        ("end", "i8"),  # of its entries in `neighbours` and `weights`
        ("narrow_from", "f8"),  # the least temperature for 8 bits
        ("rates", "f8", 2),  # for each width, the factor on the quantiles at a temperature of 1
        ("offsets", "i4", 2),  # for each width, half of the gain at x = 0
    ]
)


class Rounded(NamedTuple):
    order: np.ndarray  # the model's variable at each place of a sweep
    sites: np.ndarray  # a SITE for each place
    neighbours: np.ndarray  # as places, and then AHEAD zeros
    weights: np.ndarray  # int16, in a row for each width. They may wrap, as lanes do.


@cache
def fixed_quantiles() -> np.ndarray:
    return np.rint(exponential_quantiles() * ONE).astype(np.int16)


@kernel
def fill(graph: Sparse, fields: np.ndarray, places: np.ndarray, out: Rounded) -> None:
    """Round a model, given `out.order` and its inverse `places`. Weights come as float64."""
    start = 0
    for place in range(len(places)):
        i, site = out.order[place], out.sites[place]
        first, degree = graph.starts[i], graph.starts[i + 1] - graph.starts[i]
        size = abs(float(fields[i]))
        for k in range(degree):
            size += abs(graph.weights[first + k])
            out.neighbours[start + k] = places[graph.neighbours[first + k]]
        for width in range(2):
            room = max(1, LARGEST_GAINS[width] - 2 - degree // 2)  # each weight may round upwards
            scale = room / max(size, 1.0)
            field = fields[i] * scale
            gain = int64(np.rint(field))
            squares, worst, worst_at = (field - gain) ** 2, 0.0, start
            for k in range(degree):
                exact = graph.weights[first + k] * scale
                weight = int64(np.rint(exact))
                out.weights[width, start + k] = weight
                gain, error = gain - weight, exact - weight
                squares += error * error
                if abs(error) > abs(worst):
                    worst, worst_at = error, start + k
            # Gains must be even. Changing the field would break the symmetry of a Max-Cut, so the
            # weight that was nearest to a half is rounded the other way.
            if gain & 1 and degree:
                step = 1 if worst > 0 else -1
                out.weights[width, worst_at] += step
                gain, squares = gain - step, squares + 1 - 2 * abs(worst)
            site.offsets[width], site.rates[width] = gain >> 1, scale * (1 << 15) / ONE
            if width == NARROW:  # with a little more, for the rounding of the temperature
                site.narrow_from = HEAT_OVER_ROUNDING * math.sqrt(squares + 0.1) / scale
        site.narrow_from = min(site.narrow_from, _LARGEST_FACTOR / site.rates[WIDE])
        start += degree
        site.end = start


def _to_bytes(b: Any, lanes: Any) -> Any:
    """16-bit lanes, each as the nearest number that a byte holds."""
    for relation, number in (("<", 127), (">", -128)):
        bound = lanes.type([number] * LANES)
        lanes = b.select(b.icmp_signed(relation, lanes, bound), lanes, bound)
    return b.trunc(lanes, _BYTES.llvm)


@intrinsic
def _margins(_: Any, gains: Any, quantiles: Any, factor: Any) -> Any:
    """gain + quantile * factor / 65536 in each lane, as a byte with the right sign."""

    def build(b: Any, gains: Any, quantiles: Any, factor: Any) -> Any:
        # LLVM knows this pattern as the high half of a 16-bit multiplication.
        short, long = quantiles.type, v.Vector(types.int32).llvm
        factors = v.Vector(types.int16).repeated(b, b.trunc(factor, short.element))
        product = b.mul(b.zext(quantiles, long), b.zext(factors, long))
        slack = b.trunc(b.lshr(product, long([16] * LANES)), short)
        add = f"llvm.sadd.sat.v{LANES}{gains.type.element}"
        if gains.type == short:
            return _to_bytes(b, v.call_llvm(b, add, short, gains, slack))
        return v.call_llvm(b, add, gains.type, gains, _to_bytes(b, slack))

    return v.emit(_BYTES(gains, quantiles, types.int64), build)


@intrinsic
def _unless_negative(_: Any, lanes: Any) -> Any:
    """-1 in each byte that is not negative, and 0 in the others."""
    return v.emit(_BYTES(_BYTES), lambda b, u: b.not_(b.ashr(u, u.type([7] * LANES))))


@inline
def _attempt(
    model: Rounded,
    states: np.ndarray,
    place: int,
    start: int,
    width: int,
    like: Any,
    drawn: Any,
    temperature: float,
) -> Any:
    """The margin by which each replica flips a variable. Lanes have the type of `like`."""
    site = model.sites[uint64(place)]
    halves = v.splat(site.offsets[width], like)
    for at in range(start, site.end):
        theirs = v.widen(v.load(states, LANES * int64(model.neighbours[uint64(at)])), like)
        halves = v.add(halves, v.both(theirs, v.splat(model.weights[width, uint64(at)], like)))
    own = v.widen(v.load(states, LANES * place), like)
    gains = v.subtract(v.xor(halves, own), own)  # negated where x is 1
    factor = int64(min(temperature * site.rates[width] + 0.5, _LARGEST_FACTOR))
    return _margins(gains, drawn, factor)


@kernel
def anneal(
    model: Rounded,
    tiers: np.ndarray,
    states: np.ndarray,
    spins: np.ndarray,
    quantiles: np.ndarray,
    temperatures: np.ndarray,
    sweeps: np.ndarray,
    meter: Any,
) -> tuple[int, int]:
    """For each step, sweep one group of `spins` at a row of `temperatures`, one for each tier.

    `tiers` is by place, and `states` is scratch space. Gives how many variables, and how many
    neighbours, were read in 16 bits.
    """
    zeros, ones = v.splat(0, states), v.splat(-1, states)
    for place in range(len(spins)):
        v.store(states, LANES * place, v.add_where(spins[model.order[place]], zeros, ones))
    random, wide_sites, wide_neighbours = meter.random, 0, 0
    for step in range(len(sweeps)):
        for _ in range(sweeps[step]):
            start = 0
            for place in range(0 if meter.halted else len(spins)):
                site, random = model.sites[uint64(place)], next_random(random)
                if len(spins) > _CACHED:
                    for at in range(start + AHEAD, site.end + AHEAD):
                        v.prefetch(states, LANES * int64(model.neighbours[uint64(at)]))
                temperature = temperatures[uint64(step), tiers[uint64(place)]]
                drawn = v.load(quantiles, scaled(random, TABLE))
                if temperature >= site.narrow_from:
                    odds = _attempt(model, states, place, start, NARROW, zeros, drawn, temperature)
                else:
                    odds = _attempt(model, states, place, start, WIDE, drawn, drawn, temperature)
                    wide_sites, wide_neighbours = wide_sites + 1, wide_neighbours + site.end - start
                own = v.load(states, LANES * place)
                v.store(states, LANES * place, v.xor(own, _unless_negative(odds)))
                start = site.end
    meter.random = random
    for place in range(len(spins)):
        spins[model.order[place]] = v.differ(v.load(states, LANES * place), zeros)
    return wide_sites, wide_neighbours

"""Continuous relaxations. Sums run in a fixed order, so every CPU rounds them alike.

These kernels stop when the budget does. `edge_price` is for 1024 entries of a row.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import float32

from ge_qubo.kernels.compiler.jit import inline, kernel
from ge_qubo.kernels.layout import Couplings
from ge_qubo.kernels.meter import afford
from ge_qubo.kernels.storage import row, spread

SPREAD_PRICE = 4
OSCILLATOR_PRICE = 2
ROTOR_PRICE = 16


class Oscillators(NamedTuple):
    position: np.ndarray
    momentum: np.ndarray
    restraint: np.ndarray  # falls from 1 to 0, which is what makes them bifurcate
    shown: np.ndarray  # what each has put into its neighbours' force
    force: np.ndarray


class Dynamics(NamedTuple):
    discrete: bool
    dt: float
    coupling: float
    damping: float


@inline
def _show(
    couplings: Couplings, force: np.ndarray, i: int, change: Any, edge_price: int, meter: Any
) -> bool:
    first, last = row(couplings, i)
    if not afford(meter, SPREAD_PRICE + ((last - first) * edge_price >> 10)):
        return False
    spread(couplings, force, i, change)
    return True


@kernel
def bifurcate(
    couplings: Couplings,
    state: Oscillators,
    dynamics: Dynamics,
    steps: int,
    steps_left: float,
    edge_price: int,
    meter: Any,
) -> None:
    """`steps` steps of simulated bifurcation, out of the `steps_left` until it ends."""
    x, y, p, shown, force = state
    dt, coupling, damping = (
        float32(dynamics.dt),
        float32(dynamics.coupling),
        float32(dynamics.damping),
    )
    one, zero = float32(1), float32(0)
    for step in range(steps):
        if not afford(meter, OSCILLATOR_PRICE * len(x)):
            return
        for i in range(len(x)):
            now = (one if x[i] > 0 else -one) if dynamics.discrete else x[i]
            if now != shown[i]:
                if not _show(couplings, force, i, now - shown[i], edge_price, meter):
                    return
                shown[i] = now
        meter.moves += len(x)
        pace = float32(1 / max(1.0, steps_left - step))
        for i in range(len(x)):
            p[i] -= (one - damping * x[i] * x[i]) * p[i] * pace
            speed = y[i] + dt * (coupling * force[i] - p[i] * x[i])
            place = x[i] + dt * speed
            y[i] = speed if abs(place) <= one else zero
            x[i] = max(-one, min(one, place))


@kernel
def align(
    couplings: Couplings,
    rotors: np.ndarray,
    forces: np.ndarray,
    sweeps: int,
    edge_price: int,
    meter: Any,
) -> None:
    """Turn each unit vector (a column of `rotors`) towards the force on it, and a little beyond.

    `forces` come in as the fields alone. Overshooting converges several times faster.
    """
    overshoot, n = float32(0.6), rotors.shape[1]
    for sweep in range(sweeps + 1):
        if not afford(meter, ROTOR_PRICE * n):
            return
        meter.moves += n
        for i in range(n):
            across, up = rotors[0, i], rotors[1, i]
            if sweep > 0:
                strength = np.float64(forces[0, i]) ** 2 + np.float64(forces[1, i]) ** 2
                length = float32(np.sqrt(strength))
                if length == 0:
                    continue
                across = (float32(1) + overshoot) * forces[0, i] / length - overshoot * across
                up = (float32(1) + overshoot) * forces[1, i] / length - overshoot * up
                length = np.sqrt(across * across + up * up)
                across, up = across / length - rotors[0, i], up / length - rotors[1, i]
                rotors[0, i] += across
                rotors[1, i] += up
            for axis, change in ((0, across), (1, up)):
                if not _show(couplings, forces[axis], i, change, edge_price, meter):
                    return

"""The two ways to anneal replicas, in vector lanes or on bit planes, and how one is chosen."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.language.sizes import Formula
from ge_qubo.algorithms.runtime import prices
from ge_qubo.algorithms.runtime.formulas import numpy_price, values_of
from ge_qubo.algorithms.runtime.sweeps.circuits import fits_planes, wire, workspace_for
from ge_qubo.algorithms.runtime.sweeps.lattices import (
    lattices_of,
    rounded_from,
    rounded_of,
    tiers_of,
)
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.kernels.layout import LANES, aligned_zeros

_WIDE = 4  # groups that fill a word of the planes
_USUAL_TIERS = 8
_HEAT_RANGE = 1e-6, 1e6


class Heat(NamedTuple):
    """A step of a schedule. A variable is hotter by its relative pull to the power `local`."""

    temperature: float
    local: float
    sweeps: int
    progress: float = 0.0


class Sweeper(ABC):
    """Makes Metropolis sweeps of all the replicas. Unless `tiered`, it ignores `local`.

    A formula for `heat`, which needs tiers, multiplies each variable's temperature.
    """

    sweep_price: float
    step_price: float  # of changing the temperature

    def __init__(self, replicas: Replicas, tiered: bool, heat: Formula | None = None) -> None:
        self.replicas, self.run, self._heat = replicas, replicas.run, heat
        self._tiers = tiers_of(self.run, _is_by_degree(heat))
        self._pulls = self._tiers.pulls if tiered else [1.0]

    @abstractmethod
    def anneal(self, steps: Sequence[Heat]) -> None: ...

    def price_at(self, temperature: float) -> float:
        """The price of a sweep, which may be above `sweep_price` when it is very cold."""
        return self.sweep_price

    def _pay(self, steps: Sequence[Heat], sweep_price: float, step_price: float) -> tuple[Any, ...]:
        """Charge for the steps, and give the arguments that end each kernel's list."""
        run, sweeps = self.run, [step.sweeps for step in steps]
        calling = prices.KERNEL_CALL + 2 * prices.NUMPY_CALL
        run.charge(calling + len(steps) * step_price + sum(sweeps) * sweep_price)
        run.budget.meter["moves"] += sum(sweeps) * run.n * self.replicas.count
        # Python's powers, since numpy's differ between processors.
        rows = np.array([[heat * pull**local for pull in self._pulls] for heat, local, *_ in steps])
        if self._heat:
            run.charge(numpy_price(self._heat, rows.size))
            known = {"pull": self._pulls, "neighbours": self._tiers.neighbours}
            progress = [[step.progress] for step in steps]
            rows *= np.clip(values_of(self._heat, {**known, "progress": progress}), *_HEAT_RANGE)
        return rows, np.array(sweeps), run.budget.meter


class LaneSweeper(Sweeper):
    """For any weights. They are rounded to 8 or 16 bits while the heat hides that."""

    def __init__(self, replicas: Replicas, tiered: bool, heat: Formula | None = None) -> None:
        super().__init__(replicas, tiered, heat)
        self.sweep_price = replicas.groups * prices.rounded_sweep_price(self.run.model)
        self.step_price = prices.PYTHON_STEP + len(self._pulls) * prices.TIER_HEAT
        self._rounded_from = rounded_from(self.run.model)

    def price_at(self, temperature: float) -> float:
        if temperature >= self._rounded_from:
            return self.sweep_price
        return self.replicas.groups * self.replicas.sweep_price

    def anneal(self, steps: Sequence[Heat]) -> None:
        # A stage is short, or its temperatures are close, so little is lost by one choice for all.
        if (coldest := min(step.temperature for step in steps)) >= self._rounded_from:
            self._anneal_rounded(steps)
        else:
            self._anneal_exactly(steps, self.price_at(coldest))

    def _anneal_rounded(self, steps: Sequence[Heat]) -> None:
        run, rounded = self.run, rounded_of(self.run)
        states = run.remember(LaneSweeper, lambda: aligned_zeros(LANES * run.n, np.int8))
        quantiles = kernels.rounded.fixed_quantiles()
        schedule = self._pay(steps, self.sweep_price, self.step_price)
        for spins in self.replicas.spins:
            wide = kernels.rounded.anneal(
                rounded, self._tiers_in_order, states, spins, quantiles, *schedule
            )
            copying = prices.KERNEL_CALL + prices.BYTE_COPY * run.n
            run.charge(copying + prices.widening_price(run.model, *wide))

    @cached_property
    def _tiers_in_order(self) -> np.ndarray:
        return self._tiers.numbers[rounded_of(self.run).order] * (len(self._pulls) > 1)

    def _anneal_exactly(self, steps: Sequence[Heat], price: float) -> None:
        lattice = lattices_of(self.run).exact._replace(tiers=self._tiers.numbers)
        quantiles = kernels.annealing.exponential_quantiles()
        shape, dtype = (len(self._pulls), len(quantiles)), self.replicas.dtype
        table = self.run.remember((LaneSweeper, shape), lambda: aligned_zeros(shape, dtype))
        schedule = self._pay(steps, price, self.step_price + len(table) * prices.THRESHOLDS)
        kernels.lanes.anneal(lattice, table, self.replicas.spins, quantiles, *schedule)


class PlaneSweeper(Sweeper):
    """For small whole weights, several times as fast. The model must be wired first."""

    def __init__(self, replicas: Replicas, tiered: bool, heat: Formula | None = None) -> None:
        super().__init__(replicas, tiered, heat)
        self._width = _width(replicas)
        self._circuit, self._space, sweep_price, step_price = self.run.remember(
            _circuit_key(replicas, tiered, heat), lambda: self._wire(tiered)
        )
        calls = replicas.groups // self._width
        self.sweep_price, self.step_price = calls * sweep_price, calls * step_price

    def anneal(self, steps: Sequence[Heat]) -> None:
        spins = self.replicas.spins
        self.run.charge(prices.PLANE_COPY * spins.size)
        quantiles = kernels.annealing.exponential_quantiles()
        schedule = self._pay(steps, self.sweep_price, self.step_price)
        for groups in spins.reshape(-1, self._width, self.run.n):
            kernels.planes.anneal(self._circuit, self._space, groups, quantiles, *schedule)

    def _wire(self, tiered: bool) -> tuple[Any, Any, float, float]:
        model = self.run.model
        self.run.charge(prices.wiring_price(model))
        circuit = wire(model, self._tiers.numbers * tiered, self._width)
        return circuit, workspace_for(circuit), *prices.circuit_prices(circuit)


def typical_step_price(tiered: bool) -> float:
    """A guess at `Sweeper.step_price`, before there are replicas."""
    return prices.PYTHON_STEP + (_USUAL_TIERS if tiered else 1) * prices.TIER_HEAT


def sweeper_for(
    replicas: Replicas, tiered: bool, length: float, fewest: int = 0, heat: Formula | None = None
) -> Sweeper:
    """The faster way for an anneal whose `length` and `fewest` sweeps are as in `stages`.

    Short anneals stay in lanes until, together, they would have repaid the wiring.
    """
    run, lanes = replicas.run, LaneSweeper(replicas, tiered, heat)
    key = _circuit_key(replicas, tiered, heat)
    if not fits_planes(run.model):
        return lanes
    if not run.remembers(key):
        work = max(length * run.budget.size(), fewest * lanes.sweep_price)
        work = min(work if length <= 1 else length * lanes.sweep_price, run.budget.left())
        lost: Counter[Any] = run.remember(sweeper_for, Counter)
        lost[key] += int(work * prices.saving_of_planes(run.model))
        if min(lost[key], run.budget.left() / 2) < prices.wiring_price(run.model):
            return lanes
    return min(lanes, PlaneSweeper(replicas, tiered, heat), key=lambda sweeper: sweeper.sweep_price)


def _width(replicas: Replicas) -> int:
    return 1 if replicas.groups % _WIDE else _WIDE


def _is_by_degree(heat: Formula | None) -> bool:
    return heat is not None and "neighbours" in heat.names


def _circuit_key(replicas: Replicas, tiered: bool, heat: Formula | None) -> tuple[Any, ...]:
    return _circuit_key, _width(replicas), tiered, _is_by_degree(heat)

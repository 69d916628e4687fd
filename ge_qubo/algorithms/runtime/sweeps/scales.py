"""The instance's own unit of temperature, of which `hot` and `cold` are multiples.

On most models that is the typical pull of a variable's couplings. Where penalties dwarf costs, or
weights are of several sizes, it comes from what flips out of local optima lose.
"""

from typing import NamedTuple

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.layout import SOME, Rule
from ge_qubo.model.model import Model

_SCALE_OVER_LOSS = 3
_PENALTY_FIELD = 1.3  # the feature `field`, which is about 0.8 for weights of random sign
_UNEVEN = 8  # weights so many times the median, or that fraction of it, are of another size
_ENOUGH_LOSSES = 1000  # for steady quantiles
_MOST_DESCENTS, _MOST_OF_BUDGET = 16, 0.02
_TOLERANCE = 2  # a measured scale within this factor of the usual one is no reason to leave it


class Scale(NamedTuple):
    """An anneal starts on the `high` scale and ends on the `low` one. Most often they are equal."""

    high: float
    low: float

    def fall(self, progress: float) -> float:
        """The scale at this point of an anneal, over `high`."""
        return (self.low / self.high) ** progress

    def at(self, progress: float) -> float:
        return self.high * self.fall(progress)


def temperature_scale(run: Run) -> float:
    """One number, for searches that do not cool."""
    return annealing_scale(run).at(0.5)


def annealing_scale(run: Run) -> Scale:
    return run.remember(annealing_scale, lambda: _measure(run))


def _measure(run: Run) -> Scale:
    model = run.model
    if model.hard:  # no flip stands alone, so take the mean size of a flip's gain in the cost
        mean = float(np.abs(run.gains(run.best)).mean()) or 1.0  # there may be no cost
        return Scale(mean, mean)
    # A part of a model is searched briefly, and the next part is measured afresh.
    is_whole = run.variables is not None
    if is_whole and run.built(_is_uneven):
        return _from_many(run, _local_optimum(run))
    if model.symmetric:
        return Scale(model.pull, model.pull)
    optimum = _local_optimum(run)
    usual = _usual_scale(model, optimum.losses)
    if is_whole and usual < model.pull and run.n < _ENOUGH_LOSSES:  # that may be chance
        return _from_many(run, optimum)
    return Scale(usual, usual)


def _is_uneven(model: Model) -> bool:
    """Whether the model may hold penalties, or variables with weights of different sizes."""
    if model.constraints or model.features["field"] > _PENALTY_FIELD:
        return True
    degrees = np.diff(model.graph.starts) if model.graph else 1
    sizes = np.sort((model.pulls / np.sqrt(np.maximum(degrees, 1)))[model.pulls > 0])
    if not len(sizes):
        return False
    middle = sizes[len(sizes) // 2]
    return bool(max(_nearly_largest(sizes) / middle, middle / sizes[len(sizes) // 10]) > _UNEVEN)


class _Optimum(NamedTuple):
    x: np.ndarray
    losses: np.ndarray  # of each flip


def _local_optimum(run: Run) -> _Optimum:
    found = run.walk(run.random_solution(), kernels.descent.climb, Rule(SOME, run.n), 0.0, 0)
    losses = -run.gains(found)
    run.charge(20_000 + 8 * run.n)
    return _Optimum(found.x, losses)


def _usual_scale(model: Model, losses: np.ndarray) -> float:
    """The typical pull, unless a twentieth of the flips lose far less than that."""
    losses = np.sort(losses[losses > 0])
    small = float(losses[len(losses) // 20]) if len(losses) else model.pull
    return _SCALE_OVER_LOSS * small if 12 * small < model.pull else model.pull


def _from_many(run: Run, first: _Optimum) -> Scale:
    """Measure the variables that are still in question: those in which local optima differ.

    Such a variable's barrier is the smaller of its losses in two optima that disagree on it.
    Under a penalty, one of those may be the mere cost. The anneal must start hot enough for
    nearly the highest barriers, and end cold enough for nearly the lowest.
    """
    model, optima = run.model, [first]
    totals, counts = np.zeros(run.n), np.zeros(run.n)
    enough = run.budget.used() + _MOST_OF_BUDGET
    while len(optima) < 2 or (
        len(optima) < _MOST_DESCENTS
        and counts.sum() < _ENOUGH_LOSSES
        and run.budget.used() < enough
    ):
        last, new = optima[-1], _local_optimum(run)
        optima.append(new)
        run.charge(10 * NUMPY_CALL + 20 * run.n)
        barriers = np.minimum(last.losses, new.losses)
        in_question = (last.x != new.x) & (barriers > 0) & (model.pulls > 0)
        totals += barriers * in_question
        counts += in_question
    usual, seen = model.pull, counts > 0
    if not model.symmetric:
        usual = _usual_scale(model, np.concatenate([each.losses for each in optima]))
    if not seen.any():
        return Scale(model.pull, usual)
    own = np.sort(np.minimum(_SCALE_OVER_LOSS * totals[seen] / counts[seen], model.pulls[seen]))
    ends = float(_nearly_largest(own)), float(own[len(own) // 10])
    high, low = (usual if 1 / _TOLERANCE <= end / usual <= _TOLERANCE else end for end in ends)
    return Scale(high, low)


def _nearly_largest(ordered: np.ndarray) -> float:
    """A few odd weights do not count, since a descent settles their variables."""
    odd = min(max(4, len(ordered) // 200), len(ordered) // 4)
    return ordered[-1 - odd]

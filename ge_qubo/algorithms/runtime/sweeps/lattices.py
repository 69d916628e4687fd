"""A model as replicas sweep it: exactly, and in narrower lanes while heat hides the rounding."""

from typing import Any, NamedTuple

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.layout import Sparse
from ge_qubo.model.model import Model, sparse_storage
from ge_qubo.problem.coefficients import row_sums

_TIER_RATIO, _LOWEST_TIER = 2**0.25, -6
_TIER_EDGES = np.array([_TIER_RATIO ** (step + 0.5) for step in range(_LOWEST_TIER, 12)])
# Over the mean degree. With those of the pull, they make fewer than 256 tiers.
_DEGREE_EDGES = np.array([0.2, 0.3, 0.45, 0.6, 0.85, 1.2, 1.7, 2.4, 3.4, 5, 8, 16])
_NEIGHBOURHOOD = 4096  # variables that are reordered among themselves, to stay in the cache
_COARSE = np.iinfo(np.int16)
_HEAT_OVER_ROUNDING = 5


class Lattices(NamedTuple):
    exact: Any
    tier_pulls: list[float]  # relative to the typical pull
    coarse: Any = None
    unit: float = 1.0  # of the coarse weights
    coarse_from: float = np.inf  # the least temperature for them


class Tiers(NamedTuple):
    """Variables that are alike, and so share a temperature."""

    numbers: np.ndarray  # each variable's tier
    pulls: list[float]  # of each tier, relative to the typical pull
    neighbours: list[float]  # of its variables, on average


def tiers_of(run: Run, by_degree: bool) -> Tiers:
    """By pull, to within a tenth, and perhaps also by the number of neighbours."""
    lattices = lattices_of(run)
    if not (by_degree and run.model.graph):
        return Tiers(lattices.exact.tiers, lattices.tier_pulls, [])
    degrees = np.diff(run.model.graph.starts)

    def split() -> Tiers:
        run.charge(30_000 + 40 * run.n)
        steps = np.searchsorted(_DEGREE_EDGES * degrees.mean(), degrees)
        codes = steps * len(lattices.tier_pulls) + lattices.exact.tiers
        present, numbers, counts = np.unique(codes, return_inverse=True, return_counts=True)
        pulls = [lattices.tier_pulls[code % len(lattices.tier_pulls)] for code in present]
        means = np.bincount(numbers, degrees) / counts
        return Tiers(numbers.astype(np.uint8), pulls, means.tolist())

    return run.remember(tiers_of, split)


def lane_type(model: Model) -> np.dtype:
    """The narrowest integers that hold every gain."""
    return np.min_scalar_type(-model.largest_gain - 1)


def lattices_price(model: Model) -> float:
    return 70_000 + 50 * model.n


def lattices_of(run: Run) -> Lattices:
    return run.remember(lattices_of, lambda: _lattices_for(run))


def _lattices_for(run: Run) -> Lattices:
    model, graph, sites = run.model, run.model.graph, np.arange(run.n)
    run.charge(lattices_price(model))
    if graph:
        # Equal degrees in a row spare the branch predictor. Even before odd keeps neighbours on
        # a lattice from waiting for each other.
        sites = np.lexsort((sites % 2, np.diff(graph.starts), sites // _NEIGHBOURHOOD))
    gains = model.gains.astype(lane_type(model))
    steps = np.searchsorted(_TIER_EDGES, model.pulls / model.pull)
    present = np.bincount(steps) > 0
    tiers = (present.cumsum() - 1)[steps].astype(np.uint8)
    pulls = [_TIER_RATIO ** (_LOWEST_TIER + step) for step in np.flatnonzero(present).tolist()]
    exact = kernels.lanes.Lattice(model.adjacency, gains, sites.astype(np.uint32), tiers)
    if graph and model.largest_gain > _COARSE.max:
        return _with_coarse(run, graph, Lattices(exact, pulls))
    return Lattices(exact, pulls)


def _with_coarse(run: Run, graph: Sparse, lattices: Lattices) -> Lattices:
    run.charge(40_000 + 5 * len(graph.weights))
    room = _COARSE.max - 1 - int(np.diff(graph.starts).max())  # each weight may round upwards
    unit = run.model.largest_gain / max(room, 1)
    weights = np.rint(graph.weights / unit).astype(np.int64)
    sums = row_sums(weights, graph.starts)
    coarse = lattices.exact._replace(
        couplings=sparse_storage(graph.starts, graph.neighbours, weights, np.int32),
        gains=(np.rint(run.model.fields / unit) - sums).astype(_COARSE.dtype),
    )
    rounding = unit * ((run.model.features["degree"] + 1) / 12) ** 0.5  # of a gain
    return lattices._replace(coarse=coarse, unit=unit, coarse_from=_HEAT_OVER_ROUNDING * rounding)

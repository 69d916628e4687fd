"""A model as replicas sweep it: exactly, and with rounded weights while heat hides that."""

from typing import Any, NamedTuple

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.model.model import Model

_TIER_RATIO, _LOWEST_TIER = 2**0.25, -6
_TIER_EDGES = np.array([_TIER_RATIO ** (step + 0.5) for step in range(_LOWEST_TIER, 12)])
# Over the mean degree. With those of the pull, they make fewer than 256 tiers.
_DEGREE_EDGES = np.array([0.2, 0.3, 0.45, 0.6, 0.85, 1.2, 1.7, 2.4, 3.4, 5, 8, 16])
_NEIGHBOURHOOD = 4096  # variables that are reordered among themselves, to stay in the cache


class Lattices(NamedTuple):
    exact: Any
    tier_pulls: list[float]  # relative to the typical pull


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
    return Lattices(exact, pulls)


def rounded_from(model: Model) -> float:
    """The least temperature that hides the error of a gain in 16 bits. Without lists, none does."""
    if not model.graph:
        return np.inf
    unit = model.largest_gain / kernels.rounded.LARGEST_GAINS[kernels.rounded.WIDE]
    return kernels.rounded.HEAT_OVER_ROUNDING * unit * ((model.features["degree"] + 1) / 12) ** 0.5


def rounding_price(model: Model) -> float:
    return 15_000 + 20 * model.n + 4 * model.adjacency.weights.size


def rounded_of(run: Run) -> Any:
    """The model with rounded weights. It must have lists of neighbours."""
    return run.remember(rounded_of, lambda: _rounded_for(run))


def _rounded_for(run: Run) -> Any:
    model, graph, rounded = run.model, run.model.graph, kernels.rounded
    assert graph
    run.charge(rounding_price(model))
    order, entries = lattices_of(run).exact.sites, len(graph.weights)
    places = np.empty_like(order)
    places[order] = np.arange(run.n)
    result = rounded.Rounded(
        order,
        np.empty(run.n, rounded.SITE),
        np.zeros(entries + rounded.AHEAD, np.uint32),
        np.empty((2, entries), np.int16),
    )
    rounded.fill(graph._replace(weights=graph.weights.astype(float)), model.fields, places, result)
    return result

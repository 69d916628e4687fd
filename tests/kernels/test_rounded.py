"""Sweeps with rounded weights against a scalar sweep, and the rounding against the model."""

import numpy as np
import pytest

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.sweeps.lattices import rounded_of
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.sweepers import Heat, LaneSweeper
from ge_qubo.kernels.layout import LANES
from ge_qubo.kernels.replicas.rounded import LARGEST_GAINS, NARROW, WIDE
from tests.models import Case, random_case

widths = pytest.mark.parametrize("width", [NARROW, WIDE])


def hub_and_loner():
    """A hub of 600 equal weights, which all round the same way, and a variable with none."""
    star = np.zeros((602, 602))
    star[0, 2:] = star[2:, 0] = 7
    return Case(star, np.zeros(602))


def matrix_of(rounded, width):
    """The rounded weights, by place."""
    ends = rounded.sites["end"]
    matrix = np.zeros((len(ends), len(ends)), np.int64)
    rows = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    matrix[rows, rounded.neighbours[: ends[-1]]] = rounded.weights[width]
    return matrix


@widths
@pytest.mark.parametrize("case", [hub_and_loner, lambda: random_case(largest=10**12, fields=False)])
def test_rounded_gains_fit_their_lanes_and_keep_a_cut_symmetric(case, width):
    rounded = rounded_of(case().run)
    matrix, offsets = matrix_of(rounded, width), rounded.sites["offsets"][:, width]
    assert np.abs(matrix).sum(axis=1).max() <= LARGEST_GAINS[width]
    assert not ((2 * offsets + matrix.sum(axis=1)) % 2**16).any()  # lanes wrap


def test_8_bits_are_used_only_where_the_heat_hides_their_error():
    case = random_case(largest=10**9)
    rounded, rng = rounded_of(case.run), np.random.default_rng(0)
    sites, order, x = rounded.sites, rounded.order, rng.integers(2, size=(case.n, 2000))
    units = 2**15 / kernels.rounded.ONE / sites["rates"][:, [NARROW]]
    gains = 2 * units * (matrix_of(rounded, NARROW) @ x[order] + sites["offsets"][:, [NARROW]])
    errors = gains - (case.h[:, None] + case.J @ (2 * x - 1))[order]
    ratios = sites["narrow_from"] / np.sqrt((errors**2).mean(axis=1))
    assert 4.7 < ratios.min() < ratios.max() < 6.5


@pytest.mark.parametrize(("heat", "used"), [(0.01, {WIDE}), (0.07, {NARROW, WIDE}), (99, {NARROW})])
def test_each_lane_follows_a_scalar_sweep(heat, used, monkeypatch):
    # With one quantile for all, it does not matter which is drawn.
    quantiles = np.full_like(kernels.rounded.fixed_quantiles(), 3 * kernels.rounded.ONE)
    monkeypatch.setattr(kernels.rounded, "fixed_quantiles", lambda: quantiles)
    run = random_case(largest=10**9).run
    starts = [run.random_solution() for _ in range(2 * LANES)]
    replicas, rounded = Replicas(run, starts, len(starts)), rounded_of(run)
    temperature, sites = heat * run.model.pull, rounded.sites
    LaneSweeper(replicas, False).anneal([Heat(temperature, 0, 1)])

    chosen = np.where(temperature >= sites["narrow_from"], NARROW, WIDE)
    assert set(chosen) == used
    matrices = [matrix_of(rounded, width) for width in (NARROW, WIDE)]
    x = np.array([start.x[rounded.order] for start in starts], np.int64).T
    for place, (site, width) in enumerate(zip(sites, chosen, strict=True)):
        halves = (matrices[width][place] @ x + site["offsets"][width]) * (1 - 2 * x[place])
        factor = min(round(temperature * site["rates"][width]), 65535)
        x[place] ^= halves + (int(quantiles[0]) * factor >> 16) >= 0
    found = [replicas.take(lane, score).x for lane, score in enumerate(replicas.scores())]
    assert np.array_equal(np.array(found)[:, rounded.order], x.T)

"""Sweeps on bit planes against a scalar sweep."""

import numpy as np
import pytest

from ge_qubo import kernels
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.runtime.sweeps.circuits import fits_planes, wire, workspace_for
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.sweepers import LaneSweeper, PlaneSweeper, sweeper_for
from tests.models import Case, random_case


def star(leaves, weight):
    couplings = np.zeros((leaves + 2, leaves + 2))  # the last variable stands alone
    couplings[0, 1:-1] = couplings[1:-1, 0] = weight * (-1) ** np.arange(leaves)
    return Case(couplings, np.arange(leaves + 2) % 7 - 3)


CASES = {
    "a cut": lambda: random_case(50, 0.1, largest=1, fields=False),
    "linear terms": lambda: random_case(50, 0.5, largest=1),
    "three bits": lambda: random_case(40, 0.15, largest=7),
    "seven bits": lambda: random_case(30, 0.5, largest=127),
    "a hub, with weights that lack low bits": lambda: star(80, 100),
}


@pytest.mark.parametrize("groups", [1, 4])
@pytest.mark.parametrize("name", CASES)
def test_each_replica_follows_a_scalar_sweep(name, groups):
    case = CASES[name]()
    run, n, rng = case.run, case.n, np.random.default_rng(0)
    tiers = rng.integers(0, 3, n)
    circuit = wire(run.model, tiers, groups)
    # With every quantile at 1, a temperature is the loss that is allowed.
    quantiles = np.ones_like(kernels.annealing.exponential_quantiles())
    for losses in ([0, 0, 0], [1, 2, 3], run.model.largest_weight * np.array([1.5, 4, 1e4])):
        spins = rng.integers(0, 1 << 64, (groups, n), np.uint64)
        expected = replicas_of(spins)
        for site in np.argsort(circuit.places):
            signs = 2 * expected - 1
            gains = -signs[:, site] * (case.h[site] + signs @ case.J[site])
            expected[:, site] ^= gains >= -losses[tiers[site]]
        steps = np.array([losses], float), np.array([1])
        space = workspace_for(circuit)
        kernels.planes.anneal(circuit, space, spins, quantiles, *steps, run.budget.meter)
        assert np.array_equal(replicas_of(spins), expected)


def replicas_of(spins):
    return np.array([row >> lane & 1 for row in spins for lane in range(64)], int)


def test_planes_refuse_what_their_counters_cannot_hold():
    assert fits_planes(star(80, 100).run.model)
    assert not fits_planes(star(82, 100).run.model)
    assert not fits_planes(star(2, 128).run.model)
    assert not fits_planes(random_case(storage="dense", largest=1).run.model)


def test_short_anneals_stay_in_lanes_until_they_would_have_repaid_the_wiring():
    run = random_case(300, 0.03, largest=1).run
    replicas = Replicas(run, [run.zero], 64)
    chosen = [type(sweeper_for(replicas, False, 50)) for _ in range(20)]
    assert chosen[0] is LaneSweeper
    assert chosen[-1] is PlaneSweeper


def test_small_weights_buy_more_sweeps():
    def moves(largest):
        run = random_case(300, 0.03, largest=largest, fields=False, work=10**7).run
        parse("SA(replicas=64, length=0.9)").improve(run, run.zero)
        return run.budget.meter["moves"]

    assert moves(1) > 2 * moves(200)

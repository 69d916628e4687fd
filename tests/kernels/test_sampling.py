"""The annealing and relaxation kernels against their equations."""

import itertools

import numpy as np
import pytest

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.sweeps.lattices import rounded_from, rounded_of
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.sweepers import Heat, LaneSweeper, PlaneSweeper
from tests.models import STORAGES, Case, random_case

storages = pytest.mark.parametrize("storage", STORAGES)


def distance_from_boltzmann(case, samples, temperature):
    states = list(itertools.product((0, 1), repeat=case.n))
    weights = np.exp(np.array([case.score(x) for x in states]) / temperature)
    seen = np.array([samples.count(x) for x in states]) / len(samples)
    return np.abs(seen - weights / weights.sum()).sum() / 2


@storages
def test_single_sweeps_sample_the_boltzmann_distribution(storage):
    case = random_case(4, 1.0, storage, largest=9, seed=3)
    run, table, samples = case.run, np.empty(kernels.annealing.TABLE + 64, np.int32), []
    run.go_to(run.zero.x)
    for _ in range(6000):
        run.call(kernels.annealing.sweep, table, kernels.annealing.exponential_quantiles(), 8.0, 3)
        samples.append(tuple(run.position().x))
    assert distance_from_boltzmann(case, samples, 8.0) < 0.04
    assert distance_from_boltzmann(case, samples, 4.0) > 0.1


@pytest.mark.parametrize(
    ("sweeper", "largest", "count"),
    [
        (LaneSweeper, 9, 64),
        (LaneSweeper, 9 * 10**9, 128),
        (PlaneSweeper, 1, 64),
        (PlaneSweeper, 9, 128),
        (PlaneSweeper, 100, 256),
    ],
)
def test_replicas_sample_the_boltzmann_distribution(sweeper, largest, count):
    case = random_case(4, 1.0, largest=largest, seed=3)
    lanes, samples = Replicas(case.run, [case.run.zero], count), []
    for _ in range(6400 // count):
        sweeper(lanes, False).anneal([Heat(largest, 0, 10)])
        samples += [tuple(solution.x) for solution in lanes.solutions()]
    assert distance_from_boltzmann(case, samples, largest) < 0.04
    assert distance_from_boltzmann(case, samples, largest / 2) > 0.1


def test_variables_in_16_bits_and_in_exact_lanes_sample_it_too():
    """A variable that a huge field holds at 1 makes the others' units coarse."""
    small = random_case(4, 1.0, largest=9, seed=3)
    for huge, is_exact in ((3000, False), (10**9, True)):
        couplings = np.pad(small.J, (0, 1))
        couplings[4, :4] = couplings[:4, 4] = huge
        run = Case(couplings, np.append(small.h - huge, 5 * huge)).run
        assert (rounded_from(run.model) > 9) == is_exact
        assert rounded_of(run).sites["narrow_from"].min() > 9
        lanes = Replicas(run, [run.zero], 6400)
        LaneSweeper(lanes, False).anneal([Heat(9, 0, 30)])
        samples = [tuple(solution.x[:4]) for solution in lanes.solutions()]
        assert distance_from_boltzmann(small, samples, 9) < 0.04
        assert distance_from_boltzmann(small, samples, 4.5) > 0.1


@pytest.mark.parametrize(
    ("storage", "largest", "lane_bytes"),
    [
        ("sparse", 3, 1),
        ("sparse", 90, 2),
        ("sparse", 10**5, 4),
        ("sparse", 10**12, 8),
        ("dense", 90, 2),
    ],
)
def test_each_lane_follows_a_scalar_sweep(storage, largest, lane_bytes):
    case = random_case(storage=storage, largest=largest)
    starts = [case.run.random_solution() for _ in range(64)]
    lanes = Replicas(case.run, starts, 64)
    assert lanes.dtype.itemsize == lane_bytes
    thresholds = (np.linspace(-1, 1, 64) * largest).astype(lanes.dtype)
    lanes.sweep(thresholds[None], 1)
    for lane, (start, score) in enumerate(zip(starts, lanes.scores(), strict=True)):
        x = start.x.copy()
        for site in lanes.lattice.sites:
            x[site] ^= case.gains(x)[site] >= thresholds[lane]
        assert np.array_equal(lanes.take(lane, score).x, x)
        assert score == case.score(x)


def test_swapping_exchanges_only_the_chosen_lanes():
    run = random_case().run
    lanes = Replicas(run, [run.random_solution() for _ in range(64)], 64)
    expected = lanes.scores()
    lanes.swap_with_next([0, 62])
    expected[:2], expected[62:] = expected[1::-1], expected[:61:-1]
    assert lanes.scores() == expected


@pytest.mark.parametrize("temperature", [30.0, 1e4])
def test_strips_make_the_flips_of_a_plain_sweep(temperature):
    quantiles, walkers = kernels.annealing.exponential_quantiles(), []
    pending = kernels.strips.Pending(np.zeros(8, int), np.zeros(0, np.int16), 1, 1)
    for kernel, *first in ([kernels.annealing.sweep], [kernels.strips.sweep, pending]):
        case = random_case(1100, 0.9, "dense", largest=127)
        case.run.go_to(case.run.zero.x)
        case.run.call(kernel, *first, np.empty(len(quantiles), np.int32), quantiles, temperature, 3)
        assert case.holds(case.run.best)
        walkers.append(case.run.walker)
    plain, strips = walkers
    assert plain.flips.sum() > 500
    assert np.array_equal(plain.flips, strips.flips)
    assert np.array_equal(plain.keys, strips.keys)


@storages
@pytest.mark.parametrize("discrete", [True, False])
def test_bifurcation_follows_its_equations(storage, discrete):
    case, (dt, c, damping), steps = random_case(storage=storage), (0.7, 0.004, 0.2), 8
    x, y = np.random.default_rng(0).uniform(-0.1, 0.1, (2, case.n))
    p = np.ones(case.n)
    state = kernels.relaxation.Oscillators(*np.array([x, y, p, 0 * p, case.h], np.float32))
    dynamics = kernels.relaxation.Dynamics(discrete, dt, c, damping)
    couplings, meter = case.run.model.couplings, case.run.budget.meter
    kernels.relaxation.bifurcate(couplings, state, dynamics, steps, 20.0, 1, meter)
    for m in range(steps):
        p -= (1 - damping * x**2) * p / (20 - m)
        y += dt * (c * (case.J @ (np.sign(x) if discrete else x) + case.h) - p * x)
        x += dt * y
        y[np.abs(x) > 1], x = 0, np.clip(x, -1, 1)
    assert np.allclose(state.position, x, atol=1e-3)


@storages
def test_aligned_rotors_point_along_their_forces(storage):
    case = random_case(storage=storage)
    angles = np.random.default_rng(0).uniform(0, 7, case.n)
    rotors = np.array([np.cos(angles), np.sin(angles)], np.float32)
    fields = np.array([case.h, 0 * case.h], np.float32)
    run = case.run
    kernels.relaxation.align(run.model.couplings, rotors, fields.copy(), 300, 1, run.budget.meter)
    forces = fields + rotors @ case.J
    assert np.allclose(rotors, forces / np.hypot(*forces), atol=1e-2)


@pytest.mark.parametrize("sweeper", [LaneSweeper, PlaneSweeper])
def test_local_temperatures_keep_a_hub_moving(sweeper):
    star = np.zeros((65, 65))
    star[0, 1:] = star[1:, 0] = 1
    run = Case(star, np.zeros(65)).run

    def hubs_that_flip(local):
        lanes = Replicas(run, [run.zero], 64)
        sweeper(lanes, True).anneal([Heat(0.1, local, 1)])
        return int(lanes.spins[0, 0]).bit_count()

    assert hubs_that_flip(0) == 0 < hubs_that_flip(4)

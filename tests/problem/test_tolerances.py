"""What is called feasible or optimal is so, however large or small the numbers."""

from fractions import Fraction
from itertools import product

import dimod
import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.sampler import EvolvedSampler

F = np.float32


def model(costs, weights, sense, bound, constant=0, padding=0):
    """`padding` adds variables, so that there are too many to try every solution."""
    cqm, n = dimod.CQM(), len(costs)
    cqm.add_variables("BINARY", n + padding)
    cqm.set_objective([*enumerate(costs), *((n + k, 1) for k in range(padding))])
    cqm.add_constraint([*enumerate(weights), (constant,)], sense, bound)
    return cqm


@pytest.mark.parametrize("padding", [0, 25])
@pytest.mark.parametrize(
    ("row", "optimum"),
    [
        (([-1, -1], [0.1, 0.2], "<=", 12345.9, 12345.6), -2),
        (([-1, -1], [0.1, 0.2], "<=", 123456789012.9, 123456789012.6), -2),
        (([-1, -1], [0.1, 0.2], "<=", 123456789012.8, 123456789012.6), -1),
        (([-1] * 3, [F(0.1)] * 3, "<=", 0.3), -3),
        (([-1] * 3, [F(1234.7)] * 3, "==", 3704.1), -3),
        (([-1] * 3, [0.3333333] * 3, "==", 1), -3),
        (([-1] * 3, [0.1, 0.2, 0.1 + 0.2 - 0.3], "<=", 0.3), -3),
        (([-1, -1, 5], [1e-4, 1e-4, -1e9], "<=", 0), 0),
        (([-1, -1, 5], [1e-7, 1e-7, -1e15], "<=", 0), 0),
        (([-1, -1], [20e-7, 21e-7], "<=", 40e-7), -1),
        (([-1] * 3, [5e15, 5e15, 1], "<=", 1e16), -2),
        (([-1] * 3, [2.0**80, 2.0**80, 1], "<=", 2.0**81), -2),
    ],
)
def test_a_tolerance_neither_loses_the_optimum_nor_swallows_a_coefficient(row, optimum, padding):
    result = gq.solve(model(*row, padding=padding), work=2e7)
    assert (result.value, result.feasible) == (optimum, True)
    assert result.optimal or padding


def test_huge_terms_that_cancel_hide_no_small_one():
    assert gq.solve(model([-5, -5, -1], [1e12, -1e12, 1e-4], "<=", 0)).value == -10


def test_a_row_whose_variables_were_all_fixed_is_kept_within_its_rounding():
    for bound, feasible in [(0.3, True), (0.2999, False)]:
        cqm = model([-1, -1, -1], [0.1, 0.2], "<=", bound)
        cqm.fix_variables({0: 1, 1: 1})
        assert gq.solve(cqm).feasible is feasible


@pytest.mark.parametrize("seed", range(30))
def test_whole_rows_are_exact_at_any_size(seed):
    rng = np.random.default_rng(seed)
    weights = rng.integers(-3, 4, 7) * 2.0 ** rng.choice([0, 0, 30, 52, 60, 120], 7)
    costs, sense = rng.integers(-9, 10, 7), rng.choice(["<=", ">=", "=="])
    bound = weights @ rng.integers(0, 2, 7)
    problem, values = gq.load(model(costs, weights, sense, bound)), []
    for x in map(np.array, product((0, 1), repeat=7)):
        excess = sum(map(Fraction, weights[x == 1])) - Fraction(bound)
        kept = {"<=": excess <= 0, ">=": excess >= 0, "==": excess == 0}[sense]
        assert (problem.violation(x) == 0) == kept
        values += [costs @ x] * kept
    result = gq.solve(problem)
    assert result.feasible == result.optimal == bool(values)
    assert not values or result.value == min(values)


def test_a_whole_number_that_a_double_would_round_is_refused():
    with pytest.raises(gq.InputError, match="more digits than a double holds"):
        gq.solve(model([-1], [1e16], "<=", 1e16, constant=1))


@pytest.mark.parametrize("declared", [True, False])
@pytest.mark.parametrize(("large", "small"), [(1e12, 1e-4), (1e9, 1e-3), (1e6, 1), (1e18, 1)])
@pytest.mark.parametrize("seed", range(4))
def test_no_solution_beats_one_that_is_called_optimal(seed, large, small, declared):
    """Small costs, which differ in their fifth digit, beside large ones."""
    rng = np.random.default_rng(seed)
    costs = np.r_[large, large, small * (1 + 1e-5 * rng.permutation(12))]
    if declared:
        given = model(costs, [1, 1], "==", 1)
        given.add_constraint([(k, 1) for k in range(2, 14)], "==", 5)
        best = np.sort(costs[2:])[:5]
    else:  # at most one of the small ones pays
        given = np.diag(costs * np.r_[1, 1, -np.ones(12)]) + 2 * small * np.triu(np.ones(14), 1)
        best = [costs[2:].max()]
    result = gq.solve(given)
    if result.optimal or large == 1e6:
        assert result.optimal
        assert sorted(costs[2:][result.x[2:] == 1]) == list(best)


@pytest.mark.parametrize("padding", [0, 25])
def test_the_samplers_tolerances_reach_the_search(padding):
    def best(weights, bound, constant=0, **tolerances):
        cqm = model([-1, -1], weights, "<=", bound, constant, padding)
        first = EvolvedSampler().sample_cqm(cqm, work=2e7, seed=0, **tolerances).first
        assert first.is_feasible
        return first.energy

    assert (best([50, 51], 100), best([50, 51], 100, rtol=0.02)) == (-1, -2)
    assert (best([0.5, 0.501], 1), best([0.5, 0.501], 1, atol=0.01)) == (-1, -2)
    assert best([0.5, 0.5000001], 1) == -2
    assert best([0.5, 0.5000001], 1, atol=0, rtol=0) == -1
    assert best([0.1, 0.2], 12345.9, 12345.6, atol=0, rtol=0) == -1  # as dimod adds it up
    assert best([0.005, 0.0050005], 0.01) == -1  # within our tolerance, but not dimod's

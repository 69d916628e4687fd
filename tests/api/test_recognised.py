"""`feasible` speaks of what the user declared, and guesses go to `recognised`."""

import json

import numpy as np
import pytest

import ge_qubo as gq
from experiments.declared import knapsack


def least_squares(seed):
    """Six integers of four bits each, fitted to noisy data. It has no constraint."""
    rng = np.random.default_rng(seed)
    design = np.kron(rng.integers(-3, 4, (2, 6)) * (rng.random((2, 6)) < 0.6), [1, 2, 4, 8])
    data = rng.integers(-60, 60, 2)
    return design.T @ design - 2 * np.diag(data @ design)


@pytest.mark.parametrize("seed", range(8))
def test_a_bare_qubo_is_never_called_infeasible(seed, caplog):
    result = gq.solve(least_squares(seed), work=1e7, keep=3)
    assert {each.feasible for each in (result, *result.solutions)} == {None}
    assert not caplog.text


def test_guesses_are_counted_by_kind(caplog):
    problem = gq.load("qap:size=6")
    result = gq.solve(problem, work=1e7)
    assert result.recognised == [("one-hot", 12, 0), ("permutation", 1, 0)]
    weak = gq.solve(gq.load("set-partitioning:rows=60"), "LS(FI)", work=1e7)
    (tally,) = (each for each in weak.recognised if each.kind == "one-hot")
    assert 0 < tally.broken <= tally.count == 60
    assert (result.feasible, weak.feasible, caplog.text) == (None, None, "")


def test_nothing_is_guessed_without_penalties_or_beside_declared_constraints():
    assert gq.solve(gq.load("random:n=100"), "CSA", work=1e7).recognised == []
    result = gq.solve(knapsack(0, 30), work=1e7)
    assert (result.feasible, result.recognised) == (True, [])


def test_the_command_says_the_same(command):
    arguments = "solve", "qap:size=6", "--work", "1e7"
    facts = json.loads(command(*arguments, "--json").stdout)
    assert facts["feasible"] is None
    assert facts["recognised"][0] == {"kind": "one-hot", "count": 12, "broken": 0}
    summary = command(*arguments).stdout
    assert "12 one-hot (0 broken)" in summary and "feasible" not in summary

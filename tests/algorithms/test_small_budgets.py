"""Populations and replicas fit themselves to the budget, and a hopeless budget is reported."""

import numpy as np
import pytest

import ge_qubo as gq


def mean_value(problem, text, work):
    return np.mean([gq.solve(problem, text, work=work, seed=seed).value for seed in range(3)])


@pytest.mark.parametrize("work", [5e5, 3e6, 3e7])
@pytest.mark.parametrize("instance", ["random:n=2000", "palubeckis:n=1000", "hubs:n=5000"])
@pytest.mark.parametrize("text", ["default", "SA(replicas=4096, length=1)", "PT"])
def test_many_replicas_are_close_to_one_anneal(instance, work, text):
    problem = gq.load(instance)
    share = 0.97 if text == "PT" else 0.99
    assert mean_value(problem, text, work) >= share * mean_value(problem, "SA(length=1)", work)


@pytest.mark.parametrize("text", ["default", "SA(replicas=64, local=1)", "PA(local=1)"])
def test_no_small_budget_goes_on_setting_up_replicas_alone(text):
    problem = gq.load("random:n=120,degree=4,weights=pm1")
    least = 200_000 if text == "default" else 100_000  # its VNS shakes twice before any search
    values = [gq.solve(problem, text, work=work).value for work in range(least, 600_000, 10_000)]
    assert min(values) >= 0.9 * max(values)


def test_a_large_lattice_is_annealed_on_a_budget_of_a_few_passes():
    problem = gq.load("torus:rows=250")
    assert mean_value(problem, "default", 2e7) >= 0.99 * mean_value(problem, "SA(length=1)", 2e7)


def test_a_budget_that_is_too_small_is_reported_with_one_that_is_not(caplog):
    problem = gq.load("torus:rows=100")
    gq.solve(problem, work=1e5)
    assert "The budget is too small" in caplog.text
    advised = float(caplog.text.split("Give it ")[1].split()[0])
    caplog.clear()
    gq.solve(problem, work=advised / 2)
    gq.solve(problem, work=1e5, target=-1e6)
    assert not caplog.text


def test_looking_at_pairs_leaves_work_for_moves_where_rows_are_long(data):
    result = gq.solve(gq.load(data / "qoblib" / "portfolio_a050_t10.qs.xz"), "TS2", work=5e8)
    assert result.moves > 5000
    assert result.value < -300_000

import math

import pytest

from experiments.cliffs import runs
from experiments.cliffs.hunt import CLIFF, against_itself, against_panel, panel, recipe_case
from experiments.cliffs.runs import Bench, Case, gap_table

GRAPH = Case("random:n=600,weights=pm1", 2e6)


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.sqlite"


def test_a_descent_has_a_cliff_and_an_anneal_has_none(store):
    bench = Bench(GRAPH, store)
    poor, good = (against_panel(text, bench) for text in ("LS(FI)", "SA(length=1)"))
    assert poor.behind > 0.05 and poor.seeds == 3
    assert good.behind < CLIFF


def test_only_constraints_bring_in_their_searches(store):
    assert "CSA" not in panel(Bench(GRAPH, store))
    assert {"CSA", "STS"} <= panel(Bench(Case("multi-knapsack:n=30", 1e6), store)).keys()
    assert "STS" not in panel(Bench(Case("multi-knapsack:n=2500", 1e6), store))


def test_stored_runs_serve_another_algorithm_with_the_same_branch(store, monkeypatch):
    first = gap_table({"a": "STS", "b": "LS(FI)"}, [GRAPH], seeds=2, store=store)
    monkeypatch.delattr(runs, "run_once")
    again = gap_table({"a": "IF(n < 9, SA, STS)", "b": "LS(FI)"}, [GRAPH], seeds=2, store=store)
    assert again == first
    assert first[GRAPH]["a"] < first[GRAPH]["b"]


def test_a_best_near_zero_is_measured_against_a_descent_only_without_constraints(store):
    free, bound = Bench(Case("glass:n=50", 1e6), store), Bench(Case("qap:size=5", 1e6), store)
    free._descent = bound._descent = 200
    assert (free.gap(2, 0), bound.gap(2, 0)) == (0.01, 1)
    assert bound.gaps({"a": [math.inf, 100], "b": [100, 125]}) == pytest.approx(
        {"a": 0.5, "b": 0.1}
    )


def test_doubling_finds_a_branch_that_is_worse_with_more_work(store):
    bench = Bench(GRAPH._replace(work=5e5), store)
    limit = 1.5 * bench.features["sweeps"]
    worse = against_itself(f"IF(sweeps < {limit}, SA(length=1), LS(FI))", bench)
    assert worse.p < 1e-3 and worse.loss > 0.05
    assert against_itself(f"IF(sweeps < {limit}, LS(FI), SA(length=1))", bench) is None


def test_budgets_span_their_range_unless_capped():
    works = [recipe_case(seed).work for seed in range(100)]
    assert 1e6 <= min(works) < 2e6 and 5e8 < max(works) <= 1e9
    assert max(recipe_case(seed, 3e7).work for seed in range(100)) == 3e7

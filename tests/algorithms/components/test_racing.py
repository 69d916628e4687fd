from itertools import pairwise

import pytest

import ge_qubo as gq
from ge_qubo.algorithms.components import racing

POOR, GOOD = "GRA(ZERO(alpha=1), m=1)", "SA(length=1)"


def shares(result):
    return [row.total_work / result.work for row in result.profile if len(row.path) == 1]


@pytest.mark.parametrize("place", range(3))
def test_the_leader_gets_the_budget_wherever_it_stands(place):
    members = [POOR, POOR]
    members.insert(place, GOOD)
    text = f"RACE({', '.join(members)}, finalists=1)"
    result = gq.solve(gq.load("random:n=500"), text, work=1e8)
    assert 0.01 < min(shares(result)) <= 0.05
    assert shares(result)[place] == pytest.approx(0.9, abs=0.01)


def test_a_finalist_keeps_the_turn_only_while_it_improves(monkeypatch):
    turns, search_for = [], racing._search_for

    def watched(run, search, start, work):
        search_for(run, search, start, work)
        turns.append((search.name, run.best > start))

    monkeypatch.setattr(racing, "_search_for", watched)
    text = f"RACE({POOR}, STS, {GOOD}, trial=0.02, turn=0.05)"
    gq.solve(gq.load("random:n=2000,weights=wide"), text, work=1e8)
    turns = turns[3:]  # without the trials
    assert {name for name, _ in turns} == {"STS", "SA"}
    assert {has_improved for _, has_improved in turns} == {True, False}
    for (name, has_improved), (following, _) in pairwise(turns):
        assert (following == name) == has_improved


def test_a_member_that_a_condition_rules_out_builds_no_penalties():
    text = "RACE(WEIGHTING, IF(declared < 0.5, STS, CTS))"
    assert gq.solve(gq.load("multi-knapsack:n=20000,knapsacks=1"), text, work=3e7).feasible


def test_a_trial_is_a_whole_budget_to_its_search():
    """Cut off at 4% of its schedule, the anneal would still be hot, and would lose to a descent."""
    text = "RACE(LS(BI), SA(hot=5, length=1), finalists=1)"
    assert shares(gq.solve(gq.load("random:n=500"), text, work=2e8))[1] > 0.9


def test_feasibility_leads_and_a_run_repeats():
    problem, text = gq.load("location:sites=20"), "RACE(LS(BI), WEIGHTING, RACE(CSA, STS))"
    first, again = (gq.solve(problem, text, work=1e8) for _ in range(2))
    assert first.feasible and shares(first)[0] < 0.2
    assert (first.x.tolist(), first.work) == (again.x.tolist(), again.work)


def test_a_target_a_callback_or_a_clock_ends_the_whole_run_within_a_trial():
    problem, text = gq.load("torus:rows=10,weights=one"), "RACE(STS, SA, trial=0.5)"
    assert gq.solve(problem, text, work=1e12, target=200).work < 1e8
    assert gq.solve(problem, text, work=1e12, on_improvement=lambda *_: True).work < 1e9
    assert gq.solve(problem, text, time=0.05).value == 200


@pytest.mark.parametrize(("work", "tried"), [(1e6, 1), (5.8e6, 2), (8e6, 3)])
def test_a_small_budget_tries_only_as_many_as_can_show_something(work, tried):
    problem = gq.load("recipe:n=300,graph=random,constraints=labels,extra=none,writing=squared")
    result = gq.solve(problem, "RACE(WEIGHTING, CSA(length=1), STS)", work=work)
    assert [share > 0.1 for share in shares(result)] == [place < tried for place in range(3)]


def test_an_optimum_that_a_trial_proves_ends_the_run():
    result = gq.solve(gq.load("glass:n=12"), "RACE(STS, EXACT(STS))", work=1e8)
    assert result.optimal and result.work < 1e7

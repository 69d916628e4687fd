"""A run with no budget ends when short trials agree."""

import pytest

import ge_qubo as gq
from ge_qubo.api.budgets import default_work
from tests.models import program

EASY = gq.load("torus:rows=16,weights=one")


def test_an_easy_problem_ends_early_at_its_optimum_and_repeats():
    first, again = (gq.solve(EASY, "SA(length=1)") for _ in range(2))
    assert first.value == 2 * 16 * 16
    assert first.work == again.work < default_work(EASY) / 7
    assert not first.optimal


def test_a_hard_problem_gets_all_its_work():
    hard = gq.load("torus:rows=16,weights=gaussian")
    assert gq.solve(hard, "LS(BI)").work > 0.99 * default_work(hard)


@pytest.mark.parametrize("options", [{"work": default_work(EASY)}, {"keep": 3}, {"target": 999}])
def test_a_budget_a_list_or_a_missed_target_gets_all_its_work(options):
    assert gq.solve(EASY, "SA(length=1)", **options).work > 0.99 * default_work(EASY)


def test_trials_that_agree_on_a_violation_end_nothing(monkeypatch):
    monkeypatch.setattr("ge_qubo.api.budgets.default_work", lambda _: 10**8)
    costs, ones = list(range(1, 31)), [1] * 30
    possible, impossible = (
        gq.solve(program(costs, [[2 * one for one in ones]], [total], [total]), "WEIGHTING")
        for total in (10, 11)
    )
    assert possible.work < 2e7 < impossible.work

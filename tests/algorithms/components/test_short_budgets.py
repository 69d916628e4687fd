import pytest

import ge_qubo as gq
from ge_qubo.algorithms.components.constrained import is_too_short_for_rows
from ge_qubo.algorithms.components.doubt import Doubt
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.reductions.prepare import prepare

SETS = (
    "recipe:n=3000,graph=none,weights=positive,scales=1,extra=none,length=8,constraints=conflicts"
)


@pytest.mark.parametrize("writing", ["declared", "compact"])
@pytest.mark.parametrize("text", ["WEIGHTING", "CSA", "CTS"])
def test_a_budget_too_small_for_the_rows_goes_to_flips(text, writing):
    problem = gq.load(f"{SETS},writing={writing}")
    ours, plain = (gq.solve(problem, each, work=1.5e6) for each in (text, "STS"))
    assert ours.feasible is not False
    assert ours.value == plain.value < -10_000


@pytest.mark.parametrize(
    ("call", "work", "is_short"),
    [
        (f"{SETS},writing=declared", 1.5e6, True),
        (f"{SETS},writing=declared", 5e6, False),
        ("multi-knapsack:n=2000", 1e5, False),  # its penalties would be large
        ("qap:size=8", 1e4, False),
    ],
)
def test_when_flips_stand_in(call, work, is_short):
    run = Execution(prepare(gq.load(call)), parse("CSA"), seed=0, work=work).run
    assert is_too_short_for_rows(run) == is_short


def test_a_descent_comes_before_rows_that_the_budget_cannot_finish():
    problem = gq.load("recipe:seed=100144")
    ours, plain = (gq.solve(problem, each, work=2.7e6).value for each in ("WEIGHTING", "LS(FI)"))
    assert ours < 2 * plain


def test_flips_get_more_work_only_while_the_rows_are_behind_them():
    run = Execution(prepare(gq.load(f"{SETS},writing=compact")), parse("CSA"), seed=0, work=1e9).run
    doubt, poor = Doubt.of(run), run.random_solution()
    doubt.before(run, poor)

    def work_after(found):
        before = run.budget.spent
        assert doubt.after(run, found, 1e7).score >= found.score
        return run.budget.spent - before

    assert work_after(poor) > 5 * work_after(run.best)


@pytest.mark.parametrize("text", ["SA(length=1)", "SA(CLUSTER, replicas=64)", "PA"])
def test_a_budget_too_small_to_anneal_goes_to_tabu_search(text):
    problem = gq.load("recipe:n=12000,graph=random,degree=20,constraints=none,variables=bits")
    ours, plain = (gq.solve(problem, each, work=1.2e6) for each in (text, "STS"))
    assert ours.value == plain.value

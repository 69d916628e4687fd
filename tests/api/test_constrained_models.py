"""Models with declared constraints in `solve`, `compare` and `design`."""

import dimod
import pytest

import ge_qubo as gq
from experiments.declared import assignment, from_cqm, knapsack, optimum, schedule, through_bqm


@pytest.mark.parametrize(
    "cqm",
    [knapsack(0, 40, 2), assignment(0, 4, 12), schedule(0, 4, 3, 18)],
    ids=["knapsack", "assignment", "schedule"],
)
def test_a_cqm_is_solved_feasibly_and_no_worse_than_its_bqm(cqm):
    direct, converted = from_cqm(cqm, 5e7, 0), through_bqm(cqm, 5e7, 0)
    assert direct == optimum(cqm)
    assert converted is None or direct <= converted


def cover(n=30):
    """With so weak a penalty, flips choose nothing: that has the best value, and is infeasible."""
    cqm = dimod.CQM()
    cqm.add_variables("BINARY", n)
    cqm.set_objective((i, 10 + i) for i in range(n))
    cqm.add_constraint([(i, 1) for i in range(n)], ">=", n - 2, label="most")
    return gq.Problem.from_cqm(cqm, penalty=1e-3)


BEST = sum(range(10, 38))


def test_a_feasible_algorithm_wins_a_comparison():
    found = gq.compare(cover(), ["STS", "CTS"], work=2e6, repeats=2, jobs=1).as_json()
    results = {row["algorithm"]: row for row in found["results"]}
    assert (results["STS"]["infeasible"], results["STS"]["best_value"]) == (2, None)
    assert (results["CTS"]["infeasible"], results["CTS"]["best_value"]) == (0, BEST)


def test_a_feasible_algorithm_wins_a_campaign_and_the_journal_keeps_violations(tmp_path):
    grammar = "<start> ::= STS | SA | LS(BI) | CTS\n"
    gq.design(train=[cover()], grammar=grammar, runs=40, work=2e6, jobs=1, out=tmp_path / "c")
    campaign = gq.open_campaign(tmp_path / "c")
    assert campaign.winner.structure == "CTS"
    runs = campaign.record.training
    assert {run.value for run in runs if not run.violation} == {BEST}
    assert any(run.violation and run.value < BEST for run in runs)

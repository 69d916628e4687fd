"""Every later release must read `fixtures/format-3`, which a real campaign wrote.

It trained and tested on a covering program, whose constraints are declared, and on a quadratic
assignment whose penalties are so weak that good solutions break them.
"""

import shutil
from pathlib import Path

import pytest

import ge_qubo as gq
from ge_qubo.campaign.folder import reopen_problem

FIXTURE = Path(__file__).parent / "fixtures" / "format-3"
WINNER = "STS(tenure=5, stagnation=10*n, iterations=inf)"


@pytest.fixture
def campaign(tmp_path):
    return gq.open_campaign(shutil.copytree(FIXTURE, tmp_path / "old"))


def test_it_opens_whole(campaign):
    record = campaign.record
    assert (record.format, record.state, record.phases) == (3, "finished", (30,))
    kinds = record.training, record.tests, record.ladder, record.validation, record.generations
    assert list(map(len, kinds)) == [30, 12, 28, 8, 3]
    assert campaign.winner.text == WINNER
    assert campaign.winning_candidate.genotype == {"start": [0, 5]}


def test_its_runs_keep_declared_and_recognised_constraints_apart(campaign):
    record = campaign.record
    assert [(r.instance, r.seed, r.value, r.broken) for r in record.tests if r.text == WINNER] == [
        (2, 444905314, 1969, 0),
        (2, 1837336564, 2247, 0),
        (3, 2229503478, 46, 7),
        (3, 4091852128, 46, 7),
    ]
    declared, penalised = ([r for r in record.training if r.instance == at] for at in (0, 1))
    assert (sum(r.violation for r in declared), sum(r.broken for r in declared)) == (6, 0)
    assert (sum(r.violation for r in penalised), sum(r.broken for r in penalised)) == (0, 29)


def test_its_instances_are_the_problems_that_it_ran_on(campaign):
    record = campaign.record
    problems = [reopen_problem(record, place) for place in range(4)]
    assert [each.fingerprint for each in problems] == [e.fingerprint for e in record.instances]
    assert [(each.n, bool(each.declared)) for each in problems] == [(40, True), (36, False)] * 2


def test_it_gets_a_report(campaign):
    page = campaign.report().read_text(encoding="utf-8")
    assert "tenure=5" in page and "better in 4 of 8 paired runs" in page

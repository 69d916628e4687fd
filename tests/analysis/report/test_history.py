from dataclasses import replace

import pytest

from ge_qubo.analysis.report.history import History, outermost
from ge_qubo.analysis.report.races import finishes


def test_standing_is_the_share_of_runs_beaten_with_ties_as_half(record):
    history = History(record)
    assert history.standing("B(x=2)") == pytest.approx(100 * 6.5 / 8)
    assert history.standing("A(x=1)") == pytest.approx(100 * 1 / 8)  # a failed run beats none


def test_among_equal_values_the_faster_stands_higher(record, run):
    history = History(replace(record, training=(run(10, "slow", at=90), run(10, "fast", at=5))))
    assert (history.standing("slow"), history.standing("fast")) == (25, 75)


def test_entrants_that_take_one_branch_share_its_runs(record):
    first, second = record.generations
    b, c = (replace(entrant, branches=(7,)) for entrant in second.entrants)
    races = (replace(first, entrants=(first.entrants[0], b)), replace(second, entrants=(b, c)))
    history = History(replace(record, generations=races))
    assert history.runs_of(c.text) == 6
    assert history.standing(c.text) == history.standing(b.text) == pytest.approx(100 * 5 / 8)


def test_reigns_tell_birth_and_lead(record):
    reigns = [(r.entrant.born, r.elite, r.leader) for r in History(record).reigns()]
    assert reigns == [(1, [1, 2], [1]), (2, [2], [2])]


def test_a_race_loses_an_entrant_after_its_last_block(record):
    race = record.generations[0]
    assert [(f.blocks, f.fate) for f in finishes(race)] == [(3, "elite"), (2, "eliminated")]


def test_the_census_counts_each_generation(record):
    assert History(record).census(outermost) == [{"A": 1, "B": 1}, {"B": 2}]

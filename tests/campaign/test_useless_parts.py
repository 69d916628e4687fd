"""Made-up results decide which parts of a winner, all of which ran, have an effect."""

from dataclasses import replace
from random import Random

import pytest

from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.trees import parts
from ge_qubo.trace import ProfileRow

TRAIN = [f"random:n=20,degree=3,seed={seed}" for seed in range(1, 7)]
LOOP = "ILS(STS(iterations=300), RANDOM(GAMMAM))"


@pytest.fixture
def campaign(run_small, fake_pool, tmp_path):
    """A campaign of one sentence. `gain(task)` is added to a value with a deviation of 1."""

    def run(text, gain=lambda task: 0, runs=1000):
        def made_up(task, outcome):
            rows = (ProfileRow(part.name, 9, 1, at, 1) for at, part in parts(parse(task.text)))
            value = 1000 + gain(task) + Random(repr(task)).gauss(0, 1)
            return replace(outcome, value=value, work_to_best=0, profile=tuple(rows))

        fake_pool.adjust = made_up
        train = [{"path": each, "sense": "max"} for each in TRAIN]
        settings = {"train": train, "test": [], "baselines": [], "against": "LS(BI)"}
        return run_small(tmp_path, grammar=f"<start> ::= {text}", runs=runs, **settings)

    return run


def test_a_loop_that_ran_and_did_no_good_is_struck(campaign):
    winner = campaign(LOOP).winner
    assert parse(winner.text).structure == "STS"
    assert winner.simplification.struck == ("ILS", "RANDOM", "GAMMAM")
    assert winner.simplification.blocks >= 32


def test_a_loop_that_helps_by_as_much_as_the_noise_stays(campaign):
    assert campaign(LOOP, lambda task: "ILS" in task.text).winner.simplification is None


def test_a_race_keeps_the_member_that_one_case_needs_and_loses_the_useless_one(campaign):
    def gain(task):
        return 30 * ("SA" in task.text and task.instance == 2) + 9 * ("STS" in task.text)

    record = campaign("RACE(LS(BI), SA, STS)", gain)
    assert parse(record.winner.text).structure == "RACE(SA, STS)"
    assert len(record.checks) <= 0.16 * record.budget


def test_a_campaign_too_small_for_a_test_with_power_keeps_what_ran(campaign):
    record = campaign(LOOP, runs=60)
    assert record.winner.simplification is None
    assert not record.checks

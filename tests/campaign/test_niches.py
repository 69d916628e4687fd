"""Campaigns whose training set is split, with made-up results."""

from collections import Counter, defaultdict
from dataclasses import replace

import pytest

import ge_qubo as gq
from ge_qubo.algorithms.components.combinators import MOST_ENUMERATED, leaf_for
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.api.pedigree import Pedigree
from ge_qubo.campaign.conditions import bounds_of, narrowed, written
from ge_qubo.campaign.deadline import Deadline, OutOfTimeError
from ge_qubo.campaign.niches import niches_of
from ge_qubo.campaign.progress import leaders_gap
from ge_qubo.campaign.record import open_record
from ge_qubo.errors import InputError
from ge_qubo.evolution import loop

GRAMMAR = """
<start>  ::= <method> | <method> | IF(degree < logreal[1, 1000], <start>, <start>)
<method> ::= STS(tenure=int[1, 99]) | RTS(tenure=int[1, 99])
"""
SPARSE, DENSE = "random:n=200,degree=4,seed=", "random:n=90,degree=70,seed="
MIXED = {
    "grammar": GRAMMAR,
    "train": [f"{SPARSE}1", f"{DENSE}1"],
    "test": [f"{SPARSE}2", f"{DENSE}2"],
    "baselines": [],
    "runs": 200,
}


@pytest.fixture(autouse=True)
def _split_from_100_runs(monkeypatch):
    monkeypatch.setattr(loop, "most_niches", lambda runs, settings: 1 + (runs >= 100))


@pytest.fixture
def run_mixed(run_small, fake_pool):
    """A long STS is best on the sparse instances, and a long RTS on the dense."""

    def by_branch(task, outcome):
        if "TS(" not in task.text or "SA(" in task.text:  # `default`
            return replace(outcome, value=0)
        is_dense = task.instance % 2
        branch = parse(narrowed(task.text, [{"degree": 70 if is_dense else 4}]))
        suits = (branch.name == "RTS") == is_dense
        return replace(outcome, value=1000 * suits + int(str(branch.tenure)), work_to_best=1)

    fake_pool.adjust = by_branch
    return lambda folder, options=(), **settings: run_small(folder, options, **MIXED | settings)


def test_conditions_keep_only_the_tightest_bounds():
    bounds = bounds_of("degree < 90, n >= 5, degree >= 3, degree >= 10, degree < 20.5, n >= 1e+16")
    assert written(bounds) == "10 <= degree < 20.5, n >= 1e+16"


def test_text_is_narrowed_to_the_branches_that_cases_take():
    inner = "IF(n < 9, A(x=min(n, 2)), SEQ(B, IF(n < 3, C, D)))"
    text = f"IF(degree < 5, {inner}, E)"
    small, large = {"degree": 4, "n": 8}, {"degree": 4, "n": 9}
    assert narrowed(text, [small, large]) == inner
    assert narrowed(text, [large]) == "SEQ(B, IF(n < 3, C, D))"
    assert narrowed(text, [small, {"degree": 5}]) == "IF(degree < 5, A(x=min(n, 2)), E)"


@pytest.mark.parametrize("n", [MOST_ENUMERATED, MOST_ENUMERATED + 1])
def test_text_is_narrowed_through_exact_as_the_search_does_it(n):
    algorithm, case = parse("EXACT(IF(degree < 5, SA, STS))"), {"degree": 7, "n": n}
    assert narrowed(algorithm.text, [case]) == leaf_for(algorithm, case).text


def test_each_niche_has_its_cases_runs_and_specialist(run_mixed, tmp_path, caplog):
    caplog.set_level("INFO")
    told = []
    record = run_mixed(tmp_path, {"on_progress": told.append})
    sparse, dense = niches_of(record)
    assert (sparse.instances, dense.instances) == ((f"{SPARSE}1",), (f"{DENSE}1",))
    assert sparse.runs + dense.runs == 200
    assert record.winner.text == f"IF({sparse.conditions}, {sparse.specialist}, {dense.specialist})"
    assert f"Leader where {dense.conditions}," in caplog.text
    assert "200/200 runs: the specialists of 2 niches are joined" in caplog.text
    # The bar tells of the portfolio, and not of the niche that raced last.
    gap = leaders_gap(record.generations, record.training, record.instances)
    last_race = [now for now in told if now.stage == "training"][-2]
    assert (last_race.leader, last_race.gap) == ("IF(STS, RTS)", gap)


def test_leaders_share_the_validation_of_a_branch(run_mixed, tmp_path):
    record = run_mixed(tmp_path, repeats=20)
    leaders = {race.leader for race in record.generations}
    branches = defaultdict(Counter)
    for run in record.validation:
        branches[run.instance, run.seed][record.branch(run.text, run.instance)] += 1
    assert {place for place, _ in branches} == {2, 3}
    for (place, _), own in branches.items():
        assert own == Counter({record.branch(text, place) for text in leaders})
    assert len(record.validation) < len(leaders) * len(branches)
    assert len(set(record.validation) - set(record.tests)) <= 0.06 * 200


def test_a_dear_test_instance_does_not_make_the_ladder_dear(run_mixed, tmp_path):
    cheap = [{"path": f"random:n={n}", "work": 4e4} for n in range(20, 39)]
    record = run_mixed(tmp_path, test=[{"path": f"{SPARSE}2", "work": 4e7}, *cheap], repeats=1)
    beside = [run for run in record.ladder if run.budget != record.instances[run.instance].work]
    assert 0 < sum(run.budget for run in beside) <= 0.15 * 200 * 4e6


def test_it_resumes_as_if_undisturbed(run_mixed, fake_pool, essence, tmp_path):
    whole = run_mixed(tmp_path / "whole")
    total, fake_pool.finished = len(fake_pool.finished), []
    for fake_pool.interrupt_after in (130, total - 30):
        with pytest.raises(KeyboardInterrupt):
            run_mixed(tmp_path / "cut")
    fake_pool.interrupt_after = None
    assert essence(run_mixed(tmp_path / "cut")) == essence(whole)
    assert len(fake_pool.finished) == total


def test_a_deadline_before_every_niche_has_raced(run_mixed, tmp_path):
    class AfterOneRace(Deadline):
        def check(self):
            if (tmp_path / "winner.alg").exists():
                raise OutOfTimeError

    assert run_mixed(tmp_path, {"deadline": AfterOneRace()}).out_of_time
    campaign = gq.open_campaign(tmp_path)
    raced, waiting = campaign.niches
    assert (raced.specialist, waiting.specialist) == (campaign.winner.text, None)
    assert "has not raced yet" in str(Pedigree.of(tmp_path))
    assert "none yet" in campaign.report().read_text(encoding="utf-8")


def test_an_unfinished_portfolio_has_a_pedigree(run_mixed, fake_pool, tmp_path):
    fake_pool.interrupt_after = 130
    with pytest.raises(KeyboardInterrupt):
        run_mixed(tmp_path)
    campaign = gq.open_campaign(tmp_path)
    best, specialists = campaign.winning_candidate, [each.specialist for each in campaign.niches]
    assert (best.text, best.origin) == (campaign.winner.text, "portfolio")
    assert list(best.parents) == specialists
    assert [each["raced"] for each in Pedigree.of(tmp_path).as_dict()["specialists"]] == specialists


def test_an_extension_may_split_what_was_one(run_mixed, tmp_path):
    before = run_mixed(tmp_path, runs=60)
    assert not niches_of(before)
    for niche in niches_of(run_mixed(tmp_path)):
        assert niche.races[: len(before.generations)] == before.generations
        assert niche.races[-1].niche == niche.conditions


def test_a_niches_line_names_only_its_branch_of_a_given_portfolio(run_mixed, tmp_path, caplog):
    caplog.set_level("INFO")
    run_mixed(tmp_path, start_from="IF(degree < 30, STS(tenure=500), RTS(tenure=500))")
    assert {line.rpartition(": ")[2] for line in caplog.messages if "Leader" in line} == {
        "STS",
        "RTS",
    }


def test_a_portfolio_that_always_failed_is_no_winner(fake_pool):
    fake_pool.fails = lambda task: True
    with pytest.raises(InputError, match="no candidate worked"):
        gq.design(**MIXED | {"test": []})


def test_each_replicate_has_its_own_niches(run_mixed, tmp_path):
    run_mixed(tmp_path, seed=[1, 2])
    record = open_record(tmp_path)
    assert [len(niches_of(each)) for each in (record, *record.replicates)] == [2, 2, 2]
    frame = gq.open_campaign(tmp_path).to_frame()
    assert frame.groupby(["replicate", "niche"]).instance.nunique().tolist() == [2] * 4

"""Each key of a campaign changes what happens. The workers make their results up."""

from collections import Counter
from dataclasses import replace

import pytest

from ge_qubo.algorithms.language.notation import parse
from ge_qubo.campaign import deadline
from ge_qubo.campaign.document import read_document
from ge_qubo.campaign.driver import run_campaign
from ge_qubo.campaign.plan import make_plan
from ge_qubo.trace import Point

pytestmark = pytest.mark.usefixtures("fake_pool")

TWO = "<start> ::= STS | SA"
TRAIN = "random:n=150,degree=6,weights=one,seed=1"  # a cut, so it is maximised


def tabu_starts_well_and_annealing_ends_better(task, outcome):
    share, value = (0.001, 100) if task.text.startswith("STS") else (0.9, 110)
    trace = (Point(0, 0.0, 0), Point(share * task.work, 0.0, value))
    return replace(outcome, value=value, work_to_best=trace[-1].work, trace=trace)


@pytest.mark.parametrize(
    ("objective", "target", "winner"),
    [
        ("value", None, "SA"),
        ("anytime", None, "STS"),
        ("target", 100, "STS"),
        ("target", 101, "SA"),
        ("target", 999, "SA"),  # out of reach, so the value decides
    ],
)
def test_the_objective_chooses_the_winner(
    run_small, fake_pool, tmp_path, objective, target, winner
):
    fake_pool.adjust = tabu_starts_well_and_annealing_ends_better
    train = {"path": TRAIN, "target": target}
    record = run_small(tmp_path, grammar=TWO, runs=20, train=train, objective=objective)
    assert parse(record.winner.text).name == winner
    assert not hasattr(fake_pool.finished[0], "target")  # so no component can read it


@pytest.mark.parametrize("objective", ["value", "anytime", "target"])
def test_a_feasible_run_beats_any_infeasible_one(run_small, fake_pool, tmp_path, objective):
    def tabu_is_better_but_infeasible(task, outcome):
        value, violation = (500, 0.5) if task.text.startswith("STS") else (1, 0.0)
        return replace(outcome, value=value, violation=violation, trace=(Point(0, 0.0, value),))

    fake_pool.adjust = tabu_is_better_but_infeasible
    train = {"path": TRAIN, "target": 100}
    record = run_small(tmp_path, grammar=TWO, runs=20, train=train, objective=objective)
    assert parse(record.winner.text).name == "SA"
    assert {run.violation for run in record.training} == {0, 0.5}


def test_a_winner_for_a_range_suits_most_of_it(run_small, fake_pool, tmp_path):
    def annealing_needs_the_most_work(task, outcome):
        value = 5 if task.text.startswith("STS") else 9 if task.work > 9e7 else 1
        return replace(outcome, value=value)

    fake_pool.adjust = annealing_needs_the_most_work
    settings = {"grammar": TWO, "runs": 60, "train": TRAIN}
    assert run_small(tmp_path / "top", work=1e8, **settings).winner.text.startswith("SA")
    record = run_small(tmp_path / "range", work=[1e4, 1e8], **settings)
    assert record.winner.text.startswith("STS")
    assert {run.budget for run in record.training} == {1e4, 1e5, 1e6, 1e7, 1e8}
    assert len({(run.seed, run.budget) for run in record.training}) == 30  # both on each block
    assert {run.budget for run in record.tests} == {1e8}
    assert min(run.budget for run in record.ladder) == 1e4


def test_the_search_and_the_race_get_their_settings(run_small, tmp_path):
    usual = run_small(tmp_path / "usual")
    record = run_small(tmp_path / "set", search={"elites": 2}, race={"screen": False})
    assert (len(usual.elites), len(record.elites)) == (4, 2)

    def rules(record):
        return Counter(each.rule for race in record.generations for each in race.eliminations)

    assert rules(usual)["screen"] > 0 == rules(record)["screen"]
    assert record.settings.search_settings["elites"] == 2
    assert record.settings.race_settings["screen"] is False


def test_tune_keeps_the_structure_and_meets_the_untuned(run_small, tmp_path):
    given = parse("ILS(STS(tenure=7), RANDOM(GAMMAM))")
    record = run_small(tmp_path, grammar=None, tune=given, runs=100)
    texts = {run.text for run in record.training}
    assert given.text in texts
    assert len(texts) > 10
    assert {parse(text).structure for text in texts} == {given.structure}
    assert (record.baselines[0].name, record.baselines[0].text) == ("untuned", given.text)


@pytest.mark.parametrize(
    "settings",
    [
        {"work": [1e5, 4e6], "objective": "anytime", "search": {"mutate": "numbers"}},
        {"objective": "target", "train": {"path": TRAIN, "target": 70}, "race": {"alpha": 0.2}},
        {"grammar": None, "tune": "STS(tenure=7)"},
        {"seed": [3, 1]},
    ],
)
def test_the_folders_own_file_extends_the_campaign(run_small, tmp_path, settings):
    first = run_small(tmp_path, runs=40, **settings)
    document = read_document(tmp_path / "campaign.yaml")
    document.override({"runs": 60})
    extended = run_campaign(make_plan(document), tmp_path)
    assert (extended.phases, extended.instances) == ((40, 20), first.instances)


@pytest.fixture
def a_second_a_run(fake_pool, monkeypatch):
    monkeypatch.setattr(deadline, "monotonic", lambda: len(fake_pool.finished))


@pytest.mark.usefixtures("a_second_a_run")
@pytest.mark.parametrize("seed", [1, [1, 2]])
def test_a_deadline_stops_in_time_and_changes_nothing(
    run_small, fake_pool, essence, tmp_path, seed
):
    whole = run_small(tmp_path / "whole", runs=120, seed=seed)
    needed, states = len(fake_pool.finished), []
    while "finished" not in states:
        before = len(fake_pool.finished)
        record = run_small(tmp_path / "pieces", runs=120, seed=seed, deadline="50s")
        assert 0 < len(fake_pool.finished) - before < 50
        assert (tmp_path / "pieces" / "winner.alg").read_text() == record.winner.tree + "\n"
        assert record.out_of_time == (record.state != "finished")
        states.append(record.state)
    assert essence(record) == essence(whole)
    assert len(fake_pool.finished) == 2 * needed


@pytest.mark.usefixtures("a_second_a_run")
def test_a_deadline_in_the_first_race_gives_its_best_run(run_small, tmp_path):
    record = run_small(tmp_path, train=TRAIN, deadline=10)
    assert not record.generations
    assert record.winner.text == max(record.spare, key=lambda run: run.value).text


def test_a_deadline_that_starting_uses_up_still_allows_a_short_run(run_small, tmp_path):
    assert len(run_small(tmp_path / "short", deadline=1e-6, work=1).spare) == 1
    assert run_small(tmp_path / "long", deadline=1e-6).winner is None

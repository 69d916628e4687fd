"""The driver's logic, over workers that make their results up."""

import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from dataclasses import replace
from random import Random

import pytest

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.campaign import journal, plan
from ge_qubo.campaign.document import read_document
from ge_qubo.campaign.driver import run_campaign
from ge_qubo.campaign.folder import claim, reopen_problem
from ge_qubo.campaign.record import JOURNAL, open_record
from ge_qubo.errors import InputError

pytestmark = pytest.mark.usefixtures("fake_pool")


def test_the_budget_is_spent_and_the_test_is_outside_it(run_small, fake_pool, tmp_path):
    record = run_small(tmp_path)
    assert len(record.training) == record.generations[-1].runs == 240
    assert {run.instance for run in record.training} == {0, 1}
    assert {run.instance for run in record.tests} == {2}
    tested = {algorithm.text for algorithm in record.elites + record.baselines}
    assert Counter(run.text for run in record.tests) == dict.fromkeys(tested, 2)
    assert not {run.seed for run in record.tests} & {run.seed for run in record.training}
    assert len(fake_pool.finished) == 240 + len({*record.tests, *record.ladder, *record.validation})
    assert resolve_algorithm(tmp_path).text == record.winner.text


def test_test_instances_have_no_say(run_small, tmp_path):
    one, other = run_small(tmp_path / "a"), run_small(tmp_path / "b", test=[], baselines=[])
    assert one.generations == other.generations


def test_idle_workers_run_ahead_and_change_nothing(run_small, fake_pool, essence, tmp_path):
    alone = run_small(tmp_path / "alone")
    fake_pool.slots = 40
    many = run_small(tmp_path / "many")
    assert essence(many) == essence(alone)
    assert many.spare
    assert not alone.spare


@pytest.mark.parametrize("slots", [1, 12])
def test_interruptions_lose_and_repeat_nothing(run_small, fake_pool, essence, tmp_path, slots):
    whole = run_small(tmp_path / "whole")
    last = len(fake_pool.finished) - 1  # in the held-out test, when there is one worker
    fake_pool.finished.clear()
    fake_pool.slots = slots
    for moment in [0, *sorted(Random(slots).sample(range(1, last), 4)), last]:
        fake_pool.interrupt_after = moment
        with pytest.raises(KeyboardInterrupt):
            run_small(tmp_path / "pieces")
    fake_pool.interrupt_after = None
    assert essence(run_small(tmp_path / "pieces")) == essence(whole)
    assert len(set(fake_pool.finished)) == len(fake_pool.finished)


def test_a_full_disk_stops_the_campaign_and_harms_nothing(
    run_small, essence, tmp_path, monkeypatch
):
    class Cramped(journal.Journal):
        def __init__(self, path):
            super().__init__(path)
            self._database.execute("PRAGMA max_page_count = 18")

    with monkeypatch.context() as patch:
        patch.setattr("ge_qubo.campaign.driver.Journal", Cramped)
        with pytest.raises(OSError, match=r"disk is full.*same command"):
            run_small(tmp_path / "full")
    assert 0 < len(open_record(tmp_path / "full").training) < 240
    assert essence(run_small(tmp_path / "full")) == essence(run_small(tmp_path / "roomy"))


def test_more_runs_extend_a_campaign(run_small, fake_pool, essence, tmp_path):
    first = run_small(tmp_path / "after")
    extended = run_small(tmp_path / "after", runs=400)
    assert extended.phases == (240, 160)
    assert (len(extended.training), extended.training[:240]) == (400, first.training)
    assert len(set(fake_pool.finished)) == len(fake_pool.finished)
    assert len(extended.tests) == 2 * len(extended.elites + extended.baselines)

    fake_pool.interrupt_after = len(fake_pool.finished) + 100
    with pytest.raises(KeyboardInterrupt):
        run_small(tmp_path / "during")
    fake_pool.interrupt_after = None
    assert essence(run_small(tmp_path / "during", runs=400)) == essence(extended)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"seed": 2}, "seed was 1 and is now 2"),
        ({"work": 3e6}, "work on"),
        ({"runs": 30}, "cannot shrink"),
        ({"grammar": "2018", "runs": 500}, "grammar differs"),
        ({"train": ["random:n=150,degree=6,seed=1", "random:n=9"]}, "is not the problem"),
        ({"test": ["random:n=9", "random:n=10"]}, "number of test instances"),
        ({"baselines": ["STS"]}, "baselines differ"),
        ({"start_from": ["STS(tenure=3)"]}, "start_from differs"),
        ({"work": [1e6, 4e6]}, r"was 4e\+06 and is now \[1e\+06, 4e\+06\]"),
        ({"objective": "anytime"}, "objective was value and is now anytime"),
        ({"search": {"elites": 3}}, "elites of search was 4 and is now 3"),
        ({"race": {"blocks": 9}}, "blocks of race was not set and is now 9"),
        ({"grammar": None, "tune": "STS"}, "tune differs"),
        ({"test": {"path": "random:n=150,degree=6,seed=3", "target": 7}}, "target on"),
        ({"seed": [1, 2]}, "holds a single campaign"),
    ],
)
def test_a_change_is_refused_and_overwrites_nothing(run_small, contents, tmp_path, change, words):
    run_small(tmp_path, runs=40)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=words):
        run_small(tmp_path, **{"runs": 40, **change})
    assert contents(tmp_path) == before


def test_a_changed_plugin_is_refused(run_small, tmp_path):
    plugin = tmp_path / "mine.py"
    plugin.write_text("STEP = 1")
    run_small(tmp_path / "out", runs=40, plugins=plugin)
    plugin.write_text("STEP = 2")
    with pytest.raises(InputError, match="plugins differ"):
        run_small(tmp_path / "out", runs=40, plugins=plugin)


def test_another_engine_goes_on_from_the_elites(run_small, tmp_path, monkeypatch):
    old = run_small(tmp_path / "old")
    monkeypatch.setattr(plan, "engine_name", lambda: "a later one")
    with pytest.raises(InputError, match=r"start_from: \[.*old\]"):
        run_small(tmp_path / "old", runs=500)
    new = run_small(tmp_path / "new", start_from=tmp_path / "old")
    first_entrants = {entrant.text for entrant in new.generations[0].entrants}
    assert {elite.text for elite in old.elites} <= first_entrants


def test_a_replay_that_strays_is_refused(run_small, tmp_path):
    run_small(tmp_path)
    with closing(sqlite3.connect(tmp_path / JOURNAL)) as database, database:
        database.execute("UPDATE runs SET seed = seed + 1 WHERE number = 100")
    with pytest.raises(InputError, match="another path"):
        run_small(tmp_path, runs=300)


def test_a_folder_in_use_is_refused(run_small, tmp_path):
    with claim(tmp_path), pytest.raises(InputError, match="another process"):
        run_small(tmp_path)


def test_the_users_own_files_are_not_overwritten(run_small, contents, tmp_path):
    (tmp_path / "grammar.bnf").write_text("mine")
    with pytest.raises(InputError, match=r"grammar\.bnf would be overwritten"):
        run_small(tmp_path)
    assert contents(tmp_path) == {tmp_path / "grammar.bnf": b"mine"}


EDITABLE = ("winner.alg", "campaign.yaml", "grammar.bnf", "plugins/mine.py")


@pytest.mark.parametrize("hashes", [True, False], ids=["with hashes", "as first released"])
def test_edits_survive_running_again_and_extending(run_small, fake_pool, tmp_path, hashes):
    def run(runs):
        return run_small(folder, runs=runs, plugins=tmp_path / "mine.py")

    folder = tmp_path / "out"
    (tmp_path / "mine.py").write_text("STEP = 1")
    first = run(40)
    if not hashes:
        shutil.rmtree(folder / ".written")
    for name in EDITABLE:
        (folder / name).write_text(f"my {name}")
    run(40)
    assert (folder / "winner.alg").read_text() == "my winner.alg"

    def newcomers_lead(task, outcome):
        is_new = task.text not in {run.text for run in first.training}
        return replace(outcome, value=outcome.value + 1000 * is_new)

    fake_pool.adjust = newcomers_lead
    extended = run(400)
    assert resolve_algorithm(folder).text == extended.winner.text != first.winner.text
    assert "runs: 400" in (folder / "campaign.yaml").read_text()
    places = ("winner.edited-1.alg", "campaign.edited-1.yaml", "grammar.bnf", "plugins/mine.py")
    assert [(folder / place).read_text() for place in places] == [f"my {n}" for n in EDITABLE]
    assert len(list(folder.rglob("*.edited-*"))) == 2


@pytest.mark.parametrize("hashes", [True, False], ids=["with hashes", "as first released"])
def test_files_that_nobody_edited_are_not_copied(run_small, tmp_path, hashes):
    run_small(tmp_path, runs=40)
    if not hashes:
        shutil.rmtree(tmp_path / ".written")
    run_small(tmp_path, runs=400)
    assert not list(tmp_path.rglob("*.edited-*"))


def test_a_moved_folder_holds_all_that_extending_needs(run_small, tmp_path):
    run_small(tmp_path / "here")
    folder = (tmp_path / "here").rename(tmp_path / "there #1?")
    document = read_document(folder / "campaign.yaml")
    document.override({"runs": 300})
    record = run_campaign(plan.make_plan(document), folder)
    assert len(record.training) == 300
    assert reopen_problem(record, 2).fingerprint == record.instances[2].fingerprint


def test_candidates_that_fail_rank_last(run_small, fake_pool, tmp_path):
    fake_pool.fails = lambda task: task.text.startswith("ILS")
    record = run_small(tmp_path)
    assert len(record.training) == 240
    assert {run.error for run in record.training} == {None, "raised ValueError: made up"}
    assert record.generations[0].ranking[-1].startswith("ILS")
    assert not any(text.startswith("ILS") for race in record.generations for text in race.elites)


def test_the_winner_follows_the_sense(run_small, tmp_path):
    def winners_lead(sense):
        train = {"path": "palubeckis:n=9,density=50,seed=1", "sense": sense}
        record = run_small(tmp_path / sense, train=train)
        best = max(run.value for run in record.training if run.text == record.winner.text)
        return best - 60  # the made-up values lie between 0 and 120

    assert winners_lead("min") < 0 < winners_lead("max")

from math import inf

import pytest

from ge_qubo.campaign import progress
from ge_qubo.campaign.facts import Entry, RecordedRun
from ge_qubo.evolution.generation import Entrant, Generation


def run(text="A", instance=0, **outcome):
    return RecordedRun(text=text, instance=instance, seed=0, budget=1e9, **outcome)


def test_the_estimate_leaves_out_compiling(monkeypatch):
    moments = iter([0, 40, *range(41, 60), 90])  # two of the runs wait for the compiler
    monkeypatch.setattr(progress, "monotonic", lambda: next(moments))
    pace = progress.Pace()
    assert pace.seconds_for(100e9) is None
    for _ in range(21):
        pace.add(run(seconds=1.0))
    assert pace.seconds_for(100e9) == pytest.approx(100, rel=0.12)


def test_the_leaders_gap_counts_the_runs_that_it_shares():
    a, b = Entrant("A", "A", 1, "random", (), (1, 2)), Entrant("B", "B", 1, "random", (), (3, 2))
    races = [Generation(1, 1, 3, (a, b), (), (), ("A", "B"), ("A",))]
    entries = [
        Entry("x", "train", "max", 9, 1e9, None, ""),
        Entry("y", "train", "min", 9, 1e9, -50, ""),
    ]
    runs = [run(value=90), run("B", value=100), run("B", 1, value=-40)]
    assert progress.leaders_gap(races, runs, entries) == pytest.approx((10 + 20) / 2)
    assert progress.leaders_gap(races, [*runs, run(value=200, violation=1.0)], entries) == inf


def test_progress_tells_of_the_leader_and_the_time(run_small, fake_pool, tmp_path):
    told = []
    record = run_small(tmp_path, {"on_progress": told.append}, runs=60)
    assert told[0] == progress.Progress("training", 0, 60)
    last = [now for now in told if now.stage == "training"][-1]
    assert (last.done, last.seconds_left) == (60, 0)
    assert record.winner.text.startswith(last.leader[:3])
    assert 0 < last.gap < 100
    assert (told[-1].stage, told[-1].done) == ("testing", told[-1].total)

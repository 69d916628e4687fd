"""Integer values that a float cannot tell apart, from the races to the report."""

import csv

import pytest

from ge_qubo.analysis.report.page import write_report
from ge_qubo.trace import Point
from ge_qubo.workers.tasks import Outcome

RANKS_ALONE = {"far_behind": False}  # a gap is a share of the value, which a constant changes


def shift_values(pool, monkeypatch, shift):
    """Adds `shift` to every value that the pool makes up."""
    made_up = type(pool).next_finished

    def next_finished():
        task, outcome = made_up(pool)
        value, work = outcome.value + shift, outcome.work_to_best
        trace = (Point(1, 0.0, 0), Point(work, 0.0, value))
        return task, Outcome(value, outcome.work, work_to_best=work, trace=trace)

    monkeypatch.setattr(pool, "next_finished", next_finished)


@pytest.mark.parametrize("shift", [2**55, 2**62, 2**63 - 60, -(2**70)])
def test_a_constant_added_to_all_values_changes_no_race(
    run_small, fake_pool, monkeypatch, tmp_path, shift
):
    plain = run_small(tmp_path / "plain", race=RANKS_ALONE)
    shift_values(fake_pool, monkeypatch, shift)
    fake_pool.interrupt_after = len(fake_pool.finished) + 100  # so the journal's values race too
    with pytest.raises(KeyboardInterrupt):
        run_small(tmp_path / "wide", race=RANKS_ALONE)
    fake_pool.interrupt_after = None
    wide = run_small(tmp_path / "wide", race=RANKS_ALONE)
    assert (wide.generations, wide.elites) == (plain.generations, plain.elites)
    assert [run.value - shift for run in wide.training + wide.tests] == [
        run.value for run in plain.training + plain.tests
    ]


def test_a_report_ranks_wide_values_as_it_does_small_ones(
    run_small, fake_pool, monkeypatch, tmp_path
):
    def tables(name):
        run_small(tmp_path / name, runs=60, race=RANKS_ALONE)
        write_report(tmp_path / name)
        paths = (tmp_path / name / "tables").glob("*.csv")
        return {p.stem: list(csv.DictReader(p.read_text("utf-8-sig").splitlines())) for p in paths}

    plain = tables("plain")
    shift_values(fake_pool, monkeypatch, 2**70)
    wide = tables("wide")
    for name in ("elites", "generations", "gaps", "ranks"):
        assert wide[name] == plain[name]
    best = [int(each["instances"][0]["Best found"]) for each in (wide, plain)]
    assert best[0] - best[1] == 2**70

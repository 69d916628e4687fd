"""The runs outside the budget: enough to answer the report's questions, and few."""

from collections import defaultdict
from dataclasses import replace
from math import log
from random import Random

import pytest

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.analysis.report.verdict import verdict

pytestmark = pytest.mark.usefixtures("fake_pool")


def blocks_by(runs, key):
    blocks = defaultdict(set)
    for run in runs:
        blocks[key(run)].add((run.instance, run.seed))
    return blocks


def test_the_winner_and_default_climb_a_ladder_on_the_tests_blocks(run_small, tmp_path):
    record = run_small(tmp_path, runs=400)
    assert record.default.text == resolve_algorithm("default").text
    names = {record.winner.text: "winner", record.default.text: "default"}
    rungs = blocks_by(record.ladder, lambda run: (names[run.text], run.budget / 4e6))
    assert set(rungs) == {
        *(("winner", 2.0**power) for power in range(-3, 2)),
        *(("default", 2.0**power) for power in range(-3, 4)),
    }
    assert len(rungs["winner", 1]) == len(rungs["default", 1]) == 12  # the test's two are too few
    tested = {(run.instance, run.seed) for run in record.tests}
    assert all(met >= tested for met in rungs.values())


@pytest.mark.parametrize("test", [[], ["random:n=9", "random:n=10"]])
def test_every_leader_is_validated_on_the_same_unseen_blocks(run_small, tmp_path, test):
    record = run_small(tmp_path, test=test, baselines=[], seed=3)
    leaders = {generation.elites[0] for generation in record.generations}
    blocks = blocks_by(record.validation, lambda run: run.text)
    assert set(blocks) == leaders
    assert len(leaders) > 1
    [shared] = set(map(frozenset, blocks.values()))
    assert {place for place, _ in shared} == ({2, 3} if test else {0, 1})
    assert not {seed for _, seed in shared} & {run.seed for run in record.training}
    assert len(record.training) == 240


@pytest.mark.parametrize("test", [[], ["random:n=9"]])
def test_a_small_campaigns_verdict_has_eight_blocks_all_over_its_range(run_small, tmp_path, test):
    record = run_small(tmp_path, runs=30, work=[1e6, 4e6], test=test, baselines=[])
    blocks = blocks_by(record.ladder, lambda run: (run.text, run.budget))
    for algorithm in (record.winner, record.default):
        assert [len(blocks[algorithm.text, work]) for work in (1e6, 2e6, 4e6)] == [8, 8, 8]


@pytest.mark.parametrize("count", [14, 23])
def test_the_order_of_the_test_list_changes_nothing(run_small, fake_pool, tmp_path, count):
    def judged(sizes):
        def by_content(task, outcome):
            n = [150, 150, *sizes][task.instance]
            edge = Random(f"{task.text} {n}").gauss(0, 9) + Random(task.seed).gauss(0, 9)
            return replace(outcome, value=round(1000 + edge - 9 * log(task.work)))

        fake_pool.adjust, test = by_content, [f"random:n={n}" for n in sizes]
        record = run_small(tmp_path / str(sizes[0]), runs=200, test=test, baselines=[])
        return verdict(record)

    sizes = list(range(30, 30 + count))
    found = judged(sizes)
    assert found.factor.instances == min(count, 20)
    assert judged(sizes[::-1]) == found


def test_the_journal_keeps_how_many_recognised_constraints_a_run_broke(
    run_small, fake_pool, tmp_path
):
    fake_pool.adjust = lambda task, outcome: replace(outcome, broken=task.seed % 3)
    assert all(run.broken == run.seed % 3 for run in run_small(tmp_path, runs=30).ladder)


@pytest.mark.parametrize("runs", [30, 100, 400])
def test_the_ladder_and_the_validation_are_a_small_share(run_small, tmp_path, runs):
    record = run_small(tmp_path, runs=runs, work=1e6, repeats=20)
    others = {*record.ladder, *record.validation} - set(record.tests)
    beside_default = [r for r in others if (r.text, r.budget) != (record.default.text, 1e6)]
    share = sum(run.work for run in beside_default) / sum(run.work for run in record.training)
    assert 0 < share <= 0.22

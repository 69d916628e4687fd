from dataclasses import replace
from random import Random

import pytest

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.campaign.folder import reopen_problem
from ge_qubo.campaign.record import open_record, playoff_ranks
from ge_qubo.errors import InputError

pytestmark = pytest.mark.usefixtures("fake_pool")


def test_each_replicate_is_the_campaign_of_its_seed(run_small, essence, tmp_path):
    record = run_small(tmp_path / "all", runs=40, seed=[1, 2])
    for replicate in record.replicates:
        seed = replicate.settings.seed
        assert replicate.folder == tmp_path / "all" / f"seed-{seed}"
        assert essence(replicate) == essence(run_small(tmp_path / str(seed), runs=40, seed=seed))
    assert len({replicate.training for replicate in record.replicates}) == 2


@pytest.mark.parametrize("seeds", [[1, 2, 3], [3, 2, 1]])
def test_the_folder_stands_for_the_best_on_the_training_instances(
    run_small, fake_pool, tmp_path, seeds
):
    fake_pool.adjust = lambda task, outcome: replace(outcome, value=Random(task.text).random())
    record = run_small(tmp_path / "all", runs=40, seed=seeds)
    blocks = {frozenset(run.task[1:] for run in each.playoff) for each in record.replicates}
    assert [{place for place, *_ in shared} for shared in blocks] == [{0, 1}]
    ranks = playoff_ranks(record.replicates)
    assert ranks == sorted(ranks)
    totals = [sum(record.cost(run)[1] for run in each.playoff) for each in record.replicates]
    assert totals[0] == min(totals) < max(totals)

    assert resolve_algorithm(tmp_path / "all").text == record.replicates[0].winner.text
    assert reopen_problem(record, 2).fingerprint == record.instances[2].fingerprint
    seeded = run_small(tmp_path / "next", runs=20, start_from=tmp_path / "all")
    assert seeded.settings.start_from == tuple(elite.text for elite in record.elites)


def test_seeds_may_be_added_and_nothing_else_changed(run_small, fake_pool, contents, tmp_path):
    first = run_small(tmp_path, runs=20, seed=[1])
    before = contents(tmp_path)
    for change, words in [
        ({"seed": 1}, r"replicates with the seeds \[1\]"),
        ({"seed": [2, 3]}, "Give a list with all of them"),
        ({"seed": [2, 1], "repeats": 3}, "repeats was 2"),
    ]:
        with pytest.raises(InputError, match=words):
            run_small(tmp_path, runs=20, **change)
    assert contents(tmp_path) == before
    assert len(run_small(tmp_path, runs=20, seed=[2, 1]).replicates) == 2
    assert open_record(tmp_path / "seed-1") == first.replicates[0]


def test_a_campaign_of_the_users_own_is_not_taken_for_a_replicate(run_small, tmp_path):
    run_small(tmp_path / "seed-1", runs=20)
    with pytest.raises(InputError, match="no replicate"):
        run_small(tmp_path, runs=20, seed=[1, 2])
    assert not (tmp_path / "seed-2").exists()

from experiments.stored_runs import Instances
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.workers.runner import open_runner


def test_stored_runs_are_not_made_again(tmp_path):
    instances = Instances(["random:n=100", "glass:n=50"], results := tmp_path / "runs.csv")
    runs = instances.every_run(resolve_algorithm("STS"), 1e5, seeds=2)
    with open_runner(instances.problems, jobs=1) as runner:
        first = instances.costs(runs[:3], runner)
        assert instances.costs(runs, runner)[:3] == first
    assert len(results.read_text().splitlines()) == 4
    assert first[0] < 0  # a cut is maximised

from experiments.robustness import RIVALS, defeats
from experiments.stored_runs import Instances
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.workers.runner import open_runner


def test_a_poor_algorithm_is_clearly_behind_and_a_rival_is_not_behind_itself(tmp_path):
    instances = Instances(["random:n=600,weights=pm1"], tmp_path / "runs.csv")
    with open_runner(instances.problems, jobs=1) as runner:
        poor, same = (
            defeats(instances, resolve_algorithm(text), [2e6], runner) for text in ("LS(FI)", "STS")
        )
    assert set(poor) == {(2e6, rival) for rival in RIVALS}
    assert min(poor.values()) > 1
    assert (2e6, "STS") not in same


def test_stored_runs_are_not_made_again(tmp_path):
    instances = Instances(["random:n=100", "glass:n=50"], results := tmp_path / "runs.csv")
    runs = instances.every_run(resolve_algorithm("STS"), 1e5, seeds=2)
    with open_runner(instances.problems, jobs=1) as runner:
        first = instances.costs(runs[:3], runner)
        assert instances.costs(runs, runner)[:3] == first
    assert len(results.read_text().splitlines()) == 4
    assert first[0] < 0  # a cut is maximised

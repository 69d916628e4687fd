import dimod
import networkx as nx
import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.analysis.compare import contest
from ge_qubo.campaign.record import RecordedRun


@pytest.fixture
def made(monkeypatch):
    """Stands in for the workers: more work gives a higher value. Lists the tasks."""
    tasks_run = []

    def run_tasks(problems, tasks, keep, jobs, plugins):
        for task in tasks:
            tasks_run.append(task)
            facts = {"text": task.text, "instance": task.instance, "seed": task.seed}
            keep(RecordedRun(**facts, budget=task.work, value=int(task.work) + len(task.text)))

    monkeypatch.setattr(contest, "run_tasks", run_tasks)
    return tasks_run


def test_models_in_memory_are_compared_under_their_names():
    bqm = dimod.BQM({"a": -1, "b": -1}, {("a", "b"): 3}, 10, "BINARY")
    graph = nx.relabel_nodes(nx.random_regular_graph(5, 200, seed=1), "v{}".format)
    algorithms = {"descent": "LS(FI)", "<tabu>": "STS"}
    found = gq.compare({"pair": bqm, "graph": graph}, algorithms, work=1e6, repeats=7, jobs=1)
    runs = found.to_frame().set_index(["instance", "algorithm", "seed"])["value"]
    assert len(runs) == 28 and set(runs["pair"]) == {9}
    assert runs["graph", "<tabu>", 3] == gq.solve(graph, "STS", work=1e6, seed=3).value
    gaps = found.to_frame("gaps").set_index("Instance")
    assert gaps.loc["graph", "descent"] > gaps.loc["graph", "<tabu>"]
    assert "7 runs of 1e6 work" in str(found) and "the algorithms differ" in str(found)
    assert "&lt;tabu&gt;" in found._repr_html_() and "<tabu>" not in found._repr_html_()


def test_a_broken_guess_is_counted_and_is_not_called_infeasible():
    shop = "job-shop:jobs=5,seed=3"
    found = gq.compare(shop, "LS(FI)", work=1e5, repeats=2, jobs=1)
    for run in found.instances[0].runs["LS(FI)"]:
        result = gq.solve(gq.load(shop), "LS(FI)", work=1e5, seed=run.seed)
        assert run.broken == sum(each.broken for each in result.recognised) > 0
    assert "infeasible" not in str(found).lower()


@pytest.mark.parametrize("model", [np.eye(3), {("a", "b"): 1}, [[0, 1], [1, 0]], nx.path_graph(3)])
def test_one_model_is_not_taken_for_a_list(model, made):
    found = gq.compare(model, "STS", repeats=1)
    assert list(found.to_frame()["instance"]) == ["instance-1"]


def test_a_list_of_budgets_gives_tables_of_the_largest_and_a_plot_of_all(made, tmp_path):
    found = gq.compare(nx.path_graph(3), ["STS", "SA"], work=np.array([100, 1000, 10]), repeats=2)
    assert set(found.to_frame()["budget"]) == {1000}
    budgets = found.to_frame("budgets").query("Algorithm == 'SA'")
    assert list(budgets["Budget"]) == [10, 100, 1000]
    assert list(budgets["Mean gap"]) == [990, 900, 0]
    assert found._repr_html_().count("<img") == 1
    assert found.save(tmp_path, figures="pdf") == tmp_path / "comparison.html"
    assert (tmp_path / "figures" / "budget-1.pdf").read_bytes().startswith(b"%PDF")


def test_smaller_budgets_run_only_when_there_is_a_page_to_plot_them(made, tmp_path):
    gq.compare(np.eye(2), "STS", work=6400, repeats=1)
    gq.compare(np.eye(2), "STS", work=6400, repeats=1, out=tmp_path)
    assert [task.work for task in made] == [6400, 6400, 1600, 400, 100]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"instances": []}, "at least one instance"),
        ({"algorithms": {}}, "at least one algorithm"),
        ({"algorithms": [3]}, "an algorithm is"),
        ({"work": "much"}, "above 0"),
        ({"work": []}, "above 0"),
        ({"work": [1e6, -1]}, "above 0"),
        ({"work": [1e6, 1e7], "budgets": 3}, "not both"),
        ({"repeats": 0}, "repeats must be"),
        ({"seed": 1.5}, "seed must be"),
        ({"targets": "5"}, "finite number"),
        ({"figures": "pdf"}, "folder"),
        ({"figures": "gif"}, "pdf, svg or png"),
    ],
)
def test_bad_input_is_refused_before_any_run(options, message, made):
    with pytest.raises(gq.InputError, match=message):
        gq.compare(**{"instances": np.eye(2), "algorithms": "STS", **options})
    assert not made


def test_a_file_of_the_user_beside_an_earlier_comparison_is_kept(made, tmp_path):
    found = gq.compare(np.eye(2), "STS", repeats=1)
    found.save(tmp_path)
    found.save(tmp_path)
    (tmp_path / "budgets.csv").write_text("mine")
    with pytest.raises(gq.InputError, match="would be overwritten"):
        found.save(tmp_path)
    assert (tmp_path / "budgets.csv").read_text() == "mine"

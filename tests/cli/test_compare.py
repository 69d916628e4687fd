import csv
import json

import pytest
from typer.testing import CliRunner

from ge_qubo.analysis.compare import contest
from ge_qubo.cli import app
from ge_qubo.errors import InputError

TORUS = "torus:rows=12,columns=12,seed=1"
WEAK = "LS(FI)"
STRONG = "STS(tenure=10 + rand(10), stagnation=inf, iterations=inf)"


def compare(*arguments):
    return CliRunner().invoke(app, ["compare", *map(str, arguments)], catch_exceptions=False)


def test_a_real_comparison_finds_the_stronger_and_keeps_names_as_text(tmp_path):
    named = tmp_path / "=1+1 [bold]<script>"
    named.write_text("3 2\n1 2 1\n2 3 1\n")
    out = tmp_path / "versus"
    options = ("--work", 2e6, "--repeats", 8, "--jobs", 1, "--out", out)
    printed = compare(TORUS, named, "-a", WEAK, "-a", STRONG, *options).stdout
    assert "=1+1 [bold]<script>" in printed
    assert "STS(...) is STS(tenure=" in printed
    assert "the algorithms differ" in printed
    assert "<script>" not in (out / "comparison.html").read_text(encoding="utf-8")
    with (out / "gaps.csv").open(newline="") as file:
        _, torus, path = csv.reader(file)
    assert float(torus[1]) > float(torus[2])
    assert path == ["'=1+1 [bold]<script>", "0.0", "0.0"]


def test_ctrl_c_prints_the_seeds_that_all_finished(monkeypatch):
    def run_tasks(problems, tasks, keep, jobs, plugins):
        for task in tasks[:5]:
            facts = {"text": task.text, "seed": task.seed, "budget": task.time}
            keep(contest.RecordedRun(**facts, instance=0, value=task.seed))
        raise KeyboardInterrupt

    monkeypatch.setattr(contest, "run_tasks", run_tasks)
    result = compare(TORUS, "-a", WEAK, "-a", STRONG, "--time", 1, "--target", 1, "--json")
    data = json.loads(result.stdout)
    assert result.exit_code == 130
    assert [(each["runs"], each["reached_target"]) for each in data["results"]] == [(2, 1)] * 2
    assert (data["time"], data["work"], data["profile"]["clock"]) == (1, None, "seconds")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--time", 1, "--work", 1e6], "not both"),
        (["--time", 0], "above 0"),
        (["--work", "nan"], "above 0"),
        (["--target", 1, "--target", 2], "once for each instance"),
        (["--target", "inf"], "finite"),
        (["-a", "d2tz"], "d2ts"),
        (["--out", "results.csv"], "is a file"),
        (["--out", "."], "would be overwritten"),
    ],
)
def test_bad_input_is_refused_before_any_run(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(contest, "run_tasks")
    (tmp_path / "results.csv").write_text("mine")
    with pytest.raises(InputError, match=message):
        compare(TORUS, "-a", WEAK, *arguments)
    assert (tmp_path / "results.csv").read_text() == "mine"


def test_compare_keeps_every_digit_of_a_target(command, tmp_path):
    (tmp_path / "wide.txt").write_text(f"3 2\n1 2 {2**55}\n2 3 2\n")
    options = ("--format", "maxcut", "-a", "LS(BI)", "--work", 1e5, "--repeats", 1, "--json")
    done = command("compare", "wide.txt", *options, "--target", 2**55 + 3)
    result = json.loads(done.stdout)
    assert result["instances"][0]["target"] == 2**55 + 3
    (summary,) = result["results"]
    assert (summary["best_value"], summary["reached_target"]) == (2**55 + 2, 0)

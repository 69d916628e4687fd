"""The commands of release 0.1.0: their flags, their JSON, and their files."""

import json
import subprocess
import sys

import pytest

BEST_CUT = 13  # of graph.txt
READING = "--format maxcut --maximize"

CAMPAIGN = """
train:
  - {path: graph.txt, name: mine, format: maxcut, sense: max, work: 2e5}
  - {path: two.txt, format: orlib, problem: 2}
test: torus:rows=4
runs: 500
work: 1e5
seed: 4
grammar: mine.bnf
depth: 2
start_from: [LS(BI)]
baselines: [ts-b]
repeats: 2
plugins: [plugin.py]
patience: 60
"""
GRAMMAR = """
<algorithm> ::= LS(BI)  # a comment
              | ILS(STS(tenure=int[1, 5], iterations=logint[5, 50]), OLD-KICK(<step>))
<step> ::= OLD-STEP(steps=real[1, 3]) | "GAMMAM(g=logreal[2, 8])"
"""


def has(mapping, keys):
    return set(keys.split()) <= set(mapping)


@pytest.fixture(autouse=True)
def orlib(saved):
    (saved / "two.txt").write_text("2\n1 1\n1 1 5\n2 2\n1 1 1\n1 2 -3\n")


def test_solve(output, saved, plugged):
    facts = output(
        f"solve graph.txt {READING} --work 1e7 --target 13 --seed 3 --threads 2 -o new.txt"
        " --plugin plugin.py --json -a",
        plugged,
    )
    assert has(facts, "x algorithm work moves seconds")
    expected = {"value": BEST_CUT, "sense": "max", "n": 5, "format": "maxcut", "seed": 3}
    assert facts.items() >= (expected | {"best_known": None, "interrupted": False}).items()
    assert (saved / "new.txt").read_text().split() == [str(value) for value in facts["x"]]

    line = "solve two.txt --problem 2 --minimize --time 0.01 --algorithm STS --output new.json"
    assert "-5" in output(line)
    assert output("evaluate two.txt new.json --problem 2 --minimize") == "-5\n"
    facts = output("solve graph.txt --start best.npy -a LS(BI) --work 1e5 --out new.npy --json")
    assert facts["value"] == BEST_CUT and (saved / "new.npy").exists()


@pytest.mark.parametrize("file", ["best.txt", "best.json", "best.npy", "output.json"])
def test_a_saved_solution_keeps_its_value(output, file):
    facts = output(f"evaluate graph.txt {file} {READING} --json")
    expected = {"value": BEST_CUT, "sense": "max", "n": 5, "format": "maxcut", "best_known": None}
    assert facts.items() >= expected.items()


def test_a_plugin_is_loaded_from_python(plugged):
    # In a process of its own, since components stay loaded.
    program = (
        "import sys, ge_qubo as gq; gq.load_plugin('plugin.py');"
        "print(gq.solve(gq.load('torus:rows=6,weights=one'), sys.argv[1], work=5e7).value)"
    )
    done = subprocess.run([sys.executable, "-c", program, plugged], capture_output=True, text=True)
    assert done.stdout == "72\n", done.stderr


def test_show(output, plugged):
    names = "default aac-r its mst2 mst3 d2ts pr1 pr2 sa-kn ts-b grasp-ts gls-mf ma-mk hma ges"
    assert has(output("show --json")["algorithms"], f"{names} ils-w2 burer")
    assert has(output("show default.alg --json"), "text tree pseudocode")
    assert "reed, kick and climb" in output("show --plugin plugin.py --explain", plugged)


def test_grammar(output):
    facts = output("grammar grammar.bnf --sample 50 --seed 1 --depth 2 --plugin plugin.py --json")
    assert (facts["rules"], facts["structures"], len(facts["samples"])) == (
        38,
        28847766681071253319767,
        50,
    )
    assert output("grammar 2018 --json")["structures"] == 3152


def test_instances(output, saved, command):
    facts = output("instances list G22 p3000.? --json")
    expected = {"name": "G22", "family": "gset", "n": 2000, "sense": "max", "best_known": 13359}
    assert facts["instances"][0].items() >= expected.items()
    assert has(facts["instances"][0], "optimal generator file") and facts["generators"]
    facts = output("instances generate torus:rows=3 -o torus.txt --json")
    assert facts.items() >= {"file": "torus.txt", "format": "maxcut", "n": 9}.items()
    assert (saved / "torus.txt").read_text().split()[:2] == ["9", "18"]

    # Neither of these needs a download.
    assert (
        output("instances fetch p3000.1 --force --json --mirror http://127.0.0.1")["instances"]
        == []
    )
    (saved / "graph.txt").rename(saved / "G1.txt")
    done = command("instances", "fetch", "G1", "--json", GE_QUBO_DATA=saved)
    [row] = json.loads(done.stdout)["instances"]
    assert row.items() >= {"name": "G1", "file": str(saved / "G1.txt"), "matches": False}.items()


def test_compare(output, saved, plugged):
    facts = output(
        f"compare graph.txt {READING} --work 1e6 --repeats 3 --seed 1 --target 13 --jobs 1"
        " --out versus --plugin plugin.py --json -a STS --algorithm LS(BI) -a",
        plugged,
    )
    assert (len(facts["algorithms"]), facts["work"], facts["time"]) == (3, 1e6, None)
    assert has(facts["instances"][0], "name sense best_known reference target")
    assert has(
        facts["results"][0],
        "instance algorithm runs failures best_value best_gap mean_gap mean_gap_percent hits"
        " seconds_to_best work_to_best reached_target seconds_to_target work_to_target",
    )
    assert [(row["runs"], row["failures"]) for row in facts["results"]] == [(3, 0)] * 3
    assert has(
        facts["metrics"][0],
        "algorithm first_equal first_strict best_achieved worst_deviation mean_deviation"
        " best_deviation average_rank",
    )
    assert has(facts["friedman"], "blocks statistic p mean_ranks pairs")
    assert has(facts["profile"], "clock ratios")
    files = [path.name for path in (saved / "versus").iterdir()]
    assert has(files, "comparison.html runs.csv")
    for table in ("gaps", "results", "instances", "metrics", "ranks", "profile"):
        assert has(files, f"{table}.csv {table}.tex")


def test_design_and_report(output, saved):
    (saved / "mine.yaml").write_text(CAMPAIGN)
    (saved / "mine.bnf").write_text(GRAMMAR)
    facts = output("design mine.yaml --out kept --runs 30 --seed 2 --jobs 1 --json")
    assert has(facts, "spare_runs test_runs state out")
    assert (facts["runs"], facts["failed_runs"], facts["winner"]) == (30, 0, facts["elites"][0])
    assert output("show kept --plugin plugin.py --json")["text"] == facts["winner"]
    output("report kept --ablate --repeats 1 --jobs 1 --plugin plugin.py")
    files = [path.relative_to(saved / "kept").as_posix() for path in saved.glob("kept/**/*")]
    assert has(files, "winner.alg report.html journal.sqlite campaign.yaml grammar.bnf plugins")
    assert has(files, "instances ablation.json tables/training_runs.csv tables/test_runs.csv")
    for table in ("elites", "generations", "setting", "ablation", "gaps"):
        assert has(files, f"tables/{table}.csv tables/{table}.tex")


@pytest.mark.parametrize(
    "line",
    [
        "solve absent.txt",
        "compare absent.txt -a SA -a STS --time 1 --problem 1 --minimize",
        "design absent.yaml --scheduler tcp://127.0.0.1:1",
    ],
)
def test_the_other_flags_are_known_and_bad_input_exits_with_2(command, line):
    done = command(*line.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert "absent." in done.stderr


def test_the_version(output):
    assert output("--version").startswith("ge-qubo ")

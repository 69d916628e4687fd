"""Input that asks for too much, under caps on memory and processor time."""

import json
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the caps")

TORUS = "torus:rows=3"
CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from ge_qubo.cli import main
main()
"""


@pytest.fixture
def capped(tmp_path):
    def run(line):
        return subprocess.run(
            [sys.executable, "-c", CAPPED, *line.split()],
            cwd=tmp_path,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},  # it reserves memory for each core
            capture_output=True,
            text=True,
        )

    return run


@pytest.fixture
def refusal(capped):
    def run(line):
        done = capped(line)
        last = done.stderr.splitlines()[-1]
        assert (done.returncode, done.stdout, last[:7]) == (2, "", "error: "), done.stderr
        assert "Traceback" not in done.stderr
        return last

    return run


def many(item, count=300):
    return f"[{', '.join([item] * count)}]"


WIDE = "{" + ", ".join(f"k{i}: x" for i in range(300)) + "}"
NESTED = "".join(f"&a{i + 1} {many(f'*a{i}', 9)}, " for i in range(12))
CAMPAIGNS = {
    "cubed": (
        f"a: &a {WIDE}\nb: &b {many('*a')}\n" + "".join(f"c{i}: *b\n" for i in range(300)),
        "the aliases",
    ),
    "joined": (f"name: &a ({'x' * 50_000}\ntrain: {many('*a', 20_000)}", "line 2: the aliases"),
    "as a key": (f"? [&a0 x, {NESTED}]\n: 1", "a key must be a word"),
    "long": ("# 1 2 1\n" * 600_000, "at most 4,000,000 characters"),
    "repeats": (f"train: {TORUS}\nrepeats: 1000000000", "line 2: repeats must be"),
    "test runs": (
        f"train: {TORUS}\nrepeats: 10000\ntest: {many('torus:rows=4')}",
        "line 2: repeats 10000 makes 3,000,000 runs",
    ),
}


@pytest.mark.parametrize("case", CAMPAIGNS)
def test_a_campaign_file_that_stands_for_too_much(refusal, tmp_path, case):
    text, words = CAMPAIGNS[case]
    (tmp_path / "mine.yaml").write_text(text)
    assert words in refusal("design mine.yaml")
    assert not (tmp_path / "runs").exists()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"compare {TORUS} -a SA -a STS --repeats 1000000000", "Give at most 500000."),
        (f"grammar --json --sample {10**30}", "--sample may be at most"),
        ("solve glass:n=45000", "out of memory (Unable to allocate"),
    ],
)
def test_a_command_that_asks_for_too_much(refusal, line, words):
    assert words in refusal(line)


def test_an_ablation_with_too_many_repeats(refusal, command, tmp_path):
    (tmp_path / "mine.bnf").write_text("<a> ::= STS(tenure=int[1, 9])")
    (tmp_path / "mine.yaml").write_text(f"train: {TORUS}\nwork: 1e4\ngrammar: mine.bnf")
    assert command("design", "mine.yaml", "--runs", 5, "--jobs", 1).returncode == 0
    assert "past the limit" in refusal("report runs/mine --ablate --repeats 1000000000")


@pytest.mark.parametrize("rule", ["SEQ({0}, STS) | SEQ({0}, SA)", "STS | SEQ({0}, {0})"])
def test_a_grammar_too_intricate_to_count_is_drawn_from(capped, tmp_path, rule):
    chain = "".join(f"<r{i}> ::= {rule.format(f'<r{i + 1}>')}\n" for i in range(40))
    (tmp_path / "mine.bnf").write_text(chain + "<r40> ::= STS")
    facts = json.loads(capped("grammar mine.bnf --sample 2 --json").stdout)
    assert (facts["structures"], facts["counted"], len(facts["samples"])) == (None, False, 2)

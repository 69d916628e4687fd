import subprocess
import sys

import pytest

from ge_qubo.api.designing import design
from ge_qubo.errors import InputError

PLUGIN = '''
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Search

@component("MINE")
class Mine(Search):
    """Search."""

    search: Search

    def improve(self, run, solution):
        return self.search.improve(run, solution)

@component("BROKEN")
class Broken(Search):
    """Fail."""

    def improve(self, run, solution):
        print("chatter")
        raise KeyError("oops")
'''

SCRIPT = """
import random

import numpy as np

import ge_qubo as gq

print("started")
problem = gq.Problem.from_graph([(i, (i * k + 1) % 150) for i in range(150) for k in (3, 7)])
states = random.getstate(), np.random.get_state()[1].tolist()
campaign = gq.design(train=[problem], grammar="my.bnf", plugins="my.py", runs=60, work=1e5, jobs=1)
assert states == (random.getstate(), np.random.get_state()[1].tolist())
assert gq.solve(problem, campaign.winner, work=1e5).value > 0
print(campaign.winner.structure, campaign.runs, campaign.folder)
print(*{run.error[:15] for run in campaign.record.training if run.error})
"""


def test_a_script_needs_no_main_guard_and_no_folder(tmp_path, monkeypatch):
    (tmp_path / "my.py").write_text(PLUGIN)
    (tmp_path / "my.bnf").write_text("<start> ::= MINE(STS(tenure=int[1, 30])) | BROKEN")
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    before = set(tmp_path.rglob("*"))
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert done.stdout == "started\nMINE(STS) 60 None\nraised KeyError\n", done.stderr
    assert set(tmp_path.rglob("*")) == before


def test_bad_input_leaves_no_folder(tmp_path):
    with pytest.raises(InputError, match="runs must be"):
        design(train="torus:rows=3,columns=3", runs=-1, out=tmp_path / "out")
    with pytest.raises(InputError, match=r"train=\["):
        design(["G1"], out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_campaign_in_which_nothing_works_has_no_winner(tmp_path, command):
    (tmp_path / "my.py").write_text(PLUGIN)
    (tmp_path / "my.bnf").write_text("<start> ::= BROKEN | MINE(BROKEN)")
    (tmp_path / "my.yaml").write_text("train: random:n=150\ngrammar: my.bnf\nplugins: my.py\n")
    done = command("design", "my.yaml", "--runs", 10, "--jobs", 1, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "no candidate worked" in done.stderr
    assert "KeyError: 'oops' (my.py, line" in done.stderr
    assert (tmp_path / "runs" / "my" / "journal.sqlite").exists()

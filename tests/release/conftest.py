"""Programs written against earlier releases, which every later release must run.

The files `test_second_*.py` and `saved/second/` are of the second release, commit 8db2493, and the
others of the first. Both called themselves 0.1.0.

The programs use only what their release's manual names. They allow additions, and other vectors
for a seed. When a test here fails, mend the product. A test changes only by an upgrade step of
CHANGELOG.md.
"""

import json
import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch):
    """Works in a copy of the saved files."""
    shutil.copytree(Path(__file__).parent / "saved", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def output(command):
    """What a command that must succeed prints, parsed if it has `--json`."""

    def run(line, *more):
        done = command(*line.split(), *more)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) if "--json" in line else done.stdout

    return run


@pytest.fixture
def plugged():
    """An algorithm of all the components in the saved plugin."""
    return (
        "OLD-SEARCH(OLD-START(lambda=0.4), OLD-CROSS, OLD-KICK(OLD-STEP(steps=2)), LS(BI),"
        " k=2, mode=slow, depth=n/2, price=2000, rounds=3)"
    )

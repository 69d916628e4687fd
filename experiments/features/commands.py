"""Whole commands in new processes, beside a script that imports what the job needs and reads."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from experiments.features import texts
from experiments.features.campaigns import RUNS, simulated
from experiments.features.inputs import graph
from experiments.features.timing import COMMAND, Feature, Jobs, run

_READ = "import sys, numpy, scipy.sparse; numpy.loadtxt(sys.argv[1], skiprows=1)"
_COMPILED = f"{_READ}; import numba; numba.njit(lambda: 0)()"
_JOURNAL = """
import json, sqlite3, sys, numpy
rows = sqlite3.connect(sys.argv[1] + "/journal.sqlite").execute("SELECT trace, * FROM runs")
runs = [(json.loads(row[0]), row) for row in rows]
"""


def _on_graph(folder: Path, words: list[str], script: str, size: int) -> Jobs:
    (path := folder / "command.txt").write_text(texts.rudy(size))
    (folder / "zeros.txt").write_text("0\n" * graph(size).n)
    command, *options = words
    return partial(run, *COMMAND, command, path, *options), partial(
        run, sys.executable, "-c", script, path
    )


def _on_campaign(folder: Path, runs: int) -> Jobs:
    home = simulated(folder, runs)
    return partial(run, *COMMAND, "show", home), partial(run, sys.executable, "-c", _JOURNAL, home)


def features(folder: Path) -> Iterator[Feature]:
    for words, beside, script in [
        (["evaluate", str(folder / "zeros.txt")], "`loadtxt`", _READ),
        (["inspect"], "that, and starting numba", _COMPILED),
        (["solve", "--work", "1e6"], "the same", _COMPILED),
    ]:
        jobs = partial(_on_graph, folder, words, script)
        yield Feature(f"`ge-qubo {words[0]}`", beside, jobs, 200, 400_000, "edges")
    yield Feature("`ge-qubo show`", "`sqlite3` and `json`", partial(_on_campaign, folder), *RUNS)

import itertools

import numpy as np
import pytest

dimod = pytest.importorskip("dimod")

from experiments.peers import mqlib  # noqa: E402
from experiments.peers.ledger import Ledger, Row  # noqa: E402
from experiments.peers.measuring import measure  # noqa: E402
from experiments.peers.protocol import Attempt, Entry, as_bqm, value_of  # noqa: E402
from experiments.peers.summary import best_first, quality_table  # noqa: E402
from ge_qubo.problem.problem import Problem  # noqa: E402

_weights = np.random.default_rng(0).integers(-9, 10, size=(5, 5))
_couplings = {(i, j): int(_weights[i, j]) for i in range(5) for j in range(i)}
PROBLEMS = {
    "minimised": Problem.from_matrix(_weights),
    "maximised": Problem.from_matrix(_weights + _weights.T, sense="max"),
    "ising": Problem.from_ising(dict(enumerate(_weights[0] / 4)), _couplings),
    "cut": Problem.from_graph([(i, j, weight) for (i, j), weight in _couplings.items()]),
}
VECTORS = np.array(list(itertools.product((0, 1), repeat=5)))


def merits(problem):
    values = np.array([value_of(problem, Attempt(x, 0)) for x in VECTORS])
    return values if problem.sense == "max" else -values


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_the_samplers_get_the_same_problem(problem):
    energies = as_bqm(problem).change_vartype("BINARY", inplace=False).energies((VECTORS, range(5)))
    assert np.corrcoef(energies, merits(problem))[0, 1] == pytest.approx(-1)


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_mqlib_gets_the_same_problem(problem, tmp_path):
    flag = mqlib.write_instance(problem, tmp_path / "instance")
    theirs = 0
    for i, j, weight in np.loadtxt(tmp_path / "instance", skiprows=1):
        a, b = VECTORS[:, int(i) - 1], VECTORS[:, int(j) - 1]
        theirs += weight * ((a != b) if flag == "-fM" else a * b * (1 if i == j else 2))
    assert (flag == "-fM") == (problem.kind == "cut")
    assert np.corrcoef(theirs, merits(problem))[0, 1] == pytest.approx(1)


class FakeRoster:
    def __init__(self, version):
        self.seeds, self._version = [], version

    def version(self, name):
        return self._version

    def load(self, name, problem, scratch):
        return self

    def run(self, seconds, seed):
        self.seeds.append(seed)
        return Attempt(np.arange(16) < seed, seconds)


def test_a_restart_makes_only_the_missing_and_the_outdated_runs(tmp_path):
    spec, entries = "torus:rows=4,columns=4,weights=one", [Entry("solver", 1.0)]

    def seeds_run(seeds, version):
        roster = FakeRoster(version)
        measure(spec, entries, seeds, roster, Ledger(tmp_path / "runs.csv"))
        return roster.seeds

    assert seeds_run(range(2), "1") == [0, 1]
    assert seeds_run(range(3), "1") == [2]
    assert seeds_run(range(2), "2") == [0, 1]
    table = quality_table(Ledger(tmp_path / "runs.csv"), [spec], entries, range(2))
    assert "| Reference value | 4* |" in table
    assert "| solver, 1 s | 2 | 2 | 1.00 to 1.00 |" in table


def test_the_finalists_are_the_peers_with_the_least_gap_in_either_sense(tmp_path):
    ledger, entries = Ledger(tmp_path / "runs.csv"), [Entry("low", 1), Entry("high", 1)]
    for sense in ("min", "max"):
        for entry, value in zip(entries, (3, 7), strict=True):
            ledger.add(Row(sense, entry.solver, 1, 0, "", sense, None, value, 1.0, None))
    assert best_first(ledger, "min", entries, range(1)) == entries
    assert best_first(ledger, "max", entries, range(1)) == entries[::-1]

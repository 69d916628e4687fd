"""The public benchmarks and other tools' sample files. Skipped where they are absent."""

import csv

import pytest

import ge_qubo as gq
from ge_qubo.catalogue.known import catalogue
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.errors import InputError
from ge_qubo.formats.solutions import read_solution

REFUSED = {
    "coo_qubo.qubo": "line 1",
    "QPLIB_0018.qplib": "the variable 1 is continuous",
    "QPLIB_0031.qplib": "the variable 1 is continuous",
}
OPTIONS = {
    "sampleQUBO.txt": {"format": "mqlib"},
    "G11.mtx": {"format": "maxcut"},
    **{name: {"sense": "max"} for name in ("bqp50_1.qubo", "bqp100_1.qubo", "bqp50_01.qubo")},
}
OPTIMA = {
    "qs/farm.qs.xz": -10,
    "qs/labs005.qs.xz": 2,
    "qs/QPLIB_3852.qs": -234,
    "lp/farm.lp.xz": 10,
    "lp/farm_constrained.lp.xz": 10,
    "lp/karate.lp.xz": 20,
    "mqlib/sampleQUBO.txt": 6,
    "mqlib/sampleMaxCut.txt": 3,
    "qbsolv/bqp50_1.qubo": 2098,
    "qbsolv/bqp100_1.qubo": 7970,
    "dimod/bqp50_01.qubo": 2098,
    "dimod_generated/bqp50_1_negated.coo": -2098,
    "dimod_generated/bqp50_1_negated.bqm.json": -2098,
}
SMALL = [known.name for known in catalogue().values() if known.n <= 250]


def load_sample(path):
    return load_instance(path, **OPTIONS.get(path.name, {}))


def reaches(problem, value):
    """Stops at the value, and fails if it is passed as well as if it is missed."""
    return gq.solve(problem, "aac-r", work=5e9, target=value, seed=0).value == value


def test_every_benchmark_matches_the_catalogue(data, monkeypatch):
    monkeypatch.setenv("GE_QUBO_DATA", str(data))
    with (data / "best_known.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["name"].lower() for row in rows} == catalogue().keys()
    for row in rows:
        expected = (int(row["n"]), row["sense"], int(row["best_known"]))
        known = catalogue()[row["name"].lower()]
        assert (known.n, known.sense, known.best_known) == expected
        if row["file"]:
            instance = load_instance(row["name"])
            assert (instance.problem.n, instance.problem.sense, instance.best_known) == expected


def test_every_sample_file_loads_or_is_refused(data):
    for path in sorted([*data.glob("formats/*/*"), *data.glob("qplib_refuse/*")]):
        if path.name in REFUSED:
            with pytest.raises(InputError, match=REFUSED[path.name]):
                load_sample(path)
        else:
            assert load_sample(path).problem.n > 0 or path.name == "000s.json"


@pytest.mark.parametrize(
    ("file", "value"),
    [
        ("mtx/G11.mtx", 564),
        ("qbsolv/bqp50_1.qubo", 2098),
        ("qplib_variants/QPLIB_3506_comments.qplib", 478),
    ],
)
def test_a_benchmark_is_recognised_in_another_format(data, file, value):
    assert load_sample(data / "formats" / file).best_known == value


def test_every_qplib_solution_has_its_own_value(data):
    solutions = sorted(data.glob("qplib_solutions/*.sol"))
    assert len(solutions) == 23
    for path in solutions:
        problem = gq.load(data / "qplib" / f"{path.stem}.qplib")
        name, value = path.read_text().split()[:2]
        assert name == "objvar"
        assert problem.evaluate(read_solution(path, problem)) == pytest.approx(float(value))


def test_bqpjson_and_its_qubo_twin_give_the_stated_values(data):
    spins, bits = (gq.load(data / f"formats/bqpjson/002s.{end}") for end in ("json", "qubo"))
    assert spins.evaluate({1: -1, 3: 1, 5: -1}) == pytest.approx(6.291)
    assert bits.evaluate([0, 0, 0, 1, 0, 0]) == pytest.approx(6.291)


@pytest.mark.parametrize("name", SMALL)
def test_small_benchmarks_reach_their_published_value(data, monkeypatch, name):
    monkeypatch.setenv("GE_QUBO_DATA", str(data))
    assert reaches(gq.load(name), catalogue()[name.lower()].best_known)


@pytest.mark.parametrize("file", OPTIMA)
def test_sample_files_reach_their_optimum(data, file):
    assert reaches(load_sample(data / "formats" / file).problem, OPTIMA[file])

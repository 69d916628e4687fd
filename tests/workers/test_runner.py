"""Real worker processes, and algorithms that misbehave in them."""

import logging
from logging.handlers import BufferingHandler

import pytest

from ge_qubo import Problem
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.errors import InputError
from ge_qubo.reductions.prepare import prepare
from ge_qubo.workers.runner import load_plugins, open_runner
from ge_qubo.workers.tasks import Task

PROBLEM = load_instance("random:n=150,degree=6,seed=1").problem


@pytest.fixture(scope="module")
def orders(tmp_path_factory):
    return tmp_path_factory.mktemp("orders")


@pytest.fixture(scope="module")
def run(faults, orders):
    plugins = {faults.name: faults.read_text()}
    with (
        pytest.MonkeyPatch.context() as patch,
        open_runner([PROBLEM], jobs=1, plugins=plugins, patience=1.0) as runner,
    ):
        patch.setenv("FAULTS_FOLDER", str(orders))
        yield lambda text: runner.run([Task(text, 0, seed=5, work=1e5)])[0]


def test_a_worker_finds_what_this_process_finds(run):
    here, there = run_once(prepare(PROBLEM), parse("STS"), seed=5, work=1e5), run("STS")
    assert (there.value, there.work_to_best) == (here.value, here.work_to_best)
    assert there.trace[-1].value == here.value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("RAISES", "raised ZeroDivisionError: no luck (faults.py, line"),
        ("QUITS", "raised SystemExit: 3"),
        ("CRASHES", "killed 3 workers in a row, with SIGSEGV"),
        ("HANGS", "hung: no result after 1 s (faults.py, line"),
    ],
)
def test_a_fault_is_an_outcome_with_its_cause(run, text, cause):
    outcome = run(text)
    assert outcome.value is None
    assert outcome.error.startswith(cause)


def test_a_dead_worker_is_replaced_and_its_run_repeated(run, orders):
    expected = run("FIRST-TIME(STS)")
    (orders / "die").touch()
    outcome = run("FIRST-TIME(STS)")
    assert not (orders / "die").exists()
    assert (outcome.error, outcome.value) == (None, expected.value)


def test_compiling_is_announced_and_is_not_a_hang(run, orders):
    logger, notes = logging.getLogger("ge_qubo.workers.local_pool"), BufferingHandler(100)
    logger.addHandler(notes)
    logger.setLevel(logging.INFO)
    (orders / "compile").touch()
    try:
        assert run("FIRST-TIME(STS)").error is None
    finally:
        logger.removeHandler(notes)
        logger.setLevel(logging.NOTSET)
    assert (orders / "compiled").exists()  # by the first worker, so that one was not ended
    assert any("Compiling slowly" in note.getMessage() for note in notes.buffer)


def test_a_component_that_workers_lack_is_not_the_candidates_fault(run):
    with pytest.raises(InputError, match="given as a plugin"):
        run("DEFINED-IN-A-NOTEBOOK")


@pytest.mark.parametrize("options", [{"jobs": 0}, {"jobs": 2, "scheduler": "tcp://127.0.0.1:1"}])
def test_bad_numbers_of_workers(options):
    with pytest.raises(InputError, match="jobs"), open_runner([PROBLEM], **options):
        pass


def test_two_plugins_may_not_share_a_name(tmp_path):
    for folder in "ab":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "mine.py").write_text(f"WHERE = {folder!r}")
    with pytest.raises(InputError, match="also called"):
        load_plugins(sorted(tmp_path.glob("*/mine.py")))


def test_a_worker_returns_every_digit():
    problem = Problem.from_matrix([[2**55, 0], [0, 1]], sense="max")
    with open_runner([problem], jobs=1) as runner:
        (outcome,) = runner.run([Task("LS(BI)", 0, seed=1, work=1e5)])
    assert outcome.value == outcome.trace[-1].value == 2**55 + 1


NOTES_WHAT_IT_COMPILES = """
from ge_qubo.kernels.compiler.cache import CacheFile

def write(file, code, write=CacheFile.write):
    with (file.path.parent / "compiled.txt").open("a") as notes:
        print(file.path.name, file=notes)
    write(file, code)

CacheFile.write = write
"""


def test_workers_that_need_the_same_kernels_compile_each_once(tmp_path, monkeypatch):
    with open_runner([PROBLEM], jobs=2, plugins={"noting.py": NOTES_WHAT_IT_COMPILES}) as runner:
        monkeypatch.setenv("GE_QUBO_CACHE", str(tmp_path))  # for the workers, which start later
        outcomes = runner.run([Task("SA(length=1)", 0, seed=seed, work=1e5) for seed in (1, 2)])
    assert not any(outcome.error for outcome in outcomes)
    compiled = (tmp_path / "kernels" / "compiled.txt").read_text().split()
    assert sorted(compiled) == sorted(file.name for file in tmp_path.glob("kernels/*.kernel"))

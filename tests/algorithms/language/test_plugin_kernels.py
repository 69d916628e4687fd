"""Users' kernels. Each distinct one is compiled once for a machine, so they are few."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.kinds import Improvement
from ge_qubo.algorithms.language.notation import parse, parse_part
from ge_qubo.algorithms.language.registry import registry
from ge_qubo.algorithms.runtime.budget import Exhausted
from ge_qubo.plugin import Size, kernel
from ge_qubo.reductions.prepare import prepare
from tests.algorithms.hosts import built_in, hosted
from tests.models import STORAGES, random_case

EXAMPLE = Path(__file__).parents[3] / "examples" / "kernel_tabu.py"
LOOK, TABU, READ_FOREVER, FLIP, OWN_ARRAY = range(5)


@kernel
def probe(w, task, k, out):
    if task == LOOK:
        for i in range(w.n):
            out[i, i] = w.gain(i) * 2 + w.value(i)
            for j, weight in w.neighbours(i):
                out[i, j] = weight
    elif task == TABU:
        w.forbid(0, k)
        while w.is_tabu(0):
            out[0, 0] += 1
            w.flip(1 + w.below(w.n - 1))
    elif task == READ_FOREVER:
        while w.gain(k) < 1 << 40:
            pass
    elif task == FLIP:
        w.flip(k)
    else:
        out[k, 0] = 1


def probed(case, task, k=0):
    out, start = np.zeros((case.n, case.n), np.int64), case.run.random_solution()
    case.run.walk(start, probe, task, k, out)
    return start, out


@pytest.mark.parametrize("storage", STORAGES)
def test_a_kernel_and_python_see_the_couplings_that_make_the_score(storage):
    case = random_case(storage=storage)
    start, seen = probed(case, LOOK)
    assert np.array_equal(seen.diagonal(), 2 * case.gains(start.x) + start.x)
    np.fill_diagonal(seen, 0)
    assert np.array_equal(seen, case.run.couplings().toarray())
    linear = case.run.gains(case.run.zero)
    assert start.score == linear @ start.x + start.x @ np.triu(seen) @ start.x
    with pytest.raises(ValueError, match="read-only"):
        case.run.couplings().data[0] = 1


@pytest.mark.parametrize("tenure", [0, 1, 7, 5000])
def test_a_variable_is_tabu_for_exactly_its_tenure_and_flips_are_counted(tenure):
    case = random_case()
    assert probed(case, TABU, tenure)[1][0, 0] == tenure == case.run.budget.meter["moves"]
    assert case.holds(case.run.position())


def test_a_loop_that_only_reads_pays_and_ends_with_its_work():
    case = random_case(work=10**6)
    with pytest.raises(Exhausted):
        probed(case, READ_FOREVER)
    assert case.run.budget.meter["spent"] == 10**6


def test_a_loop_that_only_reads_ends_with_the_clock():
    case = random_case(work=None)
    case.run.budget.time = 0.05
    with case.run.budget.running(), pytest.raises(Exhausted):
        probed(case, READ_FOREVER)


@pytest.mark.parametrize(("task", "k"), [(FLIP, -1), (FLIP, 70), (OWN_ARRAY, 70)])
def test_an_index_out_of_range_is_an_error_that_names_the_kernel(task, k):
    with pytest.raises(gq.InputError, match=r"kernels.py, line \d+: the kernel probe raised Index"):
        probed(random_case(), task, k)


def helper(w):
    return 0


def catching(w):
    try:
        return w.gain(0)
    except Exception:
        return 0


TABLE = {"a": 1}


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (lambda w: w.gian(0), (), "the walker has no 'gian'. Did you mean gain?"),
        (lambda w: w.gain(0.5), (), "w.gain takes whole numbers"),
        (lambda w: w.forbid(0), (), r"is called as w.forbid\(i, flips\)"),
        (lambda w: np.zeros(3)[0], (), "cannot make arrays"),
        (lambda w: np.random.random(), (), "Use w.random"),
        (lambda w: helper(w), (), "calls helper, which is not compiled"),
        (lambda w: TABLE["a"], (), "reads TABLE, which is a dict"),
        (catching, (), "could keep the run from ending"),
        (lambda w: 1 // (w.n - 70), (), "raised ZeroDivisionError"),
        (lambda w, k: k, (), "missing a required argument: 'k'"),
        (lambda w, k: k, (Size(3),), "not a Size. Give it run.size"),
    ],
)
def test_a_faulty_kernel_gets_one_sentence(function, arguments, words):
    run = random_case().run
    with pytest.raises(gq.InputError, match=words) as caught:
        run.walk(run.zero, kernel(function), *arguments)
    assert caught.value.line == function.__code__.co_firstlineno
    assert len(caught.value.cause) < 200


def test_a_function_must_be_declared_a_kernel():
    run = random_case().run
    with pytest.raises(gq.InputError, match="helper is no kernel"):
        run.walk(run.zero, helper)


def name_of(source):
    namespace = {"kernel": kernel, "np": np}
    exec(source + "\n@kernel\ndef main(w): return inner(w) + TABLE[0]", namespace)
    return namespace["main"].tag.dtype.names


def test_a_kernel_is_named_after_all_that_it_is_compiled_from():
    source = "K = 1\nTABLE = np.array([5])\n@kernel\ndef inner(w, a=2): return K + a + 3"
    edits = [("K = 1", "K = 1.0"), ("[5]", "[6]"), ("a=2", "a=4"), ("+ 3", "- 3"), ("+ 3", "+ 4")]
    names = {name_of(source), *(name_of(source.replace(*edit)) for edit in edits)}
    assert len(names) == 1 + len(edits)
    assert name_of(f"# A comment\nUNUSED = 1\n{source}") == name_of(source)


def test_another_process_loads_the_kernel_from_the_cache(tmp_path):
    gq.load_plugin(EXAMPLE)
    here = gq.solve(gq.load("torus:rows=12"), "COOLING-TS", work=1e6, seed=1)
    shutil.copy(EXAMPLE, tmp_path / "renamed.py")
    program = (
        "import ge_qubo as gq; from ge_qubo.kernels.plugins.calls import walk;"
        f"gq.load_plugin({str(tmp_path / 'renamed.py')!r});"
        "result = gq.solve(gq.load('torus:rows=12'), 'COOLING-TS', work=1e6, seed=1);"
        "print(result.moves, len(walk.stats.cache_misses))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == [str(here.moves), "0"], done.stderr


@pytest.mark.parametrize("storage", STORAGES)
def test_the_example_is_a_tabu_search(storage):
    gq.load_plugin(EXAMPLE)
    case = random_case(storage=storage)
    run, start = case.run, case.run.random_solution()
    # With the longest tenure from a local optimum, no variable moves twice unless it aspires.
    optimum = parse("STS").improve(run, start)
    run.walker.flips[:] = 0
    found = parse("COOLING-TS(shortest=n, moves=40)").improve(run, optimum)
    assert (found.score, run.walker.flips.sum(), run.walker.flips.max()) == (optimum.score, 40, 1)
    assert case.holds(parse("COOLING-TS").improve(run, start))


FIRST = """
from ge_qubo.plugin import *

@kernel
def first(w):
    for i in range(w.n):
        if w.gain(i) > 0:
            return i
    return 0

@component("MY-FI")
class MyFirst(Improvement):
    def rule(self, run):
        return {}
"""


def with_improvement(tmp_path, rule="run.rule(first)"):
    (tmp_path / "mine.py").write_text(FIRST.format(rule))
    gq.load_plugin(tmp_path / "mine.py")


def test_an_improvement_makes_the_flips_of_its_built_in_twin(tmp_path):
    """It knows nothing of the variables that a crossover bars, and gives 0 where none gains."""
    with_improvement(tmp_path)
    for text in ("PATH({}, gamma=0)", "FIX-X({})"):
        children = []
        for improvement in ("FI", "MY-FI"):
            run = random_case().run
            parents = [run.random_solution(), run.random_solution()]
            children.append(parse_part(text.format(improvement)).cross(run, parents).x)
        assert np.array_equal(*children)


def test_an_improvement_works_in_every_component_that_takes_one(tmp_path):
    with_improvement(tmp_path)
    prepared = prepare(gq.load("random:n=300,degree=4,weights=pm1"))
    for name in built_in():
        if Improvement in [slot.kind for slot in registry[name].slots.values()]:
            algorithm = parse(hosted(name)[0].text.replace("BI", "MY-FI"))
            result = run_once(prepared, algorithm, seed=0, work=2e6)
            assert 1.9e6 < result.work <= 2e6 and result.moves > 100, name


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("3", r"MY-FI.rule must return run.rule\(kernel, ...\), not int"),
        ("run.rule(kernel(lambda w: w.flip(0)))", "w.flip is not for an improvement"),
        ("run.rule(kernel(lambda w: None))", "must return a variable or -1"),
    ],
)
def test_a_faulty_improvement_is_refused(rule, words, tmp_path):
    with_improvement(tmp_path, rule)
    run = random_case().run
    with pytest.raises(gq.InputError, match=words):
        parse("LS(MY-FI)").improve(run, run.zero)

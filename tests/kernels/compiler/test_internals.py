import os
import re
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import numpy as np
import pytest
from numba.core.compiler import CompileResult

import ge_qubo
from ge_qubo.kernels.compiler import internals
from ge_qubo.kernels.compiler.jit import kernel
from ge_qubo.kernels.compiler.waiting import Stopwatch

SMALLEST_KERNEL = """
import logging, numpy as np
from ge_qubo import kernels
logging.basicConfig(level="INFO")
spins = np.array([2, 1], np.uint64)
kernels.lanes.swap_with_next(spins, np.uint64(1))
assert spins.tolist() == [1, 2]
"""
WITHOUT_PRIVATE_API = """
import builtins

def refuse(name, importer=None, *rest, real=builtins.__import__, **named):
    if name.startswith("numba.core") and importer["__name__"].startswith("ge_qubo.kernels"):
        raise ImportError(name)
    return real(name, importer, *rest, **named)

builtins.__import__ = refuse
import ge_qubo as gq
print(gq.solve(gq.load("random:n=200"), "LS(BI)", work=1e6, seed=1).x.tolist())
"""
LARGE = np.arange(1_000_000)


def first(array):
    return array[0]


def loaded(dtype=np.int8):
    """Whether a new dispatcher, which must answer rightly, got its code from the cache."""
    dispatcher = kernel(first)
    assert dispatcher(np.array([7, 1], dtype)) == 7
    return bool(dispatcher.stats.cache_hits)


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(internals, "folder", lambda: tmp_path)
    internals._warn_once.cache_clear()


def test_a_later_process_loads_the_kernel_unless_its_processor_differs(tmp_path):
    def compiles(**environment):
        environment = {**os.environ, "GE_QUBO_CACHE": str(tmp_path), **environment}
        command = [sys.executable, "-c", SMALLEST_KERNEL]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        assert "WARNING" not in done.stderr
        return "Compiling" in done.stderr

    assert compiles()
    assert compiles(NUMBA_CPU_NAME="generic")
    assert not compiles()


def test_damage_and_then_a_failed_write_poison_nothing(tmp_path, monkeypatch):
    assert not loaded(np.int8)
    assert not loaded(np.float64)
    for file in tmp_path.glob("*.kernel"):
        file.write_bytes(file.read_bytes()[:-100])
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", lambda *_: os.close(-1))  # raises OSError
        assert not loaded(np.float64)
    assert [loaded(dtype) for dtype in (np.float64, np.int8) * 2] == [False, False, True, True]


def test_one_signatures_code_is_never_loaded_for_another(tmp_path):
    loaded(np.int8)
    loaded(np.float64)
    one, other = tmp_path.glob("*.kernel")
    one.write_bytes(other.read_bytes())
    assert sorted([loaded(np.int8), loaded(np.float64)]) == [False, True]


def test_types_that_print_alike_are_told_apart():
    def field(pair):
        return pair.a

    assert kernel(field)(namedtuple("Pair", "a b")(1, 2)) == 1
    assert kernel(field)(namedtuple("Pair", "b a")(1, 2)) == 2


def test_closures_and_code_that_holds_addresses_are_not_kept(tmp_path):
    def adder(step):
        return kernel(lambda number: number + step)

    assert [adder(step)(1) for step in (1, 2)] == [2, 3]
    assert kernel(lambda at: LARGE[at])(5) == 5
    assert not list(tmp_path.glob("*.kernel"))


@pytest.mark.parametrize("missing", ["caching", "compiler_lock", "serialize"])
def test_kernels_compile_off_the_clock_without_a_private_module(missing, monkeypatch, caplog):
    def while_compiling(_):
        readings.extend([stopwatch.seconds(), stopwatch.seconds()])

    loaded(np.int16)  # numba imports its own parts late
    readings, stopwatch = [], Stopwatch()
    monkeypatch.setitem(sys.modules, f"numba.core.{missing}", None)
    dispatcher = kernel(first)
    add_overload = dispatcher.add_overload
    dispatcher.add_overload = lambda code: (while_compiling(code), add_overload(code))
    assert dispatcher(np.array([7])) == 7
    assert readings[0] == readings[1]
    assert caplog.text.count("The kernel cache does not work") == 1


def test_a_solve_without_any_private_module_gives_the_same_answer():
    command = [sys.executable, "-c", WITHOUT_PRIVATE_API]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stderr.count("The kernel cache does not work") == 1
    usual = ge_qubo.solve(ge_qubo.load("random:n=200"), "LS(BI)", work=1e6, seed=1)
    assert done.stdout.strip() == str(usual.x.tolist())


def test_a_kernel_that_numba_cannot_rebuild_is_compiled(monkeypatch, caplog):
    loaded()
    monkeypatch.delattr(CompileResult, "_rebuild")
    assert not loaded()
    assert "The kernel cache does not work" in caplog.text


def test_nothing_is_kept_for_an_unknown_processor(tmp_path, monkeypatch):
    loaded(np.int16)
    before = set(tmp_path.iterdir())
    monkeypatch.delattr("numba.core.codegen.CPUCodegen.magic_tuple")
    assert not loaded()
    assert set(tmp_path.iterdir()) == before


def test_no_other_module_imports_numbas_private_api():
    private = re.compile(r"numba\.core(?! import event\n)")  # events are documented
    files = Path(ge_qubo.__file__).parent.rglob("*.py")
    users = [file.name for file in files if private.search(file.read_text(encoding="utf-8"))]
    assert sorted(users) == ["internals.py", "pipeline.py"]

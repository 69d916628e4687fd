import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
from numba.core import event

import ge_qubo as gq
from ge_qubo import kernels
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.reductions.prepare import prepare
from ge_qubo.reductions.stored import save_prepared
from ge_qubo.workers import understudy

PREPARED = prepare(gq.load("torus:rows=8"))
ALGORITHM = parse("RACE(LS(BI), ILS(STS, RANDOM(GAMMAM)), LS(FI), SA)")


@pytest.fixture
def started(monkeypatch):
    processes, popen = [], subprocess.Popen
    monkeypatch.setattr(understudy, "_only_one", threading.Lock())
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: processes.append(popen(*a, **k)) or processes[-1]
    )
    return processes


def compiles(dispatcher):
    event.start_event("numba:compile", {"dispatcher": dispatcher})


def test_one_starts_when_a_kernel_of_ours_is_compiled_and_ends_with_the_solve(started):
    with understudy.understudy(PREPARED, ALGORITHM):
        compiles(SimpleNamespace(py_func=compiles))
        assert not started
        compiles(kernels.descent.climb)
        compiles(kernels.descent.climb)
    (process,) = started
    assert [parse(text).name for text in process.args[5:]] == ["SA", "STS"]
    assert process.poll() is not None


def test_it_ends_by_itself_when_its_parent_is_gone(tmp_path):
    save_prepared(PREPARED, tmp_path)
    endless = [sys.executable, "-m", understudy.__name__, tmp_path, *["STS"] * 20_000]
    assert subprocess.run(endless, input="", timeout=60, check=False).returncode == 0

"""A low limit on open files stands in for a machine of many cores."""

import json
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from ge_qubo import design, load
from ge_qubo.errors import InputError
from ge_qubo.workers import capacity
from ge_qubo.workers.runner import open_runner
from ge_qubo.workers.tasks import Task

resource = pytest.importorskip("resource")


def under_limits(soft, hard, cores, code, *arguments):
    script = (
        f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, ({soft}, {hard}))\n"
        f"import loky; loky.cpu_count = lambda: {cores}\n"
        "import psutil, types; psutil.virtual_memory = lambda: types.SimpleNamespace(total=2**40)\n"
    )
    command = [sys.executable, "-c", script + code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_the_soft_limit_is_raised_so_that_every_core_has_a_worker():
    if 0 < resource.getrlimit(resource.RLIMIT_NOFILE)[1] < 4096:
        pytest.skip("the hard limit on open files is too low")
    code = (
        "import os; from ge_qubo.workers.capacity import default_jobs\n"
        "print(default_jobs(), len([os.dup(1) for _ in range(256 * 7)]))"
    )
    done = under_limits(1024, 4096, 256, code)
    assert (done.stdout, done.stderr) == ("256 1792\n", "")


def test_the_default_fits_the_hard_limit_and_says_so():
    options = ("-a", "STS", "--work", 1e5, "--repeats", 16, "--json")
    main = "from ge_qubo.cli import main; main()"
    done = under_limits(64, 64, 16, main, "compare", "torus:rows=4", *options)
    assert "Using 2 of 16 cores: each worker needs 7 open files" in done.stderr
    (summary,) = json.loads(done.stdout)["results"]
    assert (summary["runs"], summary["failures"]) == (16, 0)


def test_jobs_beyond_the_hard_limit_are_refused():
    code = "from ge_qubo.workers.capacity import check_jobs; check_jobs(139); print('ok')\n"
    done = under_limits(256, 1024, 2, code + "check_jobs(140)")
    assert done.stdout == "ok\n"
    assert "jobs can be at most 139 here" in done.stderr
    assert "allows 1024 in all" in done.stderr


def test_a_worker_keeps_no_more_files_open_than_is_reckoned():
    with open_runner([load("torus:rows=4")], jobs=2) as runner:
        runner.run([Task("STS", 0, seed=0, work=1e5)])
        before = psutil.Process().num_fds()
        runner.run([Task("STS", 0, seed=seed, work=1e8) for seed in range(2)])
        assert 0 < psutil.Process().num_fds() - before <= capacity.FILES_PER_WORKER


def test_memory_limits_the_jobs(monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=10**9))
    monkeypatch.setattr(capacity, "cpu_count", lambda: 64)
    assert capacity.default_jobs() == 13
    with pytest.raises(InputError, match=r"at most 13 here.* 1\.0 GB of memory"):
        design("never read.yaml", jobs=10**5000)


@pytest.mark.parametrize(
    "arguments",
    [("design", "absent"), ("compare", "absent", "-a", "STS"), ("report", "absent", "--ablate")],
)
def test_a_command_refuses_huge_jobs_before_it_reads_anything(command, arguments, tmp_path):
    done = command(*arguments, "--jobs", 10**9)
    assert done.returncode == 2
    assert done.stderr.startswith("error: jobs can be at most")
    assert not list(tmp_path.iterdir())

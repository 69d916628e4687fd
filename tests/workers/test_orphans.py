"""A worker ends with its driver, also where `os.getppid` never changes, as on Windows."""

import subprocess

import psutil
import pytest

DRIVER = """
from ge_qubo import Problem
from ge_qubo.workers.runner import open_runner
from ge_qubo.workers.tasks import Task

FROZEN = '''
import os, time
os.getppid = lambda first=os.getppid(): first
open("busy", "w").close()
time.sleep(1000)
'''
with open_runner([Problem.from_matrix([[1]])], jobs=1, plugins={"frozen.py": FROZEN}) as runner:
    runner.run([Task("LS(BI)", 0, seed=1, work=1e5)])
"""
WORKER = """
import time
from ge_qubo.workers.worker import settle_in

settle_in(int(input()))
time.sleep(float(input()))
"""


@pytest.mark.parametrize("reaped", [True, False])
def test_a_busy_worker_ends_with_its_killed_driver(processes, tmp_path, monkeypatch, reaped):
    (tmp_path / "driver.py").write_text(DRIVER)
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # a killed driver cannot clear up
    driver = processes.start("driver", cwd=tmp_path)
    processes.wait_until(lambda: (tmp_path / "busy").exists() or driver.poll() is not None)
    [worker] = processes.workers_of(driver)
    driver.kill()
    if reaped:
        driver.wait()
    processes.wait_for_end([worker])


def test_a_worker_does_not_take_a_younger_process_for_its_parent(processes, tmp_path):
    """That is what it finds if its parent has died, and the id has been given out again."""
    (tmp_path / "worker.py").write_text(WORKER)

    def start():
        return processes.start("worker", cwd=tmp_path, stdin=subprocess.PIPE)

    child = start()
    child.communicate(f"{psutil.Process().pid}\n1\n")
    assert child.returncode == 0  # under its true parent, it lives out its time

    orphan = start()
    processes.wait_until(lambda: sum(orphan.cpu_times()[:2]) > 0.05)  # some ticks of the clock
    younger = start()
    orphan.communicate(f"{younger.pid}\n1000\n")
    assert orphan.returncode == 1 and younger.poll() is None

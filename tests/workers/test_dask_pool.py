"""A real `dask scheduler` and `dask worker`, on loopback and without dashboards."""

import json
import os
import subprocess
from random import Random

import pytest

from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.errors import InputError
from ge_qubo.workers.runner import open_runner
from ge_qubo.workers.tasks import Task

distributed = pytest.importorskip("distributed")

# Dask serves health checks over HTTP even without a dashboard, on every interface unless told.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class Cluster:
    def __init__(self, processes, folder, env=None):
        self._processes, self._folder = processes, folder
        file = folder / "scheduler.json"
        self.scheduler = self._dask("scheduler", "--port", 0, "--scheduler-file", file, env=env)
        processes.wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, machine, *options, env=None):
        """Each `machine` has a disk of its own, which starts empty."""
        disk = ("--local-directory", self._folder / machine)
        return self._dask("worker", self.address, "--nthreads", 1, *disk, *options, env=env)

    def listens_on(self, worker):
        everyone = [self.scheduler, worker, *worker.children()]
        sockets = [socket for process in everyone for socket in process.net_connections()]
        return {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"}

    def stored_problems(self):
        return list(self._folder.glob("**/ge-qubo-*/*/"))

    def _dask(self, *arguments, env):
        options = {"cwd": self._folder, "stderr": subprocess.DEVNULL, "env": env}
        return self._processes.start("dask", *arguments, *LOOPBACK, **options)


@pytest.fixture
def cluster(processes, tmp_path_factory):
    return Cluster(processes, tmp_path_factory.mktemp("cluster"))


def test_workers_come_and_go_and_the_driver_is_killed(
    cluster, processes, steered_file, run_steered, undisturbed, essence, faults, tmp_path
):
    moments = sorted(Random(1).sample(range(1, 100), 2))
    out, notes = tmp_path / "out", tmp_path / "notes.txt"
    with notes.open("w") as file:
        command = ("design", steered_file, "--out", out, "--scheduler", cluster.address)
        driver = processes.start("ge_qubo", *command, stderr=file)
    processes.wait_until(lambda: "no workers" in notes.read_text() or driver.poll() is not None)

    first = cluster.add_worker("first", "--no-nanny")
    so_far = processes.pause_after_runs(driver, out, moments[0])
    children = processes.workers_of(first)
    first.kill()
    processes.wait_for_end(children)
    assert children

    second = cluster.add_worker("second")
    finished = processes.pause_after_runs(driver, out, max(moments[1], len(so_far) + 50))
    assert cluster.listens_on(second) == {"127.0.0.1"}
    driver.kill()
    driver.wait()

    with distributed.Client(cluster.address, set_as_default=False) as client:
        record = run_steered(out, scheduler=client)
        assert essence(record) == essence(undisturbed)
        assert finished <= set(record.training)
        processes.wait_for_end(processes.workers_of(second))
        assert not [path for path in cluster.stored_problems() if "second" in path.parts]

        # A plugin reaches the cluster, and its crash costs no Dask worker.
        before = client.nthreads()
        problem = load_instance("random:n=150,degree=6,seed=1").problem
        plugins = {faults.name: faults.read_text()}
        with open_runner([problem], scheduler=client, plugins=plugins) as runner:
            (outcome,) = runner.run([Task("CRASHES", 0, seed=1, work=1e5)])
        assert "SIGSEGV" in outcome.error
        assert client.nthreads() == before


def test_a_run_outlives_the_only_worker_that_was_sent_its_instance(cluster, processes, monkeypatch):
    from ge_qubo.workers.dask_pool import DaskPool

    send, first = DaskPool._send_problem, cluster.add_worker("first", "--no-nanny")

    def send_and_replace_the_worker(pool, task, address):
        send(pool, task, address)
        if first.poll() is None:
            first.kill()
            first.wait()
            processes.wait_until(lambda: not pool._client.nthreads())
            cluster.add_worker("second", "--no-nanny")

    monkeypatch.setattr(DaskPool, "_send_problem", send_and_replace_the_worker)
    problem = load_instance("random:n=150,degree=6,seed=1").problem
    with open_runner([problem], scheduler=cluster.address) as runner:
        (outcome,) = runner.run([Task("STS", 0, seed=1, work=1e5)])
    assert outcome.value > 0
    assert first.poll() is not None


def test_only_workers_need_our_package_and_one_without_it_is_reported(processes, tmp_path):
    (tmp_path / "hide").mkdir()
    (tmp_path / "hide" / "ge_qubo.py").write_text("raise ModuleNotFoundError(name='ge_qubo')")
    without = {**os.environ, "PYTHONPATH": str(tmp_path / "hide")}
    cluster = Cluster(processes, tmp_path, env=without)
    problem = load_instance("random:n=150,degree=6,seed=1").problem
    with open_runner([problem], scheduler=cluster.address) as runner:
        bare = cluster.add_worker("bare", "--no-nanny", env=without)
        with pytest.raises(InputError, match="worker cannot import ge_qubo"):
            runner.run([Task("STS", 0, seed=1, work=1e5)])
    bare.terminate()
    bare.wait()

    cluster.add_worker("whole", "--no-nanny")
    with open_runner([problem], scheduler=cluster.address) as runner:
        (outcome,) = runner.run([Task("STS", 0, seed=1, work=1e5)])
        assert outcome.value > 0
        with pytest.raises(InputError, match="given as a plugin"):
            runner.run([Task("DEFINED-IN-A-NOTEBOOK", 0, seed=1, work=1e5)])


def test_a_lost_scheduler_is_reported(cluster):
    problem = load_instance("random:n=150,degree=6,seed=1").problem
    with (
        pytest.raises(OSError, match="scheduler"),
        open_runner([problem], scheduler=cluster.address) as runner,
    ):
        runner.start(Task("STS", 0, seed=1, work=1e5))
        cluster.scheduler.terminate()
        runner.next_finished()


def test_an_address_that_makes_no_sense():
    with pytest.raises(InputError, match="no Dask scheduler"), open_runner([], scheduler="no://"):
        pass

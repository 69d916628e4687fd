"""The real command, disturbed in real ways, ends as an undisturbed campaign does."""

import json
import os
import signal
import subprocess
import sys
from random import Random

import pytest

from ge_qubo.campaign.record import open_record
from ge_qubo.errors import InputError

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")


@pytest.fixture
def start(processes, steered_file, tmp_path):
    def design(*arguments, **options):
        command = ("ge_qubo", "design", steered_file, "--out", tmp_path, *arguments)
        return processes.start(*command, **options)

    return design


def test_two_jobs_survive_killed_workers_and_killed_drivers(
    start, processes, run_steered, undisturbed, essence, tmp_path
):
    rng, finished = Random(1), set()
    first, last = sorted(rng.sample(range(1, 120), 2))
    for moment in (first, 0, last):  # at 0, as soon as the resumed driver has made a run
        driver = start("--jobs", 2)
        # Used runs do not show that a worker has started: a resumed driver first uses the spare
        # runs in its journal. Only a run that is new there does.
        so_far = processes.pause_after_runs(driver, tmp_path, moment, made=len(finished) + 1)
        rng.choice(processes.workers_of(driver)).kill()
        used = processes.pause_after_runs(driver, tmp_path, len(so_far) + 5)
        with pytest.raises(InputError, match="another process"):
            run_steered(tmp_path)
        processes.workers_of(driver)
        descendants = driver.children(recursive=True)
        driver.kill()
        processes.wait_for_end([driver, *descendants])
        stored = open_record(tmp_path)
        assert used <= set(stored.training)
        finished |= {*stored.training, *stored.spare}
    record = run_steered(tmp_path, jobs=2)
    assert essence(record) == essence(undisturbed)
    # Runs are compared with their very timings, so none was repeated.
    assert finished <= {*record.training, *record.spare}


def test_ctrl_c_and_a_full_disk(start, processes, undisturbed, essence, tmp_path):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}

    def limit_file_size():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    driver = start("--jobs", 1, preexec_fn=limit_file_size, **pipes)
    _, notes = driver.communicate()
    assert driver.returncode == 2, notes
    assert "the same command goes on" in notes
    assert "Traceback" not in notes

    def hear_ctrl_c():  # a shell's background job ignores it, and so would its children
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    driver = start("--jobs", 1, "--json", preexec_fn=hear_ctrl_c, **pipes)
    processes.pause_after_runs(driver, tmp_path, undisturbed.generations[0].runs + 1)
    workers = processes.workers_of(driver)
    os.killpg(driver.pid, signal.SIGINT)  # as a terminal does
    driver.resume()
    result, notes = driver.communicate()
    assert driver.returncode == 130
    assert json.loads(result)["winner"] == open_record(tmp_path).winner.text
    assert "Traceback" not in notes
    processes.wait_for_end(workers)

    driver = start("--jobs", 1, "--json", **pipes)
    result, notes = driver.communicate()
    assert driver.returncode == 0, notes
    assert "Resuming after" in notes
    assert essence(open_record(tmp_path)) == essence(undisturbed)
    assert json.loads(result)["elites"] == [elite.text for elite in undisturbed.elites]
    assert json.loads(result)["runs"] == 240
    written = {"journal.sqlite", "winner.alg", "report.html", "campaign.yaml", "grammar.bnf"}
    assert written <= {path.name for path in tmp_path.iterdir()}

"""A plugin's kernel reaches the workers, and their warning about a price reaches the user."""

from pathlib import Path

import pytest

from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.workers.runner import open_runner
from ge_qubo.workers.tasks import Task

EXAMPLE = Path(__file__).parents[2] / "examples" / "kernel_tabu.py"
INSTANCE = "torus:rows=12"
IDLER = """
import time
from ge_qubo.plugin import Search, component

@component("IDLER")
class Idler(Search):
    def improve(self, run, solution):
        end = time.thread_time() + 0.06
        while time.thread_time() < end:
            pass
        run.charge(30_000)
        return solution
"""


@pytest.fixture(params=["local", "dask"])
def workers(request, processes, tmp_path):
    if request.param == "local":
        return {"jobs": 1}
    from tests.workers.test_dask_pool import Cluster  # skips the test without Dask

    cluster = Cluster(processes, tmp_path)
    cluster.add_worker("only", "--no-nanny")
    return {"scheduler": cluster.address}


def test_a_kernel_runs_there_and_a_wrong_price_is_told_once(workers, caplog):
    plugins = {EXAMPLE.name: EXAMPLE.read_text("utf-8"), "idler.py": IDLER}
    tasks = [Task(text, 0, seed, work=2e5) for text in ("COOLING-TS", "IDLER") for seed in (1, 2)]
    with open_runner([load_instance(INSTANCE).problem], plugins=plugins, **workers) as runner:
        outcomes = runner.run(tasks)
    assert [outcome.error for outcome in outcomes] == [None] * 4
    assert outcomes[0].profile[0].component == "COOLING-TS"
    assert outcomes[0].value > outcomes[2].value
    assert sum("IDLER takes about" in message for message in caplog.messages) == 1

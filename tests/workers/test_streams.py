import re
from pathlib import Path

import numpy as np
import pytest

from ge_qubo import algorithms, load
from ge_qubo.algorithms.execution import ENGINE
from ge_qubo.errors import InputError
from ge_qubo.workers.runner import open_runner
from ge_qubo.workers.streams import SAMPLES, engine_name
from ge_qubo.workers.tasks import Task


@pytest.fixture
def change_stream(monkeypatch):
    """Stands in for another numpy, in which one method skips some draws. None restores ours."""

    def change(method, skipped=1):
        def skipping(self, *arguments, **options):
            self.bit_generator.advance(skipped)
            return getattr(np.random.Generator, method)(self, *arguments, **options)

        changed = type("Changed", (np.random.Generator,), {method: skipping} if method else {})
        monkeypatch.setattr(np.random, "default_rng", lambda seed: changed(np.random.PCG64(seed)))
        engine_name.cache_clear()

    yield change
    engine_name.cache_clear()


def test_todays_streams_keep_the_plain_name_that_stored_campaigns_have():
    assert engine_name() == ENGINE


def test_every_method_that_components_use_is_sampled():
    sources = Path(algorithms.__file__).parent.rglob("*.py")
    used = {name for path in sources for name in re.findall(r"\brng\.(\w+)\(", path.read_text())}
    assert "random" in used
    assert used <= SAMPLES.keys()


@pytest.mark.parametrize("method", SAMPLES)
def test_a_change_in_any_stream_is_named(change_stream, method):
    change_stream(method)
    first = engine_name()
    change_stream(method, skipped=2)
    assert method in first
    assert engine_name() != first


@pytest.mark.parametrize(("before", "after"), [(None, "normal"), ("normal", None)])
def test_a_campaign_goes_on_only_under_its_own_streams(
    change_stream, run_small, fake_pool, tmp_path, before, after
):
    change_stream(before)
    fake_pool.interrupt_after = 20
    with pytest.raises(KeyboardInterrupt):
        run_small(tmp_path, runs=40)
    fake_pool.interrupt_after = None

    change_stream(after)
    with pytest.raises(InputError, match="numpy's random streams differ: normal"):
        run_small(tmp_path, runs=40)
    assert len(fake_pool.finished) == 20

    change_stream(before)
    finished = run_small(tmp_path, runs=40)
    assert finished.state == "finished"

    change_stream(after)
    assert run_small(tmp_path, runs=40) == finished  # no run is made, so none can mix
    with pytest.raises(InputError, match="numpy"):
        run_small(tmp_path, runs=60)


def test_a_worker_with_other_streams_makes_no_run(change_stream):
    problem = load("torus:rows=4")
    change_stream("normal")
    with open_runner([problem], jobs=1) as runner, pytest.raises(InputError, match="and of numpy"):
        runner.run([Task("STS", 0, seed=1, work=1e5)])

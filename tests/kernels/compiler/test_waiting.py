from itertools import count

from ge_qubo.kernels.compiler import waiting
from ge_qubo.kernels.compiler.waiting import Stopwatch, off_the_clock


def test_a_pause_within_a_pause_leaves_the_clock_stopped(monkeypatch):
    """As when a layout is built off the clock, and loads a kernel. A time limit ended such runs."""
    monkeypatch.setattr(waiting.time, "perf_counter", count().__next__)
    stopwatch = Stopwatch()
    with off_the_clock():
        paused = stopwatch.seconds()
        with off_the_clock():
            assert stopwatch.seconds() == paused
        assert stopwatch.seconds() == paused
    assert stopwatch.seconds() > paused

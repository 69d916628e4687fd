"""What a user waits for: commands, compiling, time limits, Ctrl-C and threads. Needs G1."""

import itertools
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from statistics import median

from experiments.speed.timing import prepared
from experiments.tables import print_table
from ge_qubo import load, solve
from ge_qubo.algorithms.execution import run_once
from ge_qubo.evolution.space import load_space

COMMAND = [sys.executable, "-m", "ge_qubo"]
LIMIT = 0.1


def seconds_of(*arguments: str, **environment: str) -> float:
    start = time.perf_counter()
    subprocess.run(
        [*COMMAND, *arguments], env=os.environ | environment, capture_output=True, check=True
    )
    return time.perf_counter() - start


def warm_seconds(*arguments: str) -> float:
    seconds_of(*arguments)
    return median(seconds_of(*arguments) for _ in range(3))


def peak_megabytes(*arguments: str, **environment: str) -> float:
    """A command's peak memory. A small process starts it, as a child inherits its parent's peak."""
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], capture_output=True, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", script, *COMMAND, *arguments]
    return int(subprocess.check_output(command, env=os.environ | environment)) * 1024 / 1e6


def seconds_to_obey_ctrl_c() -> float:
    with subprocess.Popen(
        [*COMMAND, "solve", "G1", "--time", "60"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        time.sleep(4)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
    return time.perf_counter() - start


def overruns() -> Iterator[float]:
    sentences = load_space().samples(seed=2)
    for instance in (
        "p5000.4",
        "random:n=2000,degree=20",
        "torus:rows=300,columns=300,weights=pm1",
    ):
        for algorithm in itertools.islice(sentences, 50):
            yield run_once(prepared(instance), algorithm, seed=0, time=LIMIT).seconds - LIMIT


def work_of_two_threads_over_one(instance: str) -> float:
    problem = load(instance)
    turns = ([solve(problem, time=1, threads=k).work for k in (1, 2)] for _ in range(5))
    return median(two / one for one, two in turns)


def warm_rows() -> Iterator[list[str]]:
    yield ["`--help`", f"{warm_seconds('--help'):.2f} s"]
    yield ["`show default`", f"{warm_seconds('show', 'default'):.2f} s"]
    beyond = warm_seconds("solve", "G1", "--time", "1") - 1
    yield ["`solve G1`, beyond its budget", f"{beyond:.2f} s"]
    yield ["From Ctrl-C to the exit", f"{seconds_to_obey_ctrl_c():.2f} s"]
    for instance in ("G1", "p5000.4"):
        ratio = work_of_two_threads_over_one(instance)
        yield [f"Work of `--threads 2` over 1, {instance}", f"{ratio:.2f}"]


def slow_rows() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as empty:
        first = seconds_of("solve", "G1", "--time", "1", GE_QUBO_CACHE=empty) - 1
        yield ["The first `solve` ever, beyond its budget", f"{first:.1f} s"]
    with tempfile.TemporaryDirectory() as empty:
        cold, warm = (
            seconds_of("design", "--runs", "400", "--out", f"{empty}/{out}", GE_QUBO_CACHE=empty)
            for out in ("cold", "warm")
        )
        yield ["The first `design` ever, beyond a later one", f"{cold - warm:.1f} s"]
    with tempfile.TemporaryDirectory() as empty:
        cold, warm = (peak_megabytes("solve", "p7000.3", GE_QUBO_CACHE=empty) for _ in range(2))
        yield ["Peak memory of `solve p7000.3`; while compiling", f"{warm:.0f} MB; {cold:.0f} MB"]
    late = list(overruns())
    span = f"{1000 * min(late):.1f} to {1000 * max(late):.1f} ms"
    yield [f"Overrun of `--time {LIMIT}`, {len(late)} random sentences", span]


def main() -> None:
    print_table(["Waiting", "Measured"], itertools.chain(warm_rows(), slow_rows()))

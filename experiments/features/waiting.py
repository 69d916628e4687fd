"""What a user waits for once the kernels are compiled, by the wall's clock."""

import itertools
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

import ge_qubo as gq
from experiments.features.inputs import square
from experiments.features.objects import bqm
from experiments.features.timing import COMMAND, Job, ms, run, wall_seconds
from ge_qubo.algorithms.execution import run_once
from ge_qubo.evolution.space import load_space
from ge_qubo.reductions.prepare import prepare
from ge_qubo.sampler import EvolvedSampler

HEADER = ["Waiting", "ms", "Beside", "Its ms", "Ratio"]
# The first is G1's kind of graph, which needs no download.
SOLVED = {"a graph like G1": "random:n=800,degree=48", "a constrained model": "roster:staff=20"}
BUDGET = 0.2  # seconds
_LIMIT = 0.05  # seconds, for each random sentence
_READS = 100


def beyond_budget(instance: str) -> float:
    return wall_seconds(partial(run, *COMMAND, "solve", instance, "--time", BUDGET)) - BUDGET


def _median(measure: Callable[[], float], turns: int = 3) -> float:
    measure()  # which may compile
    return median(measure() for _ in range(turns))


def _wall(job: Job, turns: int = 3) -> float:
    return _median(partial(wall_seconds, job), turns)


def _row(name: str, ours: float, beside: str, theirs: float) -> list[str]:
    return [name, ms(ours), beside, ms(theirs), f"{ours / theirs:.1f}"]


def _overhead(model: dimod.BQM) -> float:
    start = time.perf_counter()
    searched = gq.solve(model, work=1e5).seconds
    return time.perf_counter() - start - searched


def _reads(name: str, model: dimod.BQM) -> list[str]:
    figures = []
    for sampler in (EvolvedSampler(), SimulatedAnnealingSampler()):
        sampler.sample(model, num_reads=2, seed=0)
        start = time.perf_counter()
        energies = sampler.sample(model, num_reads=_READS, seed=1).record.energy
        figures.append((time.perf_counter() - start, f"mean energy {energies.mean():,.1f}"))
    (ours, energy), (theirs, peer) = figures
    return _row(f"{_READS} reads of {name}; {energy}", ours, f"dwave-samplers; {peer}", theirs)


def _seconds_to_obey_ctrl_c(command: list[str], after: float) -> float:
    with subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        time.sleep(after)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
    return time.perf_counter() - start


def _overruns() -> Iterator[float]:
    sentences = load_space().samples(seed=2)
    for instance in ("palubeckis:n=3000", "random:n=2000,degree=20", "torus:rows=300"):
        prepared = prepare(gq.load(instance))
        for algorithm in itertools.islice(sentences, 30):
            yield run_once(prepared, algorithm, seed=0, time=_LIMIT).seconds - _LIMIT


def rows(folder: Path) -> Iterator[list[str]]:
    dense = dimod.BQM(np.triu(square(40 * 40)), "BINARY")
    one_sweep = partial(SimulatedAnnealingSampler().sample, dense, num_sweeps=1)
    overhead = _median(partial(_overhead, dense), 20)
    name = "`gq.solve` of 40 variables, beyond its budget"
    yield _row(name, overhead, "dwave-samplers, one sweep", _wall(one_sweep, 20))
    yield _reads("40 dense variables", dense)
    yield _reads("1,000 sparse variables", bqm(3000, degree=6))

    python = [sys.executable, "-c"]
    typer = _wall(partial(run, *python, "import typer, rich.console"))
    yield _row("`--help`", _wall(partial(run, *COMMAND, "--help")), "importing typer", typer)
    start = "import numba, scipy.sparse; numba.njit(lambda: 0)()"
    numba = _wall(partial(run, *python, start))
    for name, instance in SOLVED.items():
        later = _median(partial(beyond_budget, instance))
        yield _row(f"A later `solve` of {name}, beyond its budget", later, "starting numba", numba)
    ours, theirs = (
        _seconds_to_obey_ctrl_c(command, after=2 * later + 1)
        for command in (
            [*COMMAND, "solve", instance, "--time", "60"],
            [*python, f"{start}; import time; time.sleep(60)"],
        )
    )
    yield _row("From Ctrl-C to the exit", ours, "a sleeping script with numba", theirs)
    late = list(_overruns())
    name = f"The longest of {len(late)} random sentences, under a time limit"
    yield _row(name, _LIMIT + max(late), "the limit", _LIMIT)

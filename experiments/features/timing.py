"""Timing a feature and its yardstick in turn, at three sizes."""

import math
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

from experiments.tables import print_table

COMMAND = [sys.executable, "-m", "ge_qubo"]
_MOST_TURNS = 5
_ENOUGH = 0.5  # seconds, after which no further turn begins

Job = Callable[[], object]
Jobs = tuple[Job, Job]  # ours, and the yardstick


class Seconds(float):
    """What a job returns if it has timed itself."""


class Feature(NamedTuple):
    name: str
    beside: str  # the peer, or the least that the job needs
    jobs: Callable[[int], Jobs]  # for an input of this size
    small: int
    large: int
    unit: str  # what the size counts


def run(*command: object) -> str:
    """The output of a process."""
    return subprocess.run(
        list(map(str, command)), capture_output=True, check=True, text=True
    ).stdout


def wall_seconds(job: Job) -> Seconds:
    start = time.perf_counter()
    job()
    return Seconds(time.perf_counter() - start)


def _processor_clock() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _seconds(job: Job) -> float:
    start = _processor_clock()
    result = job()
    return result if isinstance(result, Seconds) else _processor_clock() - start


def least_seconds(*jobs: Job) -> list[float]:
    """Each job's best turn."""
    turns: list[list[float]] = []
    while len(turns) < _MOST_TURNS and sum(map(sum, turns)) < _ENOUGH:
        turns.append([_seconds(job) for job in jobs])
    return [min(each) for each in zip(*turns, strict=True)]


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.{max(0, 1 - math.floor(math.log10(1000 * seconds)))}f}"


def _row(feature: Feature) -> list[str]:
    cells = [feature.name, feature.beside]
    for job in feature.jobs(feature.small):  # which loads code, and may compile
        job()
    for size, unit in ((feature.small, f" {feature.unit}"), (feature.large, "")):
        ours, theirs = least_seconds(*feature.jobs(size))
        cells += [f"{size:,}{unit}", ms(ours), ms(theirs), f"{ours / theirs:.1f}"]
    (quarter,) = least_seconds(feature.jobs(feature.large // 4)[0])
    return [*cells, f"{math.log(ours / quarter, 4):.1f}"]


def print_timings(title: str, features: Iterable[Feature]) -> None:
    timed = ["ms", "Theirs", "Ratio"]
    print_table([title, "Beside", "Small", *timed, "Large", *timed, "Power"], map(_row, features))

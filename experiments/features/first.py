"""A machine's first commands, which compile their kernels. Each starts with an empty cache."""

import os
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from unittest.mock import patch

from experiments.features.timing import COMMAND, run, wall_seconds
from experiments.features.waiting import SOLVED, beyond_budget

HEADER = ["With an empty cache", "The first, s", "The second, s"]


def _twice(seconds: Callable[[], float]) -> list[str]:
    with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, GE_QUBO_CACHE=empty):
        return [f"{seconds():.1f}" for _ in range(2)]


def rows(folder: Path) -> Iterator[list[str]]:
    for name, instance in SOLVED.items():
        yield [f"`solve` of {name}, beyond its budget", *_twice(partial(beyond_budget, instance))]
    with tempfile.TemporaryDirectory() as scratch:
        outs = (Path(scratch, str(number)) for number in count())
        design = partial(run, *COMMAND, "design", "--runs", 400, "--out")
        yield ["`design --runs 400`", *_twice(lambda: wall_seconds(partial(design, next(outs))))]

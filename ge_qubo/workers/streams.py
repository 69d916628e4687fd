"""Notices when numpy's random streams change, which any of its releases may do.

The same seed then gives other runs, just as under another engine. So a change becomes part of the
engine's name, and whatever keeps engines apart (resuming, workers, stored ablations) sees it too.
"""

import zlib
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ge_qubo.algorithms.execution import ENGINE

_DRAWS = 4096  # enough to reach the tails, which have code of their own


def _shuffled(rng: np.random.Generator) -> np.ndarray:
    values = np.arange(_DRAWS)
    rng.shuffle(values)
    return values


def _chosen(rng: np.random.Generator) -> np.ndarray:
    """numpy has one method for a small share of a range, and another for a large one."""
    sizes = (20, _DRAWS)
    return np.concatenate([rng.choice(20_000, n, replace=False, shuffle=False) for n in sizes])


# Each method of Generator that components use: a sample of it, and that sample's checksum under
# numpy 2.0. Never update a checksum: stored campaigns rely on what the plain engine name means.
SAMPLES: dict[str, tuple[Callable[[np.random.Generator], ArrayLike], str]] = {
    "bytes": (lambda rng: list(rng.bytes(_DRAWS)), "fb0ccc5a"),
    "choice": (_chosen, "4c6f29af"),
    "exponential": (lambda rng: rng.exponential(size=_DRAWS), "20dc8ae6"),
    "integers": (lambda rng: rng.integers([7, 1 << 31, 1 << 63], size=(_DRAWS, 3)), "db35f293"),
    "normal": (lambda rng: rng.normal(size=_DRAWS), "c1fb88b8"),
    "permutation": (lambda rng: rng.permutation(_DRAWS), "2080d928"),
    "permuted": (lambda rng: rng.permuted(np.arange(_DRAWS).reshape(64, -1), axis=0), "6b5bb803"),
    "random": (
        lambda rng: np.append(rng.random(_DRAWS), rng.random(_DRAWS, np.float32)),
        "6dbb28f0",
    ),
    "shuffle": (_shuffled, "2080d928"),
}


@cache
def engine_name() -> str:
    """ENGINE, followed by each stream that differs here from numpy 2.0's, if any does."""
    changed = [
        f"{method} {found}"
        for method, (draw, expected) in SAMPLES.items()
        if (found := _checksum(draw(np.random.default_rng(0)))) != expected
    ]
    return f"{ENGINE} (numpy's random streams differ: {', '.join(changed)})" if changed else ENGINE


def _checksum(sample: ArrayLike) -> str:
    # Single precision leaves out the last bits, in which systems' logarithms differ.
    return f"{zlib.crc32(np.asarray(sample).astype('<f4').tobytes()):08x}"

"""The data that kernels work on. Needs no numba.

A kernel maximises a score over x in {0, 1}^n. With s = 2x - 1, the gain from flipping i is
-s[i] (h[i] + sum_j J[i, j] s[j]), and the score is 0 at x = 0. J and h are integers.
"""

from typing import Any, NamedTuple

import numpy as np

LANES = 64
LOG_LENGTH = 400  # marks grow by an eighth, so this reaches beyond any budget
NEVER = np.iinfo(np.int64).max
KEPT_BITS = 2  # the column of `kept` at which a solution begins


class Dense(NamedTuple):
    """J as a matrix whose rows are padded with zeros to a multiple of LANES."""

    weights: np.ndarray


class Sparse(NamedTuple):
    """J as compressed rows, holding both triangles."""

    starts: np.ndarray
    neighbours: np.ndarray
    weights: np.ndarray


Couplings = Dense | Sparse

# The budget and the random generator: one for a whole run, shared with its subproblems.
METER = np.dtype(
    [("spent", "i8"), ("limit", "i8"), ("halted", "i8"), ("moves", "i8"), ("random", "u8")]
)

TALLY = np.dtype(
    [
        (field, "i8")
        for field in (
            "n",
            "symmetric",  # x and 1 - x always score the same
            "groups",  # how many groups of LANES blocks `tops` has
            "score",
            "best",  # of this walk
            "record",  # of the whole run
            "target",
            "floor",  # the score to beat for a place in `kept`
            "next_keep",  # the work from which another solution may be kept
            "trail_length",
            "logged",
            "next_mark",
            "cursor",  # where a round-robin scan goes on
            "group",  # where the last tie between groups fell
            "move_price",
            "edge_price",  # for 1024 entries of a row, with `tops` kept up
            "blind_edge_price",  # the same, without
            "look_price",
        )
    ]
)


class Walker(NamedTuple):
    """A current solution with its gains.

    A key is a gain plus a bias that makes it positive. Its sign bit says that the variable is
    locked (tabu, or already used), so the signed maximum finds the best free variable and the
    unsigned maximum the best locked one.

    `tops` holds upper bounds on the keys: a half for the free side and a half for the locked,
    each with one bound a block and then one a group of LANES blocks. A bound is raised at once
    and lowered only when a search runs into it. A sparse block is LANES neighbouring variables.
    A dense block is one vector lane, whose maximum a flip finds as it passes over the row.
    """

    couplings: Couplings
    x: np.ndarray
    keys: np.ndarray
    tops: np.ndarray
    best_x: np.ndarray
    trail: np.ndarray  # the flips since `best_x`, so that keeping it costs O(1) a move
    flips: np.ndarray  # how often each variable has moved
    order: np.ndarray  # scratch space for lists of variables
    log: np.ndarray  # (work, score) of new records
    kept: np.ndarray  # the best solutions visited; see keeping.py
    tally: Any
    meter: Any


FIRST, NEXT, BEST, SOME, SOME_NEXT, WORST = range(6)


class Rule(NamedTuple):
    """How to choose an improving flip. `size` is a window for SOME, and a count for WORST."""

    kind: int
    size: int = 0


def padded(count: int) -> int:
    return max(LANES, -(-count // LANES) * LANES)


def aligned_zeros(shape: int | tuple[int, ...], dtype: Any) -> np.ndarray:
    """Zeros that start on a cache line: a vector that straddles two is stored at half speed."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)


def new_record(dtype: np.dtype, **fields: int) -> Any:
    record = np.zeros(1, dtype)[0]
    for name, value in fields.items():
        record[name] = value
    return record


def key_bias(dtype: Any) -> int:
    return 1 << (8 * np.dtype(dtype).itemsize - 2)


def new_walker(
    couplings: Couplings, gains: np.ndarray, meter: Any, keep: int = 0, **tally: int
) -> Walker:
    """A walker at x = 0, whose gains are `gains`. Their type is that of the keys.

    It keeps up to `keep` of the best solutions that it visits.
    """
    n, width = len(gains), padded(len(gains))
    blocks = LANES if isinstance(couplings, Dense) else padded(width // LANES)
    groups = blocks // LANES
    keys = aligned_zeros(width, gains.dtype)
    keys[:n] = gains + key_bias(gains.dtype)
    return Walker(
        couplings,
        x=aligned_zeros(width, np.int8),
        keys=keys,
        tops=aligned_zeros(2 * (blocks + padded(groups)), gains.dtype),
        best_x=aligned_zeros(width, np.int8),
        trail=np.zeros(width // 16, np.uint32),
        flips=np.zeros(n, np.uint32),
        order=np.zeros(n + 1, np.uint32),
        log=np.zeros((LOG_LENGTH, 2), np.int64),
        kept=np.full((keep, KEPT_BITS + width // LANES), -NEVER),
        tally=new_record(
            TALLY, n=n, groups=groups, floor=-NEVER if keep else NEVER, next_keep=-NEVER, **tally
        ),
        meter=meter,
    )

"""The data of a weighted search. Needs no numba.

A row's *violation* is how far its load is outside its bounds, and its *penalty* is that times a
weight. A variable's *relief* is the fall in all penalties that flipping it would bring, and its
*saving* the fall in the cost. Its *gain* is the relief plus the saving times the cost's weight.
"""

from typing import Any, NamedTuple

import numpy as np

from ge_qubo.kernels.constrained.layouts import PROGRESS, Lists, Slack
from ge_qubo.kernels.formulas.code import Code
from ge_qubo.kernels.layout import Couplings


class Program(NamedTuple):
    """A cost to minimise under linear rows. Rows are numbered from the longest."""

    pairs: Couplings
    linear: np.ndarray
    rows: Lists  # each from its largest coefficient down
    columns: Lists  # each variable's rows in rising order
    places: np.ndarray  # of each entry of `columns`, in `rows`
    low: np.ndarray
    high: np.ndarray
    integers: Lists  # the bits of each, with their sizes, from the lowest
    integer_of: np.ndarray  # for each variable, or -1
    curvatures: np.ndarray  # the cost's coefficient of each integer's square
    signatures: np.ndarray  # of each variable; see `plan_exact_pair`
    by_signature: np.ndarray  # a hash table of variables, with -1 in its empty places
    total: int  # the signature of the equations' right-hand sides
    is_free: np.ndarray  # all variables but the slack bits, which are in no row and cost nothing
    slack: Slack


ROW = np.dtype(
    [
        ("load", "f8"),
        ("low", "f8"),
        ("high", "f8"),
        ("over", "f8"),  # the weight of a unit above `high`
        ("under", "f8"),  # and below `low`
        ("unit", "f8"),  # its mean coefficient, in which violations are counted
        ("reach", "f8"),  # its largest coefficient
        ("place", "i4"),  # in the list of broken rows, or -1
        ("is_even", "i4"),  # whether all its coefficients have one size
    ]
)

VARIABLE = np.dtype(
    [
        ("relief", "f8"),  # from the rows that are not long
        ("saving", "f8"),
        ("flipped", "i8"),  # the step of its last flip
        ("tabu", "i4"),  # for how many steps from then
        ("x", "i1"),
        ("is_promising", "i1"),  # whether it is in that list
        ("is_saver", "i1"),
        ("has_moved", "i1"),  # whether it is in the trail
    ]
)

# Beyond a walk's PROGRESS, whose costs are rounded from these.
STATUS = np.dtype(
    [
        *PROGRESS.descr,
        *((name, "i8") for name in ("promising", "savers", "trail", "fresh", "long", "work")),
        *((name, "i8") for name in ("pending", "tries", "residue", "feasible")),
        *((name, "f8") for name in ("value", "best_value", "cost_weight", "rise", "flat")),
    ]
)


class Ledger(NamedTuple):
    """Where a walk stands. Each list is filled up to the count of its name in `progress`."""

    variables: np.ndarray
    rows: np.ndarray
    effects: np.ndarray  # for each entry of the rows, what flipping its variable would add
    shifts: np.ndarray  # room for a number for each entry of a row
    promising: np.ndarray  # every variable that gains, and some that have since ceased to
    savers: np.ndarray  # the same for those with a saving
    broken: np.ndarray
    fresh: np.ndarray  # the rows that the present chain has broken
    chain: np.ndarray  # its flips
    pending: np.ndarray  # the flips of the present move that are still to be made
    trail: np.ndarray  # the variables that may differ from `best`
    best: np.ndarray
    progress: Any


# What formulas may use, in the order of their tables' rows. WEIGHTING explains them.
MOVE_VARIABLES = ("gain", "age", "frequency", "value", "idle", "cost", "relief", "constraints")
ROW_VARIABLES = ("weight", "excess", "length", "broken", "idle")
OFFER = np.dtype([("variable", "i8"), ("change", "i8"), ("gain", "f8"), ("saving", "f8")])
RULES_TALLY = np.dtype([("offered", "i8"), ("flips", "i8")])


class Rules(NamedTuple):
    """A search's formulas, of which some may be absent. With none, kernels are given None."""

    choose: Code
    escape: Code
    rise: Code
    offers: np.ndarray  # the moves that a formula is to choose among
    flips: np.ndarray  # how often each variable has flipped
    cost_unit: float
    tally: Any


class Design(NamedTuple):
    """The parameters of WEIGHTING, where they are explained."""

    samples: int
    rows: int
    tenure: int
    spread: int
    noise: float
    decay: float
    damping: float
    urgency: float
    pressure: float
    growth: float
    insistence: float
    chain: int
    tries: int

"""A constrained problem as its kernels read it: a cost to minimise, with the penalties taken out.

Costs are rounded to 32 bits, since they only guide the search: whatever it finds is scored again by
the model.
"""

from typing import NamedTuple

import numpy as np

from ge_qubo.kernels.layout import Couplings

LARGEST_COST = 1 << 27  # of a variable, whichever others are chosen
FORBIDDEN = 1 << 30  # the cost of a cell that has no variable
TOLERANCE = 1e-6  # of a load, whose coefficients are whole numbers or multiples of a slack bit

PROGRESS = np.dtype(  # of a walk
    [
        (name, "i8")
        for name in (
            "cost",
            "broken",  # how many rows
            "best",  # the cost of its best state
            "fewest",  # the rows that this breaks
            "step",
            "patience",  # how many moves in a row a tabu search may make without a new best
            "idle",  # how many it has made
            "pause",  # the work at which it returns, to be called again
        )
    ]
)


class Cost(NamedTuple):
    pairs: Couplings
    linear: np.ndarray


class Grid(NamedTuple):
    """A permutation: each row of `cells` takes one column. Pairs in one line cost nothing.

    Two variables are added to make it a full square: a free one that fills spare rows, and a
    forbidden one for cells that have none.
    """

    cost: Cost
    cells: np.ndarray


class Ring(NamedTuple):
    """A permutation that is a tour. Row r of `cells` is the tour's step r."""

    cells: np.ndarray
    legs: np.ndarray  # with one node more than `cells` has, the first is a depot
    near: np.ndarray  # each node's nearest others
    symmetric: bool


class Lists(NamedTuple):
    """List k is items[starts[k] : starts[k + 1]]."""

    starts: np.ndarray
    items: np.ndarray
    values: np.ndarray  # one for each item


class Slack(NamedTuple):
    """The recognised constraints that have slack bits. Searches leave those out."""

    bits: Lists  # the largest first
    loads: Lists  # their other variables
    totals: np.ndarray  # what the two should come to


class System(NamedTuple):
    """Any mix of constraints. Moves keep disjoint groups, and the other rows have penalties."""

    cost: Cost
    movable: np.ndarray  # the variables that are neither slack bits nor products
    group_of: np.ndarray  # the last group holds those that are in no other, and has no limits
    groups: Lists
    least: np.ndarray  # chosen members, for each group
    most: np.ndarray
    rows: Lists  # of variables, with their coefficients
    columns: Lists  # the same by variable
    low: np.ndarray  # for each row's load
    high: np.ndarray
    factors: np.ndarray  # the two of each variable that is a product
    products: Lists  # in which each variable is a factor
    derived: np.ndarray  # the products, each after its factors
    conflicts: Lists  # of each variable, with their weights. The cost holds those too.
    slack: Slack

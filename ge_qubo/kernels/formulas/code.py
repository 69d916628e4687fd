"""A formula as data that one compiled interpreter runs, so that no formula is ever compiled."""

from typing import NamedTuple

import numpy as np

BATCH = 256  # the most candidates that are evaluated at once
OPERATORS = ("+", "-", "*", "/", "min", "max", "abs", "sqrt", "rand", "log", "exp", "^")
ADD, SUBTRACT, MULTIPLY, DIVIDE, MIN, MAX, ABS, SQRT, RAND, LOG, EXP, POWER = range(len(OPERATORS))
ABSENT = -1


class Code(NamedTuple):
    """Steps that each make one row of a table from one or two others.

    The table has a column for each candidate. Its first rows are the formula's variables, which
    the caller fills. Constants have rows too.
    """

    steps: np.ndarray  # rows of (operator, target, left, right)
    table: np.ndarray
    result: int  # the row that holds it, or ABSENT where there is no formula
    needs: int  # bit k says whether variable k is used
    batch_price: int
    candidate_price: int

"""Evaluates a formula for a batch of candidates, one operation at a time over all of them."""

from typing import Any

import numpy as np
from numba import uint64

from ge_qubo.kernels.compiler.jit import by_types, inline
from ge_qubo.kernels.formulas import code as op
from ge_qubo.kernels.formulas.arithmetic import drawn, exp, least, log, most, power, where
from ge_qubo.kernels.formulas.code import Code
from ge_qubo.kernels.meter import uniform

for _function in (drawn, exp, least, log, most, power):
    inline(_function)


def _where(condition: Any, then: Any, otherwise: Any) -> Any:
    return then if condition else otherwise


by_types(where, lambda *_: _where)


@inline
def needs(code: Code, variable: int) -> bool:
    return code.needs >> variable & 1 != 0


@inline
def evaluate(meter: Any, code: Code, count: int) -> int:
    """Fill the first `count` columns of the result. Gives the price, for the caller to pay."""
    _run(meter, code.steps, code.table, uint64(count))
    return code.batch_price + count * code.candidate_price


@inline
def result(code: Code, column: int) -> float:
    """One that is undefined counts as 0."""
    value = code.table[uint64(code.result), uint64(column)]
    return value if value == value else 0.0


@inline
def _run(meter: Any, steps: np.ndarray, table: np.ndarray, count: int) -> None:
    for at in range(len(steps)):
        operator, out = steps[at, 0], table[uint64(steps[at, 1])]
        a, b = table[uint64(steps[at, 2])], table[uint64(steps[at, 3])]
        if operator == op.ADD:
            for k in range(count):
                out[k] = a[k] + b[k]
        elif operator == op.SUBTRACT:
            for k in range(count):
                out[k] = a[k] - b[k]
        elif operator == op.MULTIPLY:
            for k in range(count):
                out[k] = a[k] * b[k]
        elif operator == op.DIVIDE:
            for k in range(count):
                out[k] = a[k] / b[k]
        elif operator == op.MIN:
            for k in range(count):
                out[k] = least(a[k], b[k])
        elif operator == op.MAX:
            for k in range(count):
                out[k] = most(a[k], b[k])
        elif operator == op.ABS:
            for k in range(count):
                out[k] = abs(a[k])
        elif operator == op.SQRT:
            for k in range(count):
                out[k] = np.sqrt(a[k])
        elif operator == op.RAND:
            for k in range(count):
                out[k] = drawn(a[k], uniform(meter))
        elif operator == op.LOG:
            for k in range(count):
                out[k] = log(a[k])
        elif operator == op.EXP:
            for k in range(count):
                out[k] = exp(a[k])
        else:
            for k in range(count):
                out[k] = power(a[k], b[k])

"""Evaluating formulas within a run: in numpy, or as code for a kernel. Both are paid for."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any

import numpy as np

from ge_qubo.algorithms.language import terms
from ge_qubo.algorithms.language.sizes import Formula
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL, PYTHON_STEP
from ge_qubo.errors import InputError
from ge_qubo.kernels.formulas.code import ABSENT, BATCH, OPERATORS, Code

LARGEST = 1e100  # of a result, so that it can be multiplied further
# An operation's calls of numpy, and its work for each value in a kernel. All others have 1 and 0.3.
_NUMPY_CALLS = {"rand": 4, "min": 2, "max": 2, "log": 20, "exp": 20, "^": 50}
_VALUE_PRICES = {"/": 1, "sqrt": 1.5, "rand": 3, "log": 5, "exp": 5, "^": 14}
_STEP_PRICE = 6  # beginning an operation in a kernel


def values_of(
    formula: Formula, known: Mapping[str, Any], uniform: Callable[[], Any] = float
) -> Any:
    """A formula's finite values. Those that are undefined count as 0."""
    values = formula.values(known, uniform)
    return np.minimum(np.maximum(np.where(values == values, values, 0.0), -LARGEST), LARGEST)


def check_given(formula: Formula, known: Container[str]) -> None:
    for name in formula.names:
        if name not in known:
            raise InputError(f"the formula {formula} uses {name}, which was not given.")


def numpy_price(formula: Formula, count: int) -> float:
    """Of `values_of`, for so many values."""
    calls = 4 + sum(_NUMPY_CALLS.get(operator, 1) for operator in formula.operators)
    return PYTHON_STEP + calls * (NUMPY_CALL + count)


def code_of(formula: Formula | None, variables: Iterable[str], known: Mapping[str, float]) -> Code:
    """The formula for a kernel that fills the `variables` in this order. Others are `known`.

    The code holds its own scratch space, so threads cannot share it.
    """
    if formula is None:
        return Code(np.zeros((0, 4), np.int32), np.zeros((0, BATCH)), ABSENT, 0, 0, 0)
    rows: dict[terms.Term, int] = {name: row for row, name in enumerate(variables)}
    needs = sum(1 << row for name, row in rows.items() if name in formula.names)
    fixed = {name: float(value) for name, value in known.items() if name not in rows}
    contents, steps = [0.0] * len(rows), list[tuple[int, ...]]()

    def row_of(term: terms.Term) -> int:
        if isinstance(term, str):
            return rows[term]
        if not isinstance(term, tuple) or terms.is_constant(term):
            contents.append(float(terms.evaluated(term, {})))
        else:
            operands = [row_of(operand) for operand in term[1:]]
            steps.append((OPERATORS.index(term[0]), len(contents), operands[0], operands[-1]))
            contents.append(0.0)
        return len(contents) - 1

    result = row_of(terms.substituted(formula.term, fixed))
    each = 1 + needs.bit_count() + sum(_VALUE_PRICES.get(OPERATORS[s[0]], 0.3) for s in steps)
    return Code(
        steps=np.array(steps, np.int32).reshape(-1, 4),
        table=np.array(contents)[:, None].repeat(BATCH, axis=1),
        result=result,
        needs=needs,
        batch_price=_STEP_PRICE * (2 + len(steps)),
        candidate_price=round(each),
    )

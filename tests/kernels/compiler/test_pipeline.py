"""The short cuts must give what Python, or numba's own compiler, gives."""

from typing import NamedTuple

import numpy as np
import pytest
from numba import njit, types

from ge_qubo.kernels.compiler import internals
from ge_qubo.kernels.compiler.jit import by_types, inline, kernel
from ge_qubo.kernels.layout import Rule


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setattr(internals, "folder", lambda: None)


@inline
def doubled(number):
    return 2 * number


def test_a_helper_leaves_no_function_beside_the_kernel_and_its_wrapper():
    compiled = kernel(lambda number: doubled(doubled(number)))
    assert compiled(3) == 12
    assert compiled.inspect_llvm(compiled.signatures[0]).count("\ndefine ") == 2


def test_code_from_numbas_own_compiler_can_call_a_helper():
    assert njit(lambda rule: doubled(rule.size))(Rule(0, 21)) == 42


def test_a_definition_that_comes_after_a_first_use_is_found():
    def named(number):
        raise TypeError

    by_types(named, lambda kind: (lambda _: 1) if kind == types.int64 else None)
    compiled = kernel(lambda number: named(number))
    assert compiled(0) == 1
    by_types(named, lambda kind: (lambda _: 2) if kind == types.float64 else None)
    assert compiled(0.0) == 2


def test_elements_are_found_from_either_end_of_an_array_with_gaps():
    def shift(table, i, j):
        i += 1  # an argument may change
        table[i, -1] = table[j, 0] + table[i][j] + 0.75

    expected, found = (np.arange(40).reshape(5, 8) for _ in range(2))
    shift(expected[::2, 1::3], 0, -1)
    kernel(shift)(found[::2, 1::3], 0, -1)
    assert found.tolist() == expected.tolist()


def test_min_and_max_treat_nan_and_mixed_types_as_python_does():
    def extremes(a, b):
        return min(a, b), max(b, a, 2)

    compiled = kernel(extremes)
    for pair in [(np.nan, 1.0), (1.0, np.nan), (3.5, -1.0), (0.0, 1.0)]:
        np.testing.assert_array_equal(compiled(*pair), extremes(*pair))


def test_other_libraries_named_tuples_are_passed_as_numba_passes_them():
    from numba.core.datamodel import default_manager

    class Pair(NamedTuple):
        a: int
        b: float

    kind = types.NamedTuple((types.int64, types.float64), Pair)
    assert len(default_manager[kind].get_argument_type()) == 2

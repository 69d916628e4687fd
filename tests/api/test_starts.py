import numpy as np
import pandas as pd
import pytest

import ge_qubo as gq

# This makes no move that a start could be mistaken for.
IDLE = "GRA(ZERO, m=0)"


@pytest.mark.parametrize(
    "instance", ["random:n=200,degree=150,weights=pm1", "glass:n=400,weights=pm1"]
)
def test_the_search_completes_a_partial_start(instance):
    problem = gq.load(instance)
    good = gq.solve(problem, "STS", work=3e7)
    assert gq.solve(problem, IDLE, work=2e6).value != good.value
    most = {label: value for k, (label, value) in enumerate(good.sample.items()) if k % 8}
    with_none = [value if k % 8 else None for k, value in enumerate(good.x)]
    for start in (most, with_none, pd.Series(most)):
        found = gq.solve(problem, IDLE, work=2e6, start=start)
        assert found.rank <= good.rank


@pytest.mark.parametrize("label", "abcd")
@pytest.mark.parametrize("value", [-1, 1])
def test_a_start_settles_ties_even_on_a_variable_that_presolve_removes(label, value):
    chain = gq.Problem.from_ising({}, {("a", "b"): 1, ("b", "c"): -1, ("c", "d"): 2})
    result = gq.solve(chain, start={label: value})
    assert (result.value, result.sample[label]) == (-4, value)


def test_a_start_fixes_nothing():
    problem = gq.Problem.from_dict({("a", "a"): 1, ("b", "b"): -1})
    assert gq.solve(problem, start={"a": 1}).sample == {"a": 0, "b": 1}


def test_any_budget_gives_a_solution_and_an_empty_start_is_none():
    glass = gq.load("glass:n=150,weights=pm1")
    for work in (1, 3e4, 5e5):
        result = gq.solve(glass, work=work, start={glass.labels[3]: -1})
        assert result.value == glass.evaluate(result.x)
    assert np.array_equal(gq.solve(glass, work=1e6, start={}).x, gq.solve(glass, work=1e6).x)


@pytest.mark.parametrize(
    ("start", "words"),
    [({"alpa": 1}, "no variable 'alpa'.*Did you mean 'alpha'"), ({"beta": 2}, "'beta' is 2")],
)
def test_a_partial_start_that_does_not_fit_is_refused(start, words):
    with pytest.raises(gq.InputError, match=words):
        gq.solve(gq.Problem.from_dict({("alpha", "beta"): 1}), start=start)

"""What a run offers to plugins: the budget, the scale, the rows and formulas of their own."""

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.plugin import Formula, Search, component, formula, kernel


def seen_by_a_plugin(problem, look, settings=""):
    seen = []

    @component("LOOK")
    class Look(Search):
        """Look around."""

        rule: Formula = formula("gain + 2*age", ["gain", "age"], "a rating")

        def improve(self, run, solution):
            seen.append(look(self, run))
            run.charge(1e12)

    gq.solve(gq.load(problem), f"LOOK({settings})", work=1e8)
    return seen[0]


def test_the_budget_and_the_scale():
    def look(_, run):
        before = run.work_left
        run.charge(2.5e7)
        return before - run.work_left, run.progress, run.temperature_scale() / run.model.pull

    assert seen_by_a_plugin("torus:rows=8", look) == pytest.approx((2.5e7, 0.25, 1), rel=0.01)


@pytest.mark.parametrize("spec", ["covering:n=200,rows=300,length=8", "knapsack:n=30"])
def test_the_rows_say_what_is_feasible(spec):
    def look(_, run):
        matrix, low, high = run.rows()
        loads = (matrix @ np.full(run.n, value) for value in (0, 1))
        return [bool(np.all((low <= load) & (load <= high))) for load in loads]

    assert seen_by_a_plugin(spec, look) == ([False, True] if "cover" in spec else [True, False])


def test_a_model_without_constraints_has_no_rows():
    assert seen_by_a_plugin("torus:rows=8", lambda _, run: run.rows()[0].shape[0]) == 0


@kernel
def rate(w, code, values, out):
    out[0] = w.evaluate(code, values)


def test_a_formula_of_its_own_in_numpy_and_in_a_kernel():
    def look(self, run):
        out, code = np.zeros(1), run.code(self.rule, "age", "gain")
        run.walk(run.zero, rate, code, np.array([9.0, 1.0]), out)
        with pytest.raises(gq.InputError, match="uses age, which was not given"):
            run.evaluate(self.rule, gain=1)
        return [*run.evaluate(self.rule, gain=1, age=np.array([4, -1])), *out]

    assert seen_by_a_plugin("torus:rows=8", look, "rule=gain + sqrt(age)") == [3, 0, 4]
    with pytest.raises(gq.InputError, match="rule of LOOK cannot use 'cost'"):
        seen_by_a_plugin("torus:rows=8", look, "rule=cost")

"""Integers, products and soft rows, against enumeration of programs written out in plain Python."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.runtime.enumeration import best_of_all
from ge_qubo.model.integers import as_bits, bit_sizes
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.terms import Terms
from ge_qubo.reductions.penalties import Penalties
from ge_qubo.reductions.prepare import prepare
from ge_qubo.reductions.stored import open_prepared, save_prepared


@dataclass
class Drawn:
    """A random program. A row is (terms, low, high, weight, squared)."""

    kinds: list
    domains: list
    objective: list
    rows: list
    sense: str

    @classmethod
    def of(cls, seed, n=4):
        rng = np.random.default_rng(seed)
        kinds = rng.choice(["binary", "spin", "integer"], n).tolist()
        lows = rng.integers(-4, 3, n).tolist()
        domains = [
            {"binary": [0, 1], "spin": [-1, 1]}.get(kind, [*range(low, low + rng.integers(1, 7))])
            for kind, low in zip(kinds, lows, strict=True)
        ]

        def number():
            return int(rng.integers(-5, 6)) if seed % 2 else round(rng.uniform(-5, 5), 2)

        def polynomial(count, degree):
            degrees = rng.integers(degree > 1, degree, count) + (degree == 1) * 1
            return [(rng.integers(n, size=d).tolist(), number()) for d in degrees]

        point, rows = [rng.choice(each) for each in domains], []
        for _ in range(rng.integers(4)):
            terms, is_soft = (
                polynomial(rng.integers(1, 4), rng.choice([1, 1, 3])),
                rng.random() < 0.5,
            )
            load = total(terms, point) + is_soft * number()
            sides = [(load, load), (-math.inf, load + 1), (load, math.inf), (load - 2, load + 1)]
            weight = abs(number()) if is_soft else math.inf
            rows.append((terms, *sides[rng.integers(4)], weight, rng.random() < 0.5))
        objective = polynomial(6, rng.choice([3, 5]))
        return cls(kinds, domains, objective, rows, str(rng.choice(["min", "max"])))

    def problem(self):
        terms = [(*term, r) for r, row in enumerate(self.rows) for term in row[0]]
        low, high, weights, squared = ([row[k] for row in self.rows] for k in range(1, 5))
        return gq.Problem.from_program(
            [f"v{k}" for k in range(len(self.kinds))],
            Terms.listed((*term, 0) for term in self.objective),
            ProgramRows(range(len(low)), Terms.listed(terms), low, high, 0, weights, squared),
            kinds=self.kinds,
            lower=[each[0] for each in self.domains],
            upper=[each[-1] for each in self.domains],
            sense=self.sense,
            offset=7,
        )

    def value(self, x):
        """None if x is infeasible."""
        value = 7 + total(self.objective, x)
        for terms, low, high, weight, squared in self.rows:
            violation = max(low - total(terms, x), total(terms, x) - high)
            if violation > 1e-9:
                if weight == math.inf:
                    return None
                value += weight * violation ** (1 + squared) * (1 if self.sense == "min" else -1)
        return value

    def values(self):
        """Of all feasible solutions, best first."""
        values = [v for x in itertools.product(*self.domains) if (v := self.value(x)) is not None]
        return sorted(values, reverse=self.sense == "max")


def total(terms, x):
    return sum(weight * math.prod(int(x[k]) for k in factors) for factors, weight in terms)


def test_every_value_in_a_range_has_bits():
    ranges = np.arange(20)
    sizes = bit_sizes(ranges)
    assert sizes[[13]].data.tolist() == [1, 2, 4, 6]
    values = np.minimum(ranges[:, None], np.arange(20))
    assert np.array_equal(sizes @ as_bits(sizes, values), values)


@pytest.mark.parametrize("seed", range(60))
def test_the_best_solutions_are_those_of_enumeration(seed):
    drawn = Drawn.of(seed)
    result = gq.solve(drawn.problem(), keep=6)
    assert [each.value for each in result.solutions] == pytest.approx(drawn.values()[:6])
    assert [drawn.value(each.x) for each in result.solutions] == pytest.approx(drawn.values()[:6])
    assert len({tuple(each.x) for each in result.solutions}) == len(result.solutions)
    alone = gq.solve(drawn.problem())
    assert alone.value == pytest.approx(result.value)
    assert alone.optimal or seed % 2 == 0


@pytest.mark.parametrize("seed", range(60))
def test_a_score_is_the_value_of_its_solution(seed):
    drawn = Drawn.of(seed, n=7)
    prepared = prepare(drawn.problem())
    model, rng = prepared.model, np.random.default_rng(seed)
    for x in rng.integers(2, size=(30, model.n), dtype=np.int8) if prepared.encoding else ():
        violation, value = model.settle(x), drawn.value(prepared.to_problem(x))
        assert (violation > 0) == (value is None)
        if value is not None:
            score = model.score_and_gains(x)[0]
            assert prepared.at_zero + score * prepared.scale.unit == pytest.approx(value, abs=1e-5)


def test_penalties_leave_no_gain_in_a_wrong_helper():
    checked = 0
    for seed in range(1, 200, 2):
        drawn = Drawn.of(seed, n=3)
        prepared = prepare(drawn.problem())
        if prepared.model.constraints and (penalties := Penalties(prepared.model)).model.n <= 16:
            x = penalties.lift(best_of_all(penalties.model, 1)[0].x)
            assert drawn.value(prepared.to_problem(x)) == drawn.values()[0]
            checked += len(prepared.model.constraints.products) > 0
    assert checked > 10


@pytest.mark.parametrize(
    "algorithm",
    ["CSA", "CTS", "WEIGHTING", "SA", "MEMETIC(CTS, CONTRACT(CTS))", "MEMETIC(CTS, CONTRACT(STS))"],
)
def test_searches_report_true_values(algorithm):
    hits = 0
    for seed in range(16):
        drawn, told = Drawn.of(seed, n=5), []
        result = gq.solve(
            drawn.problem(), algorithm, work=2e7, on_improvement=lambda v, *_, t=told: t.append(v)
        )
        values = drawn.values()
        assert all(np.isclose(values, value).any() for value in told)
        assert drawn.value(result.x) == (None if result.violation else pytest.approx(result.value))
        hits += not result.violation and result.value == pytest.approx(values[0])
    assert hits >= 10


@pytest.mark.parametrize("seed", range(20))
def test_starts_speak_the_users_variables(seed):
    drawn = Drawn.of(seed, n=6)
    problem = drawn.problem()
    best = gq.solve(problem, work=1e9)
    assert gq.solve(problem, "CSA", work=1, start=best.sample).value == pytest.approx(best.value)
    partial = dict(list(best.sample.items())[:-1])
    result = gq.solve(problem, "CTS", work=3e7, start=partial)
    assert result.value == pytest.approx(drawn.value(result.x))


@pytest.mark.parametrize("seed", range(12))
def test_a_stored_program_is_the_same(seed, tmp_path):
    prepared = prepare(Drawn.of(seed, n=9).problem())
    save_prepared(prepared, tmp_path)
    opened = open_prepared(tmp_path)
    assert opened.problem.fingerprint == prepared.problem.fingerprint
    first, second = (run_once(each, parse("CSA"), seed=0, work=3e6) for each in (prepared, opened))
    assert (first.value, first.x.tolist()) == (second.value, second.x.tolist())

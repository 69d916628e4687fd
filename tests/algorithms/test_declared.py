"""Declared constraints, from the user's model to the result. dimod is the judge of each value."""

import tracemalloc
from itertools import combinations, product

import dimod
import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.errors import InputError
from ge_qubo.reductions.layouts import system_of
from ge_qubo.reductions.penalties import Penalties
from ge_qubo.reductions.prepare import prepare
from ge_qubo.reductions.stored import open_prepared, save_prepared
from ge_qubo.sampler import EvolvedSampler
from tests.models import grid

SCALES = (1, 1, 1, 3, 0.1, 1 / 3, np.pi, 1e9, 1e-7)


def random_cqm(seed, n=9):
    """Rows of every shape and scale around a hidden solution. One in five has none."""
    rng, cqm = np.random.default_rng(seed), dimod.CQM()
    cqm.add_variables("BINARY", [f"v{i}" for i in range(n)])
    terms = [(u, rng.integers(-9, 10)) for u in cqm.variables]
    terms += [(*pair, rng.integers(-5, 6)) for pair in combinations(cqm.variables, 2)][
        :: 1 + seed % 4
    ]
    cqm.set_objective([*((*t[:-1], t[-1] / (1 + seed % 2)) for t in terms), (4,)])
    hidden = rng.integers(0, 2, n)
    for _ in range(rng.integers(1, 5)):
        members = rng.choice(n, rng.integers(1, n), replace=False)
        shapes = np.ones(n), rng.integers(-20, 21, n), rng.choice([1, -1000], n), rng.normal(size=n)
        weights = shapes[rng.integers(4)][members] * (scale := rng.choice(SCALES))
        sense, room = rng.choice(["<=", ">=", "=="]), rng.integers(3) - 3.5 * (seed % 5 == 0)
        bound = weights @ hidden[members] + scale * room * {"<=": 1, ">=": -1, "==": 0}[sense]
        cqm.add_constraint(zip([f"v{i}" for i in members], weights, strict=True), sense, bound)
    return cqm


def feasible_values(cqm):
    """The value of each feasible solution, best first."""
    xs = np.array(list(product((0, 1), repeat=len(cqm.variables))))
    samples, kept = (xs, cqm.variables), np.ones(len(xs), bool)
    for each in cqm.constraints.values():
        excess = each.lhs.energies(samples) - each.rhs
        outside = {"<=": excess, ">=": -excess, "==": abs(excess)}[each.sense.value]
        kept &= outside <= 1e-12 * sum(map(abs, each.lhs.linear.values()))
    return sorted(cqm.objective.energies(samples)[kept])


def knapsack(n=40):
    rng, cqm = np.random.default_rng(0), dimod.CQM()
    weights, profits = rng.integers(1, 50, (2, n))
    cqm.add_variables("BINARY", n)
    cqm.set_objective(enumerate(-profits))
    cqm.add_constraint(enumerate(weights), "<=", weights.sum() // 3, label="capacity")
    best = np.zeros(weights.sum() // 3 + 1)
    for weight, profit in zip(weights, profits, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + profit)
    return cqm, -best[-1]


@pytest.mark.parametrize("seed", range(40))
def test_small_models_give_their_best_feasible_solutions(seed, caplog):
    cqm = random_cqm(seed)
    expected, result = feasible_values(cqm)[:4], gq.solve(cqm, keep=4)
    assert result.feasible == result.optimal == bool(expected) == (result.violation == 0)
    assert result.value == pytest.approx(cqm.objective.energy(result.sample))
    assert list(result.sample) == list(cqm.variables)
    if expected:
        assert [each.value for each in result.solutions] == pytest.approx(expected)
        searched = gq.solve(cqm, "CSA(length=30)", work=2e7, target=expected[0])
        assert (searched.feasible, searched.value) == (True, pytest.approx(expected[0]))
    else:
        assert "No solution keeps all the constraints" in caplog.text


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 6, 7, 8, 9, 11, 12])
def test_the_penalised_model_scores_feasible_solutions_by_their_value(seed):
    problem = gq.load(random_cqm(seed, n=7))
    prepared, rests = prepare(problem, may_prune=False), []
    penalties = Penalties(prepared.model)
    for x in map(np.array, product((0, 1), repeat=7)):
        if not problem.violation(x):
            with_slack = penalties.project(prepared.to_model(x))
            assert (prepared.to_problem(penalties.lift(with_slack)) == x).all()
            rests.append((penalties.model.score_and_gains(with_slack)[0], problem.evaluate(x)))
    scores, values = (np.array(rests, object) - rests[0]).astype(float).T
    unit = values @ scores / (scores @ scores or 1)
    assert unit <= 0
    assert scores * unit == pytest.approx(values, abs=1e-6)


@pytest.mark.parametrize(
    ("weights", "sense", "limit"),
    [([1] * 3, "==", 1), ([1] * 60, "==", 30), (range(1, 61), "==", 500), ([2, 3, 4], "<=", 5)],
    ids=["one small group", "cardinality", "equation", "inequality"],
)
def test_default_keeps_declared_constraints_of_every_kind(weights, sense, limit):
    cqm = dimod.CQM.from_bqm(dimod.generators.ran_r(3, 60, seed=0).binary.copy())
    cqm.add_constraint(enumerate(weights), sense, limit)
    result = gq.solve(cqm, work=1e7)
    assert result.feasible
    assert {"CSA", "CTS"} & {row.component for row in result.profile if row.calls}


@pytest.mark.parametrize(("algorithm", "penalty"), [("STS", None), ("default", 1e-3)])
def test_a_costly_feasible_solution_beats_every_other(algorithm, penalty):
    """All are equal and one is 1, so breaking one constraint would save nearly the whole cost."""
    cqm = dimod.CQM()
    cqm.add_variables("BINARY", 24)
    cqm.set_objective([(i, 100) for i in range(24)])
    for i in range(23):
        cqm.add_constraint([(i, 1), (i + 1, -1)], "==", 0)
    cqm.add_constraint([(0, 1), (1, 1)], ">=", 1)
    result = gq.solve(
        gq.Problem.from_cqm(cqm, penalty), algorithm, work=3e7, target=2400, threads=2
    )
    assert (result.value, result.feasible) == (2400, True)
    assert [point.value for point in result.trace] == [2400]


def test_trace_callback_target_and_list_are_in_the_users_terms():
    (cqm, optimum), told = knapsack(), []
    result = gq.solve(cqm, work=3e7, keep=6, on_improvement=lambda value, *_: told.append(value))
    assert result.value == told[-1] == result.trace[-1].value == optimum
    assert len({each.x.tobytes() for each in result.solutions}) == 6
    for each in result.solutions:
        assert cqm.check_feasible(each.sample)
        assert 0.97 * optimum > each.value == cqm.objective.energy(each.sample)
    early = gq.solve(cqm, work=1e10, target=0.9 * optimum)
    assert (early.feasible, early.value <= 0.9 * optimum, early.work < 1e9) == (True, True, True)
    assert gq.solve(cqm, work=10, start=result.sample).value == optimum
    assert gq.solve(cqm, work=10, start=[1] * 40).feasible
    assert gq.solve(cqm, work=3e7, start={0: 1}).value == optimum
    assert gq.solve(gq.load(cqm, sense="max"), work=1e7).value == 0


@pytest.mark.parametrize(
    ("shape", "is_permutation"),
    [
        ((5, 5), True),
        ((5, 5, "==", "<="), True),
        ((4, 6, "==", "<="), True),
        ((4, 6), False),
        ((5, 5, "<=", "<="), False),
    ],
)
def test_groups_are_a_permutation_only_if_they_were_declared_so(shape, is_permutation):
    assert prepare(gq.load(grid(*shape))).model.features["permutation"] == is_permutation


def test_a_tour_with_a_fixed_first_city_is_searched_as_a_tour():
    cqm, steps = grid(9, 9), product(range(9), repeat=3)
    cqm.set_objective([((t, a), ((t + 1) % 9, b), abs(a - b)) for t, a, b in steps if a != b])
    cqm.add_constraint([((0, 4), 1)], "==", 1)
    assert prepare(gq.load(cqm)).model.features["sequence"] == 1
    result = gq.solve(cqm, work=1e7)
    assert (result.value, cqm.check_feasible(result.sample)) == (16, True)


def test_a_colouring_is_found_though_one_colour_is_dear():
    cqm = dimod.CQM()
    cqm.add_variables("BINARY", list(product(range(12), range(4))))
    cqm.set_objective(
        [((v, 3), 1 + 10**6 * (v < 4)) for v in range(12)] + [((v, 0), 1) for v in range(12)]
    )
    for v in range(12):
        cqm.add_discrete([(v, c) for c in range(4)])
    for (u, v), c in product(combinations(range(12), 2), range(4)):
        if u // 4 == v // 4:
            cqm.add_constraint([((u, c), 1), ((v, c), 1)], "<=", 1)
    assert len(system_of(prepare(gq.load(cqm)).model).conflicts.items)
    result = gq.solve(cqm, work=5e7)
    assert (result.feasible, result.value) == (True, 10**6 + 6)


def test_constraints_survive_storage_and_change_the_fingerprint(tmp_path):
    cqm, _ = knapsack()
    problem = gq.load(cqm)
    save_prepared(prepare(problem), tmp_path)
    opened = open_prepared(tmp_path).problem
    assert opened.violation([1] * 40) == problem.violation([1] * 40) > 0
    assert opened.fingerprint == problem.fingerprint != gq.Problem.from_cqm(cqm, 2).fingerprint
    cqm.constraints["capacity"].lhs.offset = 1
    assert gq.load(cqm).fingerprint != problem.fingerprint


def test_the_sampler_follows_dimod():
    cqm, optimum = knapsack()
    cqm.add_variable("INTEGER", "spare", upper_bound=1)
    cqm.add_variable("REAL", "one", lower_bound=1, upper_bound=1)
    cqm.add_constraint([("spare", 1), ("one", 1)], ">=", 2, label="both")
    samples = EvolvedSampler().sample_cqm(cqm, num_reads=2, work=3e7, seed=0)
    assert samples.info["constraint_labels"] == ["capacity", "both"]
    assert samples.record.is_satisfied.tolist() == [[True, True]] * 2
    assert (samples.first.energy, samples.first.is_feasible) == (optimum, True)
    cqm.add_constraint([(0, 1), (1, 1)], ">=", 3)
    first = EvolvedSampler().sample_cqm(cqm, work=1e7).first
    assert (first.is_feasible, first.is_satisfied.tolist()) == (False, [True, True, False])
    assert EvolvedSampler().sample_cqm(cqm, work=1e7, atol=1).first.is_feasible


@pytest.mark.parametrize(
    ("constraint", "options", "message"),
    [
        (dimod.Integer("k") >= 3, {}, "'k' is an integer with no upper bound"),
        (dimod.Real("r", upper_bound=1) <= 0.5, {"weight": 2}, "'r' is continuous"),
        (dimod.Binary("a") <= np.nan, {}, "'rule' has a bound"),
    ],
)
def test_anything_else_is_refused_by_name(constraint, options, message):
    cqm = dimod.CQM()
    cqm.add_constraint(constraint, label="rule", **options)
    with pytest.raises(InputError, match=message):
        gq.solve(cqm)


def test_only_an_algorithm_that_flips_is_refused_a_long_row_and_memory_follows_the_entries():
    rng, cqm, n = np.random.default_rng(0), dimod.CQM(), 15_000
    weights, profits = rng.integers(1, 100, (2, n))
    cqm.add_variables("BINARY", n)
    cqm.set_objective(enumerate(-profits))
    cqm.add_constraint(enumerate(weights), "<=", weights.sum() // 3, label="long")
    order = np.argsort(weights / profits)
    greedy = profits[order][weights[order].cumsum() <= weights.sum() // 3].sum()
    gq.solve(knapsack()[0], work=1e7)  # so that no kernel is compiled while memory is traced
    tracemalloc.start()
    result = gq.solve(cqm, work=2e7)
    with pytest.raises(InputError, match="'long', has 15,000 variables"):
        gq.solve(cqm, "SEQ(CSA(length=1), STS)", time=1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.feasible and -result.value >= greedy
    assert peak < 50e6  # the pairs alone would take 900 MB


@pytest.mark.parametrize(
    "algorithm", ["default", "CTS(stagnation=1e9)", "CSA(length=0.01)", "STS", "SA(length=0.01)"]
)
def test_with_no_cost_the_first_feasible_solution_is_optimal(algorithm):
    cqm = grid(6, 6)
    cqm.add_constraint([((r, r), 1) for r in range(6)], "==", 2)
    cqm.set_objective([(7,)])
    result = gq.solve(cqm, algorithm, work=2e9)
    assert (result.value, result.feasible, result.optimal) == (7, True, True)
    assert result.work < 5e7
    several = gq.solve(cqm, algorithm, work=2e7, keep=5).solutions
    assert len({each.x.tobytes() for each in several if each.feasible}) == 5


@pytest.mark.parametrize(
    ("algorithm", "flips"),
    [
        ("default", False),
        ("VNS(CTS, RANDOM(GAMMAM))", False),
        ("MEMETIC(CSA(length=20), CONTRACT(CTS))", False),
        ("ILS(CTS, NOISING(CTS), LATE)", False),
        ("ILS(CTS, LEAST-LOSS(GAMMAM))", True),
        ("ILSE(CTS, DIVERSITY(GAMMAM))", True),
        ("RER(FI, CSA(length=20), e=3)", True),
        ("SA(CONTRACT(CTS), replicas=4, length=5)", True),
    ],
)
def test_rows_become_penalties_only_for_a_component_that_flips(algorithm, flips):
    cqm, optimum = knapsack()
    prepared = prepare(gq.load(cqm))
    result = run_once(prepared, resolve_algorithm(algorithm), seed=0, work=1e8)
    assert (Penalties in prepared.model.built) == flips
    assert result.feasible and result.value <= 0.7 * optimum
    assert any(row.calls for row in result.profile if row.component in ("CSA", "CTS"))


def test_a_partial_start_is_completed_within_the_constraints():
    cqm = grid(7, 7)
    cqm.set_objective([((r, c), (r * c) % 5) for r, c in product(range(7), repeat=2)])
    result = gq.solve(cqm, "LS(BI)", work=2e7, start={(0, 3): 1, (1, 1): 1}, target=1000)
    assert (result.feasible, result.sample[0, 3], result.sample[1, 1]) == (True, 1, 1)


def test_enumeration_finds_solutions_of_any_cost():
    cqm = dimod.CQM()
    cqm.add_variables("BINARY", 3)
    cqm.set_objective([(0, 3e30), (1, 1e30), (2, 2e30)])
    cqm.add_constraint([(0, 1), (1, 1), (2, 1)], "==", 1)
    assert gq.solve(cqm).sample == {0: 0, 1: 1, 2: 0}
    assert [each.value for each in gq.solve(cqm, keep=5).solutions] == [1e30, 2e30, 3e30]


def test_a_temperature_needs_no_cost_to_be_measured_by():
    puzzle = gq.load("partitioning:n=400,rows=80,size=4,span=80,costs=none")
    text = "ILS(CTS(stagnation=1), SHAKE, METROPOLIS(temperature=1))"
    assert gq.solve(puzzle, text, work=2e7).profile[-1].calls

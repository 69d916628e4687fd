"""WEIGHTING keeps its accounts, and each of its mechanisms does what it is there for."""

from itertools import product

import dimod
import numpy as np
import pytest
from scipy.sparse import coo_array, csr_array

import ge_qubo as gq
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.runtime.budget import Budget
from ge_qubo.algorithms.runtime.neighbourhoods.learning import Learning
from ge_qubo.algorithms.runtime.neighbourhoods.weighted import Weighted
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.layout import Dense
from ge_qubo.reductions.prepare import prepare
from tests.models import program, random_program


def run_on(problem):
    model = prepare(problem, may_prune=False).model
    return Run(model, Budget(1), np.random.default_rng(0), variables=np.arange(model.n))


def recomputed(moves):
    """Each variable's relief and saving, the cost, and the broken rows: slowly, from x alone."""
    p, s = moves.program, moves.state
    x, rows, flat = s.variables["x"].astype(float), s.rows, s.progress["flat"]
    matrix = csr_array((p.rows.values, p.rows.items, p.rows.starts), (len(rows), len(x))).toarray()
    if isinstance(p.pairs, Dense):
        pairs = p.pairs.weights[:, : len(x)]
    else:
        pairs = csr_array(p.pairs[::-1], (len(x), len(x))).toarray()

    def penalties(y):
        excess = np.maximum(matrix @ y - rows["high"], rows["low"] - matrix @ y)
        weights = np.where(matrix @ y > rows["high"], rows["over"], rows["under"])
        return np.where(excess > 1e-6, weights * (flat * rows["unit"] + (1 - flat) * excess), 0)

    def cost(y):
        return p.linear @ y + y @ pairs @ y / 2

    flipped = np.abs(x - np.eye(len(x)))
    reliefs = [(penalties(x) - penalties(y))[s.progress["long"] :].sum() for y in flipped]
    return reliefs, [cost(x) - cost(y) for y in flipped], cost(x), np.flatnonzero(penalties(x))


@pytest.mark.parametrize("seed", range(24))
def test_scores_kept_incrementally_equal_scores_recomputed(seed):
    rng = np.random.default_rng(seed)
    run = run_on(random_program(seed, n=60, rows=25, pairs=[0, 0.02, 0.5][seed % 3]))
    search = parse(
        f"WEIGHTING(flat={rng.choice([0, 0.4, 1])}, long={rng.choice([5, 500])}, "
        f"tries={rng.integers(3)}, decay={rng.choice([0, 0.01, 1])}, damping={rng.integers(2)}, "
        f"urgency={rng.random():.2f}, growth=0.01, insistence=0.1, noise=0.1, memory=0.5, "
        "learning=0, stagnation=400)"
    )
    for _ in range(3):
        search.improve(run, run.random_solution())
        moves = Weighted.of(run)
        variables, progress = moves.state.variables, moves.state.progress
        reliefs, savings, cost, broken = recomputed(moves)
        largest = moves.state.rows["unit"] @ (moves.state.rows["over"] + moves.state.rows["under"])
        assert variables["relief"] == pytest.approx(reliefs, abs=1e-9 * largest)
        assert (variables["saving"].tolist(), progress["value"]) == (savings, cost)
        assert sorted(moves.state.broken[: progress["broken"]]) == broken.tolist()
        assert variables["is_saver"][variables["saving"] > 0].all()


@pytest.mark.parametrize("seed", range(30))
def test_clause_learning_finds_a_solution_just_when_there_is_one(seed):
    problem = random_program(seed, n=14, rows=12, planted=seed % 2)
    run = run_on(problem)
    start = run.random_solution()
    if run.model.constraints and run.best.violation:  # or else it looks for a cheaper one
        found = Learning.of(run).search(start, 1e8)
        assert (found is not None and not found.violation) == gq.solve(problem).feasible


def pigeons(count, holes):
    rows = np.vstack([np.kron(np.eye(count), np.ones(holes)), np.tile(np.eye(holes), count)])
    low = np.r_[np.ones(count), np.zeros(holes)]
    return program(np.ones(count * holes), rows, low, np.where(low, np.inf, 1))


def test_learning_refutes_by_many_conflicts_and_forgets_on_the_way():
    learning = Learning.of(run := run_on(pigeons(9, 8)))
    assert learning.search(run.zero, 1e10) is None
    progress = learning.state.progress
    assert progress["is_refuted"] and progress["forgetting"] > 4000


def test_learning_follows_implications_that_flips_cannot():
    """A deep circuit of exclusive ors, with some of its outputs given."""
    rng, rows = np.random.default_rng(0), []
    values = list(rng.integers(0, 2, 24))
    for z in range(24, 400):
        a, b = rng.choice(np.arange(z - 24, z), 2, replace=False)
        values.append(values[a] ^ values[b])
        for signs in product((1, -1), repeat=3):  # z = a xor b
            if np.prod(signs) == -1:
                rows.append(([a, b, z], signs, 1 - signs.count(-1)))
    rows += [([z], [2 * values[z] - 1], values[z]) for z in range(280, 400, 10)]
    entries = [(r, j, w) for r, (js, ws, _) in enumerate(rows) for j, w in zip(js, ws, strict=True)]
    r, j, w = zip(*entries, strict=True)
    low = np.array([row[2] for row in rows])
    problem = program(np.zeros(400), coo_array((w, (r, j))), low, low + np.inf)
    assert gq.solve(problem, "WEIGHTING", work=5e7).feasible
    assert not gq.solve(problem, "WEIGHTING(learning=0)", work=5e7).feasible


def test_a_chain_carries_implied_variables_along():
    """A prize that needs 30 dear variables, and is worth more than all of them."""
    rows = np.c_[np.ones(30), -np.eye(30)]
    problem = program(np.r_[-100, np.full(30, 3)], rows, np.full(30, -np.inf), np.zeros(30))
    run = run_on(problem)
    for chain, value in [(20, 0), (40, -10)]:
        text = f"WEIGHTING(chain={chain}, balance=0.1, pressure=0, memory=0, stagnation=1)"
        assert problem.evaluate(parse(text).improve(run, run.zero).x) == value


def test_a_long_row_does_not_make_every_move_cost_its_length():
    def work_per_move(n, long):
        result = gq.solve(gq.load(f"multi-knapsack:n={n}"), f"WEIGHTING(long={long})", work=5e7)
        return result.work / result.moves

    assert work_per_move(10_000, 500) < 2 * work_per_move(1_000, 500)
    assert work_per_move(10_000, 1e9) > 5 * work_per_move(10_000, 500)


@pytest.mark.parametrize("algorithm", ["WEIGHTING", "CSA", "CTS", "default"])
def test_a_short_run_is_as_good_as_a_greedy_cover(algorithm):
    problem = gq.load("covering:n=3000,rows=300,length=60,costs=varied")
    matrix, x = problem.declared.rows.matrix, np.zeros(3000)
    while (uncovered := matrix @ x == 0).any():
        x[np.argmax(uncovered @ matrix / problem.linear)] = 1
    result = gq.solve(problem, algorithm, work=5e6)
    assert result.feasible and result.value <= problem.evaluate(x)


def test_a_target_is_noticed_at_once():
    problem = gq.load("covering:n=1000")
    whole = gq.solve(problem, "WEIGHTING", work=5e7)
    early = gq.solve(problem, "WEIGHTING", work=1e11, target=whole.value)
    assert early.value <= whole.value and early.work < 5.3e7


@pytest.mark.parametrize(
    "spec", ["knapsack:n=40,constraints=2", "job-shop:jobs=3", "qap:size=5", "portfolio:n=40"]
)
def test_recognised_constraints_are_served_too(spec):
    problem = gq.load(spec)
    result = gq.solve(problem, "WEIGHTING", work=3e7)
    assert {each.broken for each in result.recognised} == {0}
    best = gq.solve(problem, work=1e8).value
    assert abs(result.value - best) <= 0.02 * abs(best)


@pytest.mark.parametrize("algorithm", ["default", "WEIGHTING"])
@pytest.mark.parametrize("low, high", [(-(10**6), 10**6), (0, 4 * 10**6), (-(10**5), 999)])
def test_wide_integers_reach_the_least_of_their_squares(algorithm, low, high):
    x, y = (dimod.Integer(name, lower_bound=low, upper_bound=high) for name in "xy")
    model = dimod.CQM()
    model.set_objective((x - 511) ** 2 + 3 * (y - 255) ** 2)
    assert gq.solve(model, algorithm, work=1e7).sample == {"x": 511, "y": 255}
    model.add_constraint(x + y <= 762)
    assert gq.solve(model, algorithm, work=1e7).sample == {"x": 508, "y": 254}


def test_a_cost_of_pairs_alone_is_weighed_in_its_own_unit():
    moves = Weighted.of(run_on(gq.load("recipe:seed=178,n=200,writing=declared")))
    sizes = np.abs(moves.program.pairs.weights)
    assert not moves.program.linear.any()
    assert moves._cost_unit == pytest.approx(sizes[sizes > 0].mean())


@pytest.mark.parametrize("text", ["WEIGHTING", "CSA(length=1)"])
def test_rows_that_were_guessed_wrongly_do_not_hold_a_whole_run(text):
    problem = gq.load("recipe:seed=68")  # no solution keeps what is recognised here
    assert gq.solve(problem, text, work=1e7).value < 0


@pytest.mark.parametrize("tries", [0, 1, 2])
def test_it_leaves_a_feasible_plateau_on_which_no_single_flip_saves(tries):
    """The cost has pairs alone, so the first flip from x = 0 is a blind one."""
    problem = gq.load("recipe:seed=178,n=200,writing=declared")
    annealed = gq.solve(problem, "CSA", work=1e7).value
    assert gq.solve(problem, f"WEIGHTING(tries={tries})", work=1e7).value <= 0.9 * annealed < 0

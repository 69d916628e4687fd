"""A program's rows are found again in any tool's penalties, and costs are not taken for rows."""

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.model.quadratic import Quadratic
from ge_qubo.reductions.layouts import all_rows, program_of
from ge_qubo.reductions.prepare import prepare
from ge_qubo.reductions.recognition.recognition import recognise
from tests import programs


def recognised(problem):
    return recognise(problem, symmetric=False)


def bits_of(program, x, problem):
    """The problem's vector for the program's x, with every slack bit at 0."""
    sizes, left = program.sizes, x.copy()
    bits = np.zeros((len(x), len(sizes)))
    for k in np.argsort(sizes)[::-1]:
        bits[:, k] = left >= sizes[k]
        left = left - sizes[k] * bits[:, k]
    values = dict(enumerate(bits.ravel()))
    return np.array([values.get(label, 0) for label in problem.labels])


@pytest.mark.parametrize("tool", programs.TOOLS)
@pytest.mark.parametrize("build", programs.PROGRAMS)
def test_the_rows_allow_what_the_program_does_and_leave_its_cost(build, tool):
    if tool is programs.by_pyqubo:
        pytest.importorskip("pyqubo")
    for seed in range(2):
        rng = np.random.default_rng(seed)
        program = build(rng)
        problem = gq.load(tool(program))
        found, q = recognised(problem), Quadratic.of(problem)
        q = q.complemented() if found.complemented else q
        cost = q.less_squares(found.rows.matrix, found.rows.weights, found.rows.centres)
        rows, errors, verdicts = all_rows(found), [], set()
        for flipped in [[], *rng.integers(len(program.known), size=(40, 1))]:
            x = program.known.copy()
            x[flipped] = program.most - x[flipped]
            bits = abs(bits_of(program, x, problem) - found.complemented)
            loads = rows.matrix @ bits
            assert ((rows.low <= loads) & (loads <= rows.high)).all() == program.keeps(x)
            errors.append(cost.linear @ bits + bits @ cost.pairs @ bits / 2 - program.value(x))
            verdicts.add(program.keeps(x))
            # Costs on an equation's pairs blur its weight, which shows only where it is broken.
            penalties = rows.weights / 2 @ (loads - loads.clip(rows.low, rows.high)) ** 2
            assert abs(errors[-1] - errors[0]) < 0.5 + 1e-3 * penalties * (build is programs.spent)
        assert verdicts == {True, False} or build is programs.few_rules


@pytest.mark.parametrize("tool", [programs.by_dimod, programs.by_qiskit])
@pytest.mark.parametrize("build", [programs.production, programs.lots, programs.spent])
def test_integers_are_found_with_their_bits_from_the_lowest(build, tool):
    problem = gq.load(tool(build(np.random.default_rng(0))))
    integers = recognised(problem).integers
    labels = np.array([problem.labels[i] for i in integers.indices]).reshape(14, 4)
    assert sorted(np.sort(labels).ravel()) == list(range(56))
    assert (labels[:, :2] == labels[:, :1] // 4 * 4 + [0, 1]).all()
    assert (labels // 4 == labels[:, :1] // 4).all()
    assert integers.data.tolist() == [1, 2, 4, 4] * 14
    assert prepare(problem).model.constraints.integers.shape[0] == 14


def test_the_items_of_a_knapsack_are_no_integers():
    assert recognised(gq.load("knapsack:n=200")).integers.nnz == 0


def test_small_costs_outlive_the_heavy_pairs_of_slack_bits():
    """The budget's slack has pairs of 1e14, and the gains are about 1."""
    rng = np.random.default_rng(0)
    prices, gains = rng.integers(3000, 60000, 60), rng.uniform(0.5, 2, 60)
    budget = dict(enumerate(prices.tolist())), "<=", 1_500_000
    problem = gq.load(programs.by_dimod(programs.Program(-gains, [budget], None)))
    costs = program_of(prepare(problem).model).linear
    costs = costs[[list(problem.labels).index(i) for i in range(60)]]
    assert costs / costs.sum() == pytest.approx(gains / gains.sum(), rel=0.05)


@pytest.mark.parametrize("weight", [1, 20, 900])
def test_clashes_that_cost_less_than_a_group_are_costs(weight):
    """Colours have prices, and neighbours of one colour pay a fine."""
    rng = np.random.default_rng(0)
    fines = np.zeros((30, 30))
    fines[tuple(programs.edges(rng, 30, 60).T)] = weight
    rows = [programs.count(line, "==", 1) for line in np.arange(120).reshape(30, 4)]
    program = programs.Program(rng.integers(1, 50, 120), rows, None, np.kron(fines, np.eye(4)))
    assert recognised(gq.load(programs.by_dimod(program))).counts() == {"one-hot": 30}


@pytest.mark.parametrize("entries", ["normal", "whole", "positive"])
def test_least_squares_over_integers_has_no_constraint(entries):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        n, bits = rng.integers(4, 20), rng.integers(2, 7)
        shape = rng.integers(n, 3 * n), n
        a = {
            "normal": rng.normal(size=shape),
            "whole": rng.integers(-9, 10, shape),
            "positive": rng.random(shape),
        }[entries]
        b = a @ rng.integers(0, 2**bits, n) + rng.integers(-3, 4, len(a))
        a = np.kron(a, 2 ** np.arange(bits))
        assert recognised(gq.Problem.from_matrix(a.T @ a - 2 * np.diag(b @ a))) is None


@pytest.mark.parametrize("couplings", [(-1,), (1,), (-1, 1)])
@pytest.mark.parametrize("degree", [3, 6, 30])
def test_a_magnet_in_a_field_has_no_constraint(couplings, degree):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        bonds = np.triu(rng.random((200, 200)) < degree / 200, 1) * rng.choice(
            couplings, (200, 200)
        )
        assert recognised(gq.Problem.from_ising(0.3 * rng.normal(size=200), bonds)) is None


def test_a_ring_with_two_hubs_has_no_group():
    n, ring = 3000, np.arange(3000)
    i = np.r_[ring, ring, ring, np.arange(n + 2)]
    j = np.r_[(ring + 1) % n, np.full(n, n), np.full(n, n + 1), np.arange(n + 2)]
    assert recognised(gq.Problem.from_entries(n + 2, i, j, np.where(i == j, -1, 2))) is None

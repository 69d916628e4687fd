"""dimod's models with integers, spins, higher orders, soft constraints and continuous slacks."""

import itertools
import json

import dimod
import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.formats.solutions import read_solution, write_solution
from ge_qubo.problem.store import open_problem, save_problem
from ge_qubo.reductions.prepare import prepare
from ge_qubo.sampler import EvolvedSampler

A, B, C, D = dimod.Binaries("abcd")
PROFIT, LOAD = 5 * A + 4 * B + 3 * C + 6 * D, 3 * A + 2 * B + 2 * C + 4 * D


def cqm_of(objective, *constraints):
    cqm = dimod.CQM()
    cqm.set_objective(objective)
    for each in constraints:
        cqm.add_constraint(each)
    return cqm


def five_integers(seed=0):
    rng = np.random.default_rng(seed)
    x = [dimod.Integer(f"x{k}", upper_bound=7) for k in range(5)]
    pairs, linear = rng.integers(-4, 5, (5, 5)), rng.integers(-30, 10, 5)
    cost = sum(int(pairs[i, j]) * x[i] * x[j] for i in range(5) for j in range(5))
    cost += sum(int(w) * v for w, v in zip(linear, x, strict=True))
    grid = np.array([v for v in itertools.product(range(8), repeat=5) if sum(v) <= 12])
    return cqm_of(cost, sum(x) <= 12), ((grid @ pairs + linear) * grid).sum(axis=1).min()


@pytest.mark.parametrize("seed", range(3))
def test_five_integers_under_a_sum(seed):
    cqm, best = five_integers(seed)
    result = gq.solve(cqm)
    assert (result.value, result.feasible, result.optimal) == (best, True, True)
    assert cqm.objective.energy(result.sample) == best


def test_a_number_is_factored_exactly():
    ab = {(f"a{i}", f"b{j}"): 2 ** (i + j) for i in range(6) for j in range(6)} | {(): -3127}
    terms = {s + t: v * w for (s, v), (t, w) in itertools.product(ab.items(), repeat=2) if s and t}
    terms |= {s: -2 * 3127 * v for s, v in ab.items() if s} | {(): 3127**2}
    for seed in range(3):
        result = gq.solve(dimod.BinaryPolynomial(terms, "BINARY"), seed=seed)
        a, b = (sum(result.sample[f"{v}{i}"] << i for i in range(6)) for v in "ab")
        assert (result.value, a * b, result.optimal, result.feasible) == (0, 3127, True, None)


@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
@pytest.mark.parametrize("seed", range(4))
def test_the_sampler_minimises_a_polynomial(vartype, seed):
    rng = np.random.default_rng(seed)
    terms = {tuple(rng.permutation(9)[: rng.integers(9)].tolist()): rng.normal() for _ in range(20)}
    poly = dimod.BinaryPolynomial(terms, vartype)
    found = EvolvedSampler().sample_poly(poly, seed=0)
    assert found.vartype is poly.vartype
    assert found.first.energy == pytest.approx(poly.energy(found.first.sample))
    best = dimod.ExactPolySolver().sample_poly(poly).first.energy
    assert found.first.energy == pytest.approx(best)


@pytest.mark.parametrize("counts", [(3, 1, 4, 2), (2, 2), (6, 7, 5, 6)])
def test_a_dqm_speaks_in_cases(counts, tmp_path):
    rng, dqm = np.random.default_rng(0), dimod.DQM()
    for k, count in enumerate(counts):
        dqm.set_linear(dqm.add_variable(count, f"v{k}"), rng.normal(size=count))
    for u, v in itertools.combinations(dqm.variables, 2):
        dqm.set_quadratic(u, v, rng.normal(size=(dqm.num_cases(u), dqm.num_cases(v))))
    dqm.offset = 2.5
    energies = np.sort(dimod.ExactDQMSolver().sample_dqm(dqm).record.energy)
    first = EvolvedSampler().sample_dqm(dqm, seed=0, work=1e8, initial_states={"v0": 1}).first
    assert first.energy == pytest.approx(energies[0]) == dqm.energy(first.sample)
    save_problem(gq.load(dqm, sense="max"), tmp_path)
    listed = gq.solve(open_problem(tmp_path), keep=3, work=1e8).solutions
    assert [each.value for each in listed] == pytest.approx(energies[:-4:-1])


@pytest.mark.parametrize("seed", range(6))
def test_soft_constraints_and_spins_mean_what_dimod_says(seed):
    rng, s, k = np.random.default_rng(seed), dimod.Spin("s"), dimod.Integer("k", upper_bound=3)
    cqm = cqm_of(s * k - PROFIT, A * k + s <= 2)
    for sense, penalty in itertools.product(["<=", ">=", "=="], ["linear", "quadratic"]):
        side = sum(round(rng.normal(0, 3), seed % 2) * x for x in (A, B, C, D))
        cqm.add_constraint(side + 1, sense, 2, weight=rng.uniform(0.1, 1), penalty=penalty)
    everything = dimod.ExactCQMSolver().sample_cqm(cqm)
    problem = gq.load(cqm)
    for row in everything.data():
        assert problem.evaluate(dict(row.sample)) == pytest.approx(row.energy)
    best = everything.filter(lambda row: row.is_feasible).first.energy
    assert EvolvedSampler().sample_cqm(cqm).first.energy == pytest.approx(best)


def test_a_soft_clause_takes_one_helper_at_most():
    rng, cqm = np.random.default_rng(0), dimod.CQM()
    cqm.add_variables("BINARY", 60)
    for length in [1, 2, 3, 7] * 50:
        signs = rng.choice([-1, 1], length)
        terms = zip(rng.permutation(60)[:length].tolist(), signs.tolist(), strict=True)
        cqm.add_constraint(terms, ">=", 1 - (signs < 0).sum(), weight=3)
    assert gq.inspect(cqm).encoded == 60 + 100
    result = gq.solve(cqm, work=2e7)
    assert result.value == 3 * sum(v > 0 for v in cqm.violations(result.sample).values())
    assert result.feasible is None


def real(name, low=-1e30, high=1e30):
    return dimod.Real(name, lower_bound=low, upper_bound=high)


@pytest.mark.parametrize(
    ("cqm", "best"),
    [
        (cqm_of(-PROFIT, LOAD + real("t", 0, 3) == 7), -12),
        (cqm_of(-PROFIT, LOAD - 2 * real("t", -1.5, 0) == 7), -12),
        (cqm_of(real("t") - PROFIT, real("t") == 0.5, LOAD + 2 * real("t") <= 8), -11.5),
        (cqm_of(real("t"), real("t") + PROFIT - 2 * A * D >= 0, LOAD <= 7), -12),
        (cqm_of(-3 * real("t"), 2 * real("t") + real("u", 1, 2) - PROFIT <= 0, LOAD <= 7), -16.5),
        (cqm_of(real("t", -10), real("t", -10) + PROFIT == 0, LOAD <= 7), -10),
    ],
)
def test_continuous_slacks_constants_and_names_are_folded_away(cqm, best):
    result = gq.solve(cqm)
    assert (result.value, sorted(result.sample)) == (best, [*"abcd"])
    first = EvolvedSampler().sample_cqm(cqm).first
    assert (first.energy, first.is_feasible) == (best, True)


@pytest.mark.parametrize(
    ("cqm", "cause"),
    [
        (cqm_of(-PROFIT, LOAD + real("t") <= 7, A - real("t") <= 0), "'t' is continuous"),
        (cqm_of(real("t", -10), real("t", -10) + PROFIT >= 0), "'t' is continuous"),
        (cqm_of(real("t"), real("t") + PROFIT <= 0), "'t' is continuous"),
        (cqm_of(dimod.Integer("k") - A), "'k' is an integer with no upper bound"),
        (cqm_of(dimod.Integer("k", upper_bound=2**40)), "'k' .* past the limit"),
        (dimod.BinaryPolynomial({tuple(range(101)): 1}, "BINARY"), "degree limit of 100"),
        (dimod.BinaryPolynomial({tuple(range(60)): 1}, "SPIN"), "multiply out"),
    ],
)
def test_refusals_name_their_cause(cqm, cause):
    with pytest.raises(gq.InputError, match=cause):
        gq.solve(cqm)


def test_bounds_are_inferred_and_tightened():
    i, j = dimod.Integers("ij")
    assert gq.load(cqm_of(i - j, i + j == 1)).fingerprint == (
        gq.load(cqm_of(A - B, A + B == 1)).fingerprint
    )
    k = dimod.Integer("k", lower_bound=-(10**9), upper_bound=10**9)
    cqm = cqm_of(k * j - i, i - j <= 0, 2 * j <= 7, k * k <= 10)
    assert prepare(gq.load(cqm)).encoding.sizes.nnz == 2 + 2 + 3
    assert gq.solve(cqm).sample == {"k": -3, "j": 3, "i": 3}


@pytest.mark.parametrize("name", ["x.txt", "x.json", "x.npy", "labelled.txt"])
def test_solution_files_hold_integers(name, tmp_path):
    k, m = (dimod.Integer(v, lower_bound=-300, upper_bound=300) for v in "km")
    problem = gq.load(cqm_of(k * m))
    write_solution(tmp_path / name, problem, [-200, 2], labels=name.startswith("labelled"))
    assert read_solution(tmp_path / name, problem).tolist() == [-200, 2]


def test_a_solution_file_may_name_what_was_folded_away(tmp_path):
    problem = gq.load(cqm_of(-PROFIT, LOAD + real("t", 0, 3) == 7.5))
    (tmp_path / "x.sol").write_text("t 0.5\na 1\nd 1\n")
    assert problem.evaluate(read_solution(tmp_path / "x.sol", problem)) == -11


def test_inspect_counts_bits_and_products():
    found = gq.inspect(five_integers()[0])
    assert (found.n, found.encoded, found.declared, found.features["integers"]) == (5, 15, 1, 1)
    assert "1 inequality, from 1 declared" in str(found)
    assert json.loads(json.dumps(vars(found)))["constraints"] == found.constraints
    cubic = gq.inspect(gq.Problem.from_polynomial({("a", "b", "c"): -2, ("a",): 1, (): 5}, "spin"))
    assert (cubic.encoded, cubic.features["products"], cubic.features["declared"]) == (4, 0.25, 1)


def test_kept_solutions_of_a_large_model_differ_in_the_users_variables():
    x = [dimod.Integer(k, lower_bound=-2, upper_bound=3) for k in range(12)]
    cqm = cqm_of(sum((v - 1) ** 2 for v in x), sum(x) <= 20)
    cqm.add_constraint(x[0] + x[1] <= 1, weight=0.5)
    listed = gq.solve(cqm, keep=15, work=3e7).solutions
    assert len({tuple(each.x) for each in listed}) == 15
    assert listed[0].value == 0.5
    assert [each.value for each in listed] == [gq.load(cqm).evaluate(each.x) for each in listed]


def test_a_campaign_stores_and_runs_programs(tmp_path):
    (cqm, best), cubic = (
        five_integers(),
        gq.Problem.from_polynomial({(0, 1, 2): -1, (1,): 2}, "spin"),
    )
    gq.design(train=[cqm, cubic], runs=40, work=3e6, jobs=1, out=tmp_path / "c")
    runs = gq.open_campaign(tmp_path / "c").record.training
    assert not any(run.error for run in runs)
    assert min(run.value for run in runs) == best
    stored = {open_problem(each).fingerprint for each in (tmp_path / "c" / "instances").iterdir()}
    assert stored == {gq.load(cqm).fingerprint, cubic.fingerprint}

"""What sets apart DDT, votes, scatter search, rebuilding, noising and the acceptance rules."""

from itertools import combinations

import numpy as np
import pytest

from ge_qubo.algorithms.components.scatter import diverse_starts
from ge_qubo.algorithms.components.voting import VotingCrossover
from ge_qubo.algorithms.language.notation import parse, parse_part
from ge_qubo.algorithms.runtime.budget import Exhausted
from ge_qubo.algorithms.runtime.sweeps.scales import temperature_scale
from ge_qubo.algorithms.solution import Solution
from tests.algorithms.components.test_templates import apart, watch
from tests.models import STORAGES, Case, Reference, random_case

storages = pytest.mark.parametrize("storage", STORAGES)


def slow_ddt(case):
    """On a matrix of all terms, whose last spin is the constant."""
    terms = np.block([[case.J, case.h[:, None]], [case.h, 0]])
    label, spins = np.arange(case.n + 1), np.ones(case.n + 1, int)
    while terms.any():
        a, b = np.unravel_index(np.abs(terms).argmax(), terms.shape)
        sign = np.sign(terms[a, b])
        terms[b] += sign * terms[a]
        terms[:, b] += sign * terms[:, a]
        terms[a] = terms[:, a] = terms[b, b] = 0
        spins[label == a] *= sign
        label[label == a] = b
    return spins[:-1] == spins[-1]


@storages
@pytest.mark.parametrize("fields", [False, True])
@pytest.mark.parametrize(("n", "density"), [(1, 1), (5, 1), (40, 1), (90, 0.1), (150, 0.02)])
def test_ddt_always_satisfies_the_largest_term(storage, fields, n, density):
    for seed in range(3):
        case = random_case(n, density, storage, largest=10**12, fields=fields, seed=seed)
        built = parse_part("DDT").construct(case.run, case.run.random_solution())
        assert built.score == case.score(slow_ddt(case)) == case.score(built.x)


def test_ddt_keeps_the_progress_of_an_unfinished_construction():
    def best_after(work):
        case = random_case(300, 0.1, work=work)
        with pytest.raises(Exhausted):
            parse("GRA(DDT, m=inf)").improve(case.run, case.run.zero)
        assert case.holds(case.run.best)
        return case.run.best.score

    scores = [best_after(work) for work in range(100_000, 1_000_000, 50_000)]
    assert scores == sorted(scores)
    assert len(set(scores)) > 3


def voters(case, count):
    return sorted((case.run.random_solution() for _ in range(count)), reverse=True)


def test_a_vote_rounds_a_mean_that_favours_the_better_parents():
    case = random_case(400)
    parents = voters(case, 4)
    child = parse_part("VOTE(parents=4, p=0)").cross(case.run, parents[::-1])
    share = np.average([parent.x for parent in parents], axis=0, weights=[8, 7, 6, 5])
    assert case.holds(child)
    assert np.array_equal(child.x[share != 0.5], share[share != 0.5] > 0.5)
    assert 0.25 < child.x[share == 0.5].mean() < 0.75


def test_a_vote_by_lot_follows_the_shares():
    case = random_case(1000, 0.01)
    better, worse = voters(case, 2)
    child = parse_part("VOTE(p=1)").cross(case.run, [worse, better])
    assert apart(child, better) + apart(child, worse) == apart(better, worse)
    assert apart(child, worse) / apart(better, worse) == pytest.approx(4 / 7, abs=0.06)


def test_mirror_images_vote_alike():
    case = random_case(fields=False)
    one = case.run.random_solution()
    mirror = Solution(one.x ^ 1, one.score)
    child = parse_part("VOTE(p=1)").cross(case.run, [one, mirror, mirror])
    assert case.run.distance(child, one) == 0


def test_majority_is_that_of_the_best_so_far_and_never_repeats():
    case, majority = random_case(200), parse_part("MAJORITY(e=3)")
    ranked = voters(case, 5)
    for given in (ranked[3], ranked[0], ranked[2], ranked[1]):
        built = majority.construct(case.run, given)
    assert np.array_equal(built.x, sum(voter.x for voter in ranked[:3]) >= 2)
    assert apart(majority.construct(case.run, ranked[4]), built) > 70


@pytest.mark.parametrize(("fields", "strides"), [(True, [2, 2, 3, 3, 4]), (False, [2, 3, 4, 5, 6])])
def test_diverse_starts_flip_at_a_stride(fields, strides):
    case = random_case(fields=fields)
    seed = case.run.random_solution()
    for number, start in enumerate(diverse_starts(case.run, seed, 5)):
        complemented = fields and number % 2
        flipped = np.flatnonzero(start.x ^ seed.x ^ complemented)
        assert flipped.tolist() == list(range(flipped[0] % strides[number], 70, strides[number]))


def test_scatter_search_combines_each_subset_of_its_best_once(monkeypatch):
    subsets, cross = [], VotingCrossover.cross

    def noting(self, run, parents):
        subsets.append(frozenset(parents))
        return cross(self, run, parents)

    monkeypatch.setattr(VotingCrossover, "cross", noting)
    spy = watch("SCATTER(STS, VOTE(parents=3), e=4, starts=12, rounds=10)")
    best = sorted({s.bits: s for s in reversed(spy.found[:13])}.values(), reverse=True)[:4]
    pairs = {frozenset(pair) for pair in combinations(best, 2)}
    assert len(set(subsets[:9])) == 9
    assert set(subsets[:9]) == pairs | {frozenset([best[0], *p]) for p in combinations(best[1:], 2)}
    assert subsets[9] - set(best)  # the second pass takes only pairs with a new member


@storages
def test_rebuilding_changes_only_the_freed_and_chooses_them_well(storage):
    case = random_case(200, storage=storage)
    start = case.run.random_solution()
    rebuilt = parse_part("REBUILD(GAMMAM(g=4), alpha=0)").apply(case.run, start)
    assert case.holds(rebuilt)
    assert 10 < apart(rebuilt, start) <= 50
    gains = case.gains(start.x)
    assert rebuilt.score - start.score > 0.5 * gains[gains > 0].sum() / 4


def test_rebuilding_everything_is_a_construction():
    case = random_case(largest=10**6)
    start = case.run.random_solution()
    rebuilt = parse_part("REBUILD(GAMMAM(g=1), alpha=0, level=0.3)").apply(case.run, start)
    assert rebuilt.score == parse_part("ONE-PASS(level=0.3)").construct(case.run, start).score


@storages
def test_a_fixing_crossover_searches_only_where_the_parents_differ(storage):
    case = random_case(200, storage=storage)
    mother, father = voters(case, 2)
    children = [parse_part("FIX-X(BI)").cross(case.run, [mother, father]) for _ in range(4)]
    shared = mother.x == father.x
    for child in children:
        assert case.holds(child)
        assert np.array_equal(child.x[shared], mother.x[shared])
        assert case.gains(child.x)[~shared].max() <= 0 < case.gains(child.x)[shared].max()
    assert len({child.bits for child in children}) > 1


@storages
def test_noise_favours_leaving_the_solution_on_a_share_of_the_variables(storage):
    case = random_case(400, storage=storage)
    start = case.run.random_solution()
    noisy = parse_part("NOISING(STS, share=0.25, strength=2)").noisy_model(case.run, start)
    bonus = Reference(noisy).gains(start.x) - case.gains(start.x)
    assert np.array_equal(noisy.gains, Reference(noisy).gains(case.run.zero.x))
    assert bonus.min() == 0
    assert np.mean(bonus > 0) == pytest.approx(0.25, abs=0.07)
    assert bonus.max() == pytest.approx(2 * temperature_scale(case.run), rel=0.1)


@pytest.mark.parametrize(("largest", "strength"), [(50, 2), (2**23, 1e6), (2**46, 1e6)])
def test_noising_leaves_a_local_optimum_and_reports_only_true_scores(largest, strength):
    case = random_case(largest=largest)
    optimum = parse("LS(BI)").improve(case.run, case.run.random_solution())
    moved = parse_part(f"NOISING(LS(BI), strength={strength})").apply(case.run, optimum)
    assert case.holds(moved)
    assert case.holds(case.run.best)
    assert apart(moved, optimum) > 0
    assert apart(parse_part("NOISING(LS(BI), share=0)").apply(case.run, optimum), optimum) == 0


def test_alpha_can_be_drawn_for_each_construction():
    def spread(draw):
        case, constructor = random_case(300), parse_part(f"ZERO(alpha=1, draw={draw})")
        alphas = {constructor._greed(case.run).alpha for _ in range(50)}
        return min(alphas), max(alphas)

    assert spread("fixed") == (1, 1)
    assert spread("afresh") == pytest.approx((0, 1), abs=0.1)


@pytest.mark.parametrize(
    ("rule", "accepts"),
    [
        ("ALWAYS", lambda score, past: True),
        ("BETTER", lambda score, past: score > past[-1]),
        ("METROPOLIS(temperature=0)", lambda score, past: score >= past[-1]),
        ("LATE(delay=3)", lambda score, past: score >= past[-1] or score >= past[-4:][0]),
    ],
)
def test_ils_goes_on_from_what_its_rule_accepts(rule, accepts):
    spy = watch(f"ILS(STS, RANDOM(GAMMAM(g=4)), {rule}, rounds=80)", largest=1)
    current, past = spy.found[0], []
    for start, found in zip(spy.given[1:], spy.found[1:], strict=True):
        assert apart(start, current) == 25
        past.append(current.score)
        current = found if accepts(found.score, past) else current
    assert (past == sorted(past)) == (rule in ("BETTER", "METROPOLIS(temperature=0)"))


def test_metropolis_accepts_a_loss_with_boltzmanns_probability():
    case, rule = Case(np.array([[0, 100], [100, 0]]), np.zeros(2)), parse_part("METROPOLIS")
    current, worse = Solution(case.run.zero.x, 0), Solution(case.run.zero.x, -50)
    accepted = [rule.accepts(case.run, worse, current, [0]) for _ in range(2000)]
    assert np.mean(accepted) == pytest.approx(np.exp(-1), abs=0.04)

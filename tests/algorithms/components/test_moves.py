"""The mechanisms of searches, perturbations, steps and constructors."""

import numpy as np
import pytest

from ge_qubo.algorithms.components.relaxations import best_cut
from ge_qubo.algorithms.components.tempering import exchange_cluster, exchanges
from ge_qubo.algorithms.language.notation import parse, parse_part
from ge_qubo.algorithms.runtime.populations.elite import EliteSet
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.schedules import stages
from tests.models import STORAGES, Case, random_case

storages = pytest.mark.parametrize("storage", STORAGES)


def improved(case, text, start=None):
    found = parse(text).improve(case.run, start or case.run.random_solution())
    assert case.holds(found)
    return found


def moves(case):
    return int(case.run.budget.meter["moves"])


@storages
@pytest.mark.parametrize(
    "text",
    [
        *(
            f"LS({rule})"
            for rule in ("FI", "FI-RR", "BI", "SI", "SI-PARTIAL", "SI-PARTIAL-RR", "WI")
        ),
        "KOPT",
        "SA(length=20, cold=0.3)",
        "SA(length=20, cold=0.3, replicas=70)",
        "SB(steps=20)",
    ],
)
def test_it_ends_at_a_local_optimum(storage, text):
    case = random_case(storage=storage)
    assert case.gains(improved(case, text).x).max() <= 0


def test_worse_improvements_climb_for_longer():
    def length(rule):
        case = random_case(300)
        improved(case, f"LS({rule})")
        return moves(case)

    assert length("BI") < length("SI") < length("WI(k=2)") < length("WI(k=inf)")


@pytest.mark.parametrize(
    "text",
    [
        "NMLS(BI, p=0.2, stagnation=3000)",
        "NMLS(SI, p=0, stagnation=3000)",
        "KOPT",
        "STS",
        "RTS",
        "TS2",
    ],
)
def test_it_leaves_a_poor_local_optimum(text):
    case = random_case(150)
    trap = min(improved(case, "LS(FI)") for _ in range(10))
    assert improved(case, text, trap) > trap


def test_rts_at_p_1_is_a_random_walk():
    case = random_case(150)
    assert 2 * improved(case, "RTS(p=1, iterations=300)").score < improved(case, "RTS(p=0)").score


@storages
@pytest.mark.parametrize("pairs", ["best", "edges"])
def test_a_pair_crosses_a_one_hot_barrier_in_one_move(storage, pairs):
    # The costs (3, 1, 2) of a choice of one in three, under a penalty of 40.
    case = Case(-20 * (1 - np.eye(3)), -20 - np.array([3, 1, 2]), storage)
    start = case.run.solution([1, 0, 0])
    assert improved(case, "STS(iterations=1)", start).x.tolist() == [1, 0, 0]
    assert improved(case, f"TS2(iterations=1, p=1, pairs={pairs})", start).x.tolist() == [0, 1, 0]


def test_a_ring_changes_to_pairs_when_it_stalls():
    case = random_case(20)
    top = improved(case, "STS(stagnation=5000)")
    before = moves(case)
    improved(case, "TS2(mode=ring, lap=5, iterations=20, tenure=2)", top)
    assert moves(case) - before == 10 + 2 * 10


@pytest.mark.parametrize(
    ("text", "low", "high", "mean"),
    [
        ("UNIFORM(d1=10, d2=2)", 10, 50, 30),
        ("GAUSSIAN(d1=10, d2=2)", 10, 50, 30),
        ("EXPONENTIAL(d1=10, d2=2)", 10, 50, 25.5),
        ("GAMMAM(g=8)", 12, 12, 12),
        ("UNIFORM(d1=30, d2=50)", 30, 30, 30),
        ("GAUSSIAN(d1=500)", 100, 100, 100),
    ],
)
def test_steps_span_their_range(text, low, high, mean):
    run = random_case(100).run
    draws = [parse_part(text).flips(run) for _ in range(4000)]
    assert (min(draws), max(draws)) == (low, high)
    assert np.mean(draws) == pytest.approx(mean, abs=0.8)


@pytest.mark.parametrize("name", ["RANDOM", "LEAST-LOSS", "DIVERSITY"])
def test_a_perturbation_flips_as_many_as_its_step_says(name):
    case = random_case(100)
    start = improved(case, "LS(BI)")
    kicked = parse_part(f"{name}(GAMMAM(g=5))").apply(case.run, start)
    assert (kicked.x != start.x).sum() == 20
    assert case.holds(kicked)


def test_diversity_prefers_disputed_and_seldom_moved_variables():
    run = random_case(100).run
    elite = EliteSet(run, 2)
    elite.add(run.zero)
    elite.add(run.flipped(run.zero, np.arange(10)))
    run.walker.flips[:90] = 7

    def flipped(beta):
        kick = parse_part(f"DIVERSITY(GAMMAM(g=20), beta={beta}, lambda=8)")
        return np.flatnonzero(kick.apply_among(run, run.zero, elite).x)

    assert flipped(0.01).max() < 10
    assert flipped(10).min() >= 90


@storages
def test_greedy_zero_sets_the_best_variable_until_none_gains(storage):
    case = random_case(40, 1.0, storage, largest=10**6)
    x = np.zeros(40, int)
    while (gains := case.gains(x) * (x == 0)).max() > 0:
        x[gains.argmax()] = 1
    for text in ("ZERO(alpha=0)", "ZERO(alpha=1, candidates=value)"):
        assert np.array_equal(parse_part(text).construct(case.run, case.run.zero).x, x)


@storages
@pytest.mark.parametrize(
    ("text", "level", "rank"),
    [
        ("HALF(alpha=0)", 0.5, np.abs),
        ("ONE-PASS(level=0.25)", 0.25, np.abs),
        ("SP(mu=1)", 1, np.positive),
    ],
)
def test_greedy_rounding_fixes_the_strongest_field_first(storage, text, level, rank):
    case = random_case(40, 1.0, storage, largest=10**6)
    spins, undecided = np.full(40, 2.0 * level - 1), list(range(40))
    while undecided:
        fields = case.h + case.J @ spins
        k = undecided.pop(int(rank(fields[undecided]).argmax()))
        spins[k] = np.sign(fields[k])
    built = parse_part(text).construct(case.run, case.run.random_solution())
    assert np.array_equal(built.x, spins > 0)
    assert case.holds(built)


@pytest.mark.parametrize("name", ["ZERO", "HALF"])
def test_a_longer_candidate_list_builds_worse_solutions(name):
    run = random_case(300).run
    means = [
        np.mean(
            [parse_part(f"{name}(alpha={a})").construct(run, run.zero).score for _ in range(20)]
        )
        for a in (0.01, 0.2, 1)
    ]
    assert means == sorted(means, reverse=True)


def test_pt2_rebuilds_only_a_part_and_favours_variables_that_would_gain():
    case = Case(np.zeros((100, 100)), np.ones(100))
    wrong_in_ten = case.run.solution(np.arange(100) >= 10)
    assert parse_part("PT2(alpha=0.12)").construct(case.run, wrong_in_ten).x.all()
    assert parse_part("PT2(alpha=0.3)").construct(case.run, case.run.zero).x.sum() == 30


@storages
@pytest.mark.parametrize("replicas", [1, 3])
def test_an_anneal_makes_its_sweeps_and_a_cool_one_stays_near(storage, replicas):
    case = random_case(200, storage=storage)
    start = improved(case, "STS")
    before = moves(case)
    cool = improved(case, f"SA(hot=0.03, cold=0.01, length=500, replicas={replicas})", start)
    assert (moves(case) - before) / (200 * replicas) == pytest.approx(500, abs=10)
    hot = improved(case, f"SA(hot=9, cold=9, length=5, replicas={replicas})", start)
    assert (cool.x != start.x).sum() < 10 < (hot.x != start.x).sum()


def test_schedules():
    assert parse("SA(hot=4, cold=1)").temperature(0.5) == 2.5
    assert parse("SA(hot=4, cold=1, schedule=geometric)").temperature(0.5) == 2


@pytest.mark.parametrize(("length", "share"), [(0.3, 0.3), (1, 0.9), (10**9, 0.9)])
def test_a_schedule_fills_its_share_and_ends_cold_within_the_budget(length, share):
    run, progress = random_case(work=10**8).run, []
    for stage in stages(run, length, sweep_price=5000, reserve=10**7):
        run.charge(1000 * stage.sweeps)
        progress.append(stage.progress)
    assert run.budget.spent / 10**8 == pytest.approx(share, abs=0.005)
    assert progress == sorted(progress)
    assert progress[0] < 0.01
    assert progress[-1] > 0.99


def test_a_better_hot_replica_always_moves_down_and_a_much_worse_one_never():
    run = random_case().run
    scores = [0, 5, 10**6, 0] + [10**6, 0, 0, 5]  # noqa: RUF005
    assert sorted(exchanges(run, [1, 2, 3, 4], scores, 0)) == [0, 6]


@pytest.mark.parametrize("fields", [True, False])
def test_a_cluster_move_keeps_the_sum_of_two_scores(fields):
    case = random_case(200, 0.01, fields=fields)
    lanes = Replicas(case.run, [case.run.random_solution() for _ in range(2)], 2)
    scores, before = lanes.scores(), lanes.scores()
    for _ in range(20):
        exchange_cluster(case.run, lanes, scores, 0, 1)
    assert scores == lanes.scores() != before
    assert sum(scores) == sum(before)


@pytest.mark.parametrize("fields", [True, False])
def test_the_best_cut_beats_every_diameter(fields):
    case = random_case(30, fields=fields)
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, 30)
    found = best_cut(case.run, np.array([np.cos(angles), np.sin(angles)]))
    cuts = [np.sin(angles - turn - 1e-9) > 0 for turn in np.concatenate([angles, angles + np.pi])]
    assert found.score == max(map(case.score, cuts))

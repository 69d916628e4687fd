from random import Random

import pytest
from scipy.stats import binomtest, friedmanchisquare

from ge_qubo.racing.blocks import FAILED
from ge_qubo.racing.statistics import Ranks


def ranks_of(blocks):
    ranks = Ranks(len(blocks[0]))
    for block in blocks:
        ranks.add([cost if isinstance(cost, tuple) else (cost, 0) for cost in block])
    return ranks


def test_worked_example():
    ranks = ranks_of(
        [(1, 2, 3, 4), (1, 1, 3, 4), (2, 1, 4, 3), (1, 3, 2, 2), (1, 2, 3, 3), (2, 1, 3, 4)]
    )
    assert ranks.sums == [8.5, 11.5, 19, 21]
    assert ranks.friedman() == pytest.approx((11.2105263158, 0.0106402842, 6.2506370572))
    assert ranks.test().beaten == [2, 3]


@pytest.mark.parametrize("seed", range(20))
def test_friedman_agrees_with_scipy_under_ties(seed):
    rng = Random(seed)
    candidates, blocks = rng.randint(3, 12), rng.randint(5, 20)
    table = [[rng.randint(0, 4) for _ in range(candidates)] for _ in range(blocks)]
    expected = friedmanchisquare(*zip(*table, strict=True))
    assert ranks_of(table).friedman()[:2] == pytest.approx(tuple(expected))


@pytest.mark.parametrize("candidates", [2, 3, 9])
@pytest.mark.parametrize("cost", [(1, 1), FAILED])
def test_nobody_goes_when_all_are_tied(candidates, cost):
    assert ranks_of([[cost] * candidates] * 7).test().beaten == []


def test_blocks_that_all_agree_leave_only_the_best():
    assert ranks_of([(2, 1, 3)] * 5).test().beaten == [0, 2]


@pytest.mark.parametrize(("wins", "losses", "ties"), [(5, 0, 4), (6, 0, 0), (2, 11, 3), (4, 4, 1)])
def test_two_candidates_get_the_sign_test(wins, losses, ties):
    ranks = ranks_of([(0, 1)] * wins + [(1e9, 0)] * losses + [(3, 3)] * ties)
    p_value = binomtest(wins, wins + losses).pvalue
    assert ranks.sign_test() == pytest.approx(p_value)
    assert ranks.test().beaten == ([int(wins > losses)] if p_value < 0.05 else [])


def test_work_breaks_ties_and_failure_ranks_last():
    assert ranks_of([[(5, 9), FAILED, (5, 2), (4, 99)]]).sums == [3, 4, 2, 1]


def test_integers_beyond_floats_stay_apart():
    assert ranks_of([(2**60 + 1, 2**60)]).sums == [2, 1]

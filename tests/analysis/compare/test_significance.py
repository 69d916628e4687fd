import numpy as np
import pytest
from scipy import stats

from ge_qubo.analysis.compare.significance import friedman_test, holm


@pytest.mark.parametrize("seed", range(5))
def test_friedman_agrees_with_scipy_on_tied_data(trials, seed):
    values = np.random.default_rng(seed).integers(4, size=(4, 12)).tolist()
    verdict = friedman_test([trials(**dict(zip("abcd", values, strict=True)))])
    assert (verdict.statistic, verdict.p) == pytest.approx(tuple(stats.friedmanchisquare(*values)))


def test_pairs_get_conovers_test_with_holms_adjustment(trials):
    blocks = [(1, 2, 3, 4), (1, 1, 3, 4), (2, 1, 4, 3), (1, 3, 2, 2), (1, 2, 3, 3), (2, 1, 3, 4)]
    values = dict(zip("abcd", zip(*blocks, strict=True), strict=True))
    verdict = friedman_test([trials("min", **values)])
    ranks = stats.rankdata(blocks, axis=1)
    sums = ranks.sum(axis=0)
    error = np.sqrt(2 * (6 * (ranks**2).sum() - (sums**2).sum()) / 15)
    pairs = {pair.ahead + pair.behind: pair for pair in verdict.pairs}
    assert pairs["ad"].p == pytest.approx(6 * 2 * stats.t.sf((sums[3] - sums[0]) / error, 15))
    assert [name for name, pair in pairs.items() if pair.significant] == ["ac", "ad", "bd"]


def test_holm_keeps_the_order_and_stops_at_one():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])
    assert holm([0.6, 0.7]) == [1, 1]


def test_all_tied_shows_nothing(trials):
    verdict = friedman_test([trials(**{name: [0.1 + 0.2, 0.3] * 4 for name in "ab"}, c=[0.3] * 8)])
    assert verdict.p == 1
    assert {pair.p for pair in verdict.pairs} == {1}


def test_unanimous_blocks_separate_all_but_the_tied(trials):
    verdict = friedman_test([trials(a=[3] * 8, b=[3] * 8, c=[1] * 8)])
    assert [pair.significant for pair in verdict.pairs] == [False, True, True]


def test_two_algorithms_get_the_sign_test_across_senses(trials):
    verdict = friedman_test(
        [trials("max", a=[1] * 4, b=[2, 2, 2, 1]), trials("min", a=[9] * 4, b=[5] * 4)]
    )
    assert verdict.p == pytest.approx(stats.binomtest(7, 7).pvalue)
    assert verdict.pairs[0].ahead == "b"


def test_one_algorithm_or_one_block_gets_no_test(trials):
    assert friedman_test([trials(a=[1, 2])]) is None
    assert friedman_test([trials(a=[1], b=[2], c=[3])]) is None

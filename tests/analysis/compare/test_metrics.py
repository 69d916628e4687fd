from dataclasses import astuple, replace
from math import inf

import pytest

from ge_qubo.analysis.compare.comparison import Comparison
from ge_qubo.analysis.compare.metrics import dunning_metrics, performance_ratios, summarise
from ge_qubo.analysis.compare.tables import comparison_tables
from ge_qubo.trace import Point


def test_the_seven_metrics_match_a_worked_example(trials):
    first = trials(a=[100, 90], b=[95, 95], c=[80, 70])  # a and b tie on the mean
    second = trials(a=[200, 200], b=[100, 150], c=[200, 180])
    a, b, c = (astuple(metrics)[1:] for metrics in dunning_metrics([first, second]))
    assert a == pytest.approx((100, 50, 100, 95, 97.5, 100, 1))
    assert b == pytest.approx((50, 0, 0, 72.5, 78.75, 85, 2))
    assert c == pytest.approx((0, 0, 50, 80, 85, 90, 2.5))


def test_minimising_the_negated_values_gives_the_same_metrics(trials):
    maximised = trials("max", a=[100, 90], b=[95, 80])
    minimised = trials("min", a=[-100, -90], b=[-95, -80])
    assert dunning_metrics([minimised]) == dunning_metrics([maximised])


@pytest.mark.parametrize(
    ("sense", "good", "bad", "deviation"),
    [("min", 100, 110, 90), ("max", -100, -110, 90), ("min", 0, 4, 0), ("max", 5, -5, -100)],
)
def test_a_worse_value_deviates_downward_whatever_its_sign(trials, sense, good, bad, deviation):
    best, other = dunning_metrics([trials(sense, good=[good], bad=[bad])])
    assert (best.mean_deviation, other.mean_deviation) == (100, pytest.approx(deviation))


def test_all_zeros_tie(trials):
    for metrics in dunning_metrics([trials(a=[0, 0], b=[0, 0])]):
        assert astuple(metrics)[1:] == (100, 0, 100, 100, 100, 100, 1)


def test_hits_need_the_best_known_value_but_deviations_only_the_best_found(trials):
    (metrics,) = dunning_metrics([trials(best_known=110, a=[100])])
    assert (metrics.best_achieved, metrics.best_deviation) == (0, 100)


def test_a_new_record_becomes_the_reference(trials):
    summary = summarise(trials("min", best_known=-10, a=[-12, -10]), "a")
    assert (summary.best_gap, summary.mean_gap, summary.hits) == (0, 1, 1)


def test_rounding_is_no_gap_but_one_in_a_huge_integer_is(trials):
    assert summarise(trials(a=[0.1 + 0.2, 0.3]), "a").hits == 2
    assert summarise(trials(a=[2**62 + 1, 2**62]), "a").mean_gap == 0.5


def test_a_failed_run_is_never_a_good_one(trials):
    instance = trials(a=[10, None], b=[9, 9])
    summary = summarise(instance, "a")
    assert (summary.failures, summary.mean_gap, summary.best_gap) == (1, inf, 0)
    assert [metrics.average_rank for metrics in dunning_metrics([instance])] == [2, 1]


def test_the_default_target_is_the_best_median(trials):
    assert trials("max", a=[10, 7, 1], b=[8, 8, 2]).target == 8
    assert trials("min", a=[10, 7, 1], b=[8, 8, 2]).target == 7


def test_time_to_target_charges_the_runs_that_missed(trials, run):
    early = replace(run(12, at=90), trace=(Point(5, 0, 3), Point(20, 0, 10), Point(90, 0, 12)))
    summary = summarise(trials(target=10, a=[early, run(10, at=40), run(9)]), "a")
    assert summary.reached_target == 2
    assert summary.work_to_target == (20 + 40 + 100) / 2


def test_the_profile_divides_by_the_fastest_on_each_seed(trials, run):
    instance = trials(
        target=10,
        a=[run(10, at=10), run(10, at=60), run(1)],
        b=[run(10, at=40), run(10, at=30), run(1)],
    )
    assert performance_ratios([instance], "work") == {"a": [1, 2, inf], "b": [1, 4, inf]}


@pytest.mark.parametrize("wide", [2**55, 2**70])
def test_one_unit_decides_though_the_gaps_are_huge(trials, wide):
    instance = trials(best_known=2 * wide, a=[wide, 0, 0], b=[wide, 1, 0], c=[wide, 0, 0])
    metrics = dunning_metrics([instance])
    assert [(each.average_rank, each.first_strict) for each in metrics] == [
        (2, 0),
        (1, 100),
        (2, 0),
    ]
    comparison = Comparison({name: name for name in "abc"}, [instance], "work")
    assert next(iter(comparison.significance.mean_ranks)) == "b"
    assert comparison_tables(comparison)["gaps"].strong == {(0, 2)}


def test_a_target_given_as_a_float_does_not_round_the_values(trials):
    instance = trials(target=2.0**55, a=[2**55 - 1, 2**55])
    assert summarise(instance, "a").reached_target == 1


def test_equal_real_means_tie_when_the_reference_is_zero(trials):
    instance = trials(a=[0, -0.1, -0.7], b=[-0.7, 0, -0.1])
    assert {(each.average_rank, each.first_strict) for each in dunning_metrics([instance])} == {
        (1, 0)
    }


def test_an_infeasible_run_is_no_reference_and_ranks_by_its_violation(trials, run):
    def broken(violation):
        return replace(run(99), violation=violation)

    own = {"sound": [5, 4], "half": [6, broken(1)], "far": [broken(3), broken(2)]}
    comparison = Comparison(dict.fromkeys(own), [trials(**own)], "work")
    assert (comparison.instances[0].reference, comparison.instances[0].target) == (6, 6)
    assert [
        (s.best_value, s.mean_gap, s.infeasible, s.reached_target) for s in comparison.summaries
    ] == [
        (5, 1.5, 0, 0),
        (6, inf, 1, 1),
        (None, inf, 2, 0),
    ]
    assert [each.average_rank for each in dunning_metrics(comparison.instances)] == [1, 2, 3]
    assert comparison.significance.mean_ranks == {"sound": 1.5, "half": 1.5, "far": 3}
    assert "half was infeasible in 1 of 2 runs." in str(comparison)

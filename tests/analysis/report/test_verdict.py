import json
from dataclasses import replace
from math import log2
from random import Random

import numpy as np
import pytest
from scipy import stats

from ge_qubo.analysis.report.duels import permutation_test
from ge_qubo.analysis.report.verdict import other_rivals, verdict
from ge_qubo.trace import Point


def worth(times, noise=0.4):
    """An algorithm that does with some work what `worth(1)` does with `times` as much."""
    rng = Random(times)
    return lambda share, instance, seed: 10**instance * rng.gauss(1000 - log2(times * share), noise)


def with_entries(record, **fields):
    return replace(record, instances=tuple(replace(e, **fields) for e in record.instances))


def with_settings(record, **fields):
    return replace(record, settings=replace(record.settings, **fields))


@pytest.mark.parametrize(("times", "choice"), [(3, "winner"), (6, "winner"), (0.35, "default")])
def test_a_planted_factor_is_recovered_within_its_interval(laddered, times, choice):
    found = verdict(laddered(worth(times), worth(1), seeds=20))
    assert (found.choice, found.unseen) == (choice, True)
    assert found.factor.value == pytest.approx(times, rel=0.15)
    assert found.factor.low <= times <= found.factor.high <= 4 * found.factor.low
    assert json.loads(json.dumps(found.as_json()))["factor"]["bound"] == "about"


def test_the_sentence_says_what_to_do_how_surely_and_by_how_much(laddered):
    assert str(verdict(laddered(worth(3, noise=0), worth(1, noise=0)))) == (
        "Use the winner instead of default, as far as these instances can tell: over 2 unseen "
        "instances, at 100 work a run, the winner was better in 10 of 10 paired runs and worse in "
        "none (p = 0.002), and 0.16% ahead on average; default needs about 2.8 times the work to "
        "match it (95% interval: 2.1 to 3.7)."
    )


def test_with_enough_instances_more_seeds_add_no_certainty(laddered):
    for seeds in (1, 20):
        found = verdict(laddered(worth(3, noise=0), worth(1, noise=0), seeds, on=range(1, 8)))
        assert found.duel.p == 2 / 2**7
        assert str(found).startswith(
            "Use the winner instead of default: over 7 unseen instances, at 100 work a run, the "
            "winner was better on 7 of them and worse on none (p = 0.016)"
        )


def test_many_seeds_do_not_turn_a_split_of_the_instances_into_a_win(laddered):
    def winner(share, instance, seed):
        return -1 if instance <= 5 else 1

    found = verdict(laddered(winner, lambda *_: 0, seeds=40, shares=[1], on=range(1, 9)))
    assert (found.choice, found.duel.better, found.duel.worse) == ("either", 5, 3)
    assert "and is worse on 3 of the instances" in found.advice


@pytest.mark.parametrize("margins", [[5, 5, 4, -1, 3, 0, 2, 5], [-3, 1, -2, -2], [2, -2], [1] * 9])
def test_the_permutation_test_agrees_with_scipy(margins):
    expected = stats.permutation_test((margins,), np.sum, permutation_type="samples").pvalue
    assert permutation_test(margins) == pytest.approx(expected)


def test_the_interval_covers_instances_that_disagree(laddered):
    def winner(share, instance, seed):
        return worth(1.2 if instance % 2 else 6, noise=0)(share, instance, seed)

    factor = verdict(laddered(winner, worth(1, noise=0), seeds=20, on=range(1, 7))).factor
    assert factor.low < 2 and factor.high > 4


def test_the_factor_is_of_the_instances_that_ran_other_budgets(laddered):
    def winner(share, instance, seed):
        return worth(3 if instance == 1 else 0.1, noise=0)(share, instance, seed)

    record = laddered(winner, worth(1, noise=0), on=[1, 2, 3])
    ladder = tuple(run for run in record.ladder if run.instance == 1 or run.budget == 100)
    sentence = str(verdict(replace(record, ladder=ladder)))
    assert "about 2.8 times the work to match it (measured on 1 instance;" in sentence


@pytest.mark.parametrize(
    ("times", "told", "interval"),
    [(99, "more than 8", "8 or more"), (0.01, "at most 1/8", "up to 1/8")],
)
def test_a_factor_beyond_the_budgets_tried_is_only_a_bound(laddered, times, told, interval):
    sentence = str(verdict(laddered(worth(times), worth(1))))
    assert f"{told} times the work to match it (95% interval: {interval})" in sentence


def test_a_bound_from_a_few_runs_is_unsure(laddered):
    def bound(seeds):
        record = laddered(worth(99), worth(1), seeds=20)
        ladder = tuple(run for run in record.ladder if run.budget == 100 or run.seed < seeds)
        return verdict(replace(record, ladder=ladder)).factor

    assert str(bound(1)) == str(bound(20)) == "more than 8"
    assert bound(1).low < 2 < bound(20).low


def test_with_one_budget_there_is_no_factor(laddered):
    found = verdict(laddered(worth(9), worth(1), shares=[1]))
    assert (found.choice, found.factor) == ("winner", None)


def test_five_wins_are_too_few_and_an_even_match_shows_nothing(laddered):
    few = verdict(laddered(worth(9), worth(1), on=[1]))
    assert few.choice == "unknown" and str(few).startswith("Too few runs") and not few.factor
    even = verdict(laddered(worth(1.01), worth(1)))
    assert even.choice == "either" and "not shown to be better" in str(even)


def test_a_tie_has_no_factor_and_tells_who_is_sooner(laddered):
    tie = verdict(laddered(lambda *_: 0.3, lambda *_: 0.1 + 0.2))
    assert (tie.choice, tie.factor) == ("either", None)
    assert "tied in all 10 paired runs, and neither" in str(tie)
    sooner = verdict(laddered(lambda *_: {"value": 7, "at": 10}, lambda *_: 7))
    assert "about 5 times the work to get there" in str(sooner)


def test_one_unit_of_a_huge_value_is_no_tie(laddered):
    assert verdict(laddered(lambda *_: 2**60, lambda *_: 2**60 + 1)).choice == "winner"


def test_without_a_test_set_the_advice_holds_for_the_training_instances(laddered):
    found = verdict(laddered(worth(1), worth(9), seeds=9, on=[0]))  # this one is maximised
    assert (found.choice, found.unseen) == ("winner", False)
    assert "on this instance:" in str(found) and "no test set" in str(found)


def test_a_feasible_run_beats_any_infeasible_one(laddered):
    found = verdict(laddered(lambda *_: {"value": -1000, "violation": 1.0}, worth(1)))
    assert found.choice == "default" and "infeasible in 10 of 10 runs" in str(found)


def test_nothing_is_recommended_if_no_run_is_feasible(laddered):
    def breaking(by):
        return lambda *_: {"value": 0, "violation": by}

    for violation in (1.0, 2.0):
        found = verdict(laddered(breaking(1.0), breaking(violation)))
        assert found.choice == "unknown" and found.advice.startswith("Neither")
    assert "default was infeasible in 10 of 10" in str(verdict(laddered(worth(1), breaking(1.0))))


def test_test_instances_without_a_target_are_judged_by_value(laddered):
    record = laddered(worth(3), worth(1))
    assert verdict(with_settings(record, objective="target")) == verdict(record)


def test_an_instance_that_goes_against_the_rest_is_named(laddered):
    record = laddered(lambda share, instance, seed: 1 if instance == 2 else -1, lambda *_: 0, 30)
    few = tuple(run for run in record.ladder if run.instance == 1 or run.seed < 5)
    assert f"can tell, except on {record.instances[2].name}:" in str(
        verdict(replace(record, ladder=few))
    )


def hair_better_but(hopeless, on=(13, 14)):
    """The winner's results, where `default` always gets 1000."""
    return lambda share, instance, seed: hopeless(seed) if instance in on else 999


@pytest.mark.parametrize("seeds", [1, 2, 4, 20])
@pytest.mark.parametrize(
    ("hopeless", "cause"),
    [
        (lambda seed: 1100, "by 9.1% over"),
        (lambda seed: {"value": 0, "violation": 1.0}, "infeasible in"),
        (lambda seed: None, "failed in"),
        (lambda seed: {"value": 1001, "broken": 1}, "breaking what look like constraints in"),
    ],
)
def test_a_hair_on_most_instances_does_not_outweigh_a_disaster(laddered, seeds, hopeless, cause):
    record = laddered(hair_better_but(hopeless), lambda *_: 1000, seeds, [1], range(1, 15))
    found = verdict(record)
    assert (found.choice, found.duel.lead(), found.work) == ("default", 1, (100, 100))
    assert [each.instance for each in found.far_behind] == ["more-13", "more-14"]
    assert f"The winner is far behind on more-13 ({cause} " in str(found)
    assert ("infeasible" in str(found)) == (cause == "infeasible in")
    assert json.loads(json.dumps(found.as_json()))["far_behind"][1]["instance"] == "more-14"


@pytest.mark.parametrize(
    "result",
    [
        lambda seed: 1004,
        lambda seed: {"value": 999, "broken": 1},  # the guess was wrong, or the penalty is weak
        lambda seed: {"value": 1001, "broken": seed == 0},
    ],
)
def test_a_small_loss_is_not_far_behind(laddered, result):
    found = verdict(laddered(hair_better_but(result), lambda *_: 1000, 4, [1], range(1, 15)))
    assert (found.choice, found.far_behind) == ("winner", ())


def test_rounding_near_zero_is_not_far_behind(laddered):
    def ending_at(value):
        return lambda *_: {"value": value, "trace": (Point(1, 0, 35.5), Point(50, 0, value))}

    assert not verdict(laddered(ending_at(2e-16), ending_at(0.0))).far_behind
    assert verdict(laddered(ending_at(2e-6), ending_at(0.0))).far_behind


def test_ranks_and_sizes_that_disagree_show_nothing(laddered):
    winner = hair_better_but(lambda seed: 1040)
    found = verdict(laddered(winner, lambda *_: 1000, 4, [1], range(1, 15)))
    assert (found.choice, found.duel.lead(), found.far_behind) == ("either", 1, ())
    assert "but 0.46% behind on average" in str(found)
    mirror = verdict(laddered(lambda *_: 1000, winner, 4, [1], range(1, 15)))
    assert (mirror.choice, mirror.lead) == ("either", -found.lead)


@pytest.mark.parametrize(("usual", "choice"), [(990, "default"), (970, "winner")])
def test_a_safe_default_wins_only_if_it_is_nearly_as_good(laddered, usual, choice):
    def winner(share, instance, seed):
        return 1070 if instance == 14 else usual

    found = verdict(laddered(winner, lambda *_: 1000, 1, [1], range(1, 15)))
    assert found.choice == choice and found.lead > 0
    assert found.advice.endswith("except on more-14") == (choice == "winner")
    assert str(found).endswith("The winner is far behind on more-14 (by 6.5% over 1 run).")


def test_a_baseline_that_leaves_the_winner_far_behind_gets_a_sentence(laddered):
    record = laddered(hair_better_but(lambda seed: 2000), lambda *_: 1000, 1, [1], range(1, 15))
    (told,) = other_rivals(replace(record, baselines=(record.default,), default=record.winner))
    assert "better on 12 of 14" in told and "It is far behind on more-13 (by 50%" in told


def test_a_range_counts_a_seed_once_and_names_the_budgets_where_the_winner_loses(laddered):
    record = laddered(
        lambda share, *block: worth(3 if share > 0.2 else 0.1)(share, *block), worth(1)
    )
    assert "except" not in str(verdict(record))
    found = verdict(with_entries(record, least_work=12.5))
    assert found.duel.count == 10
    assert "except at 12.5 work: over 2 unseen instances, from 12.5 to 100 work a run," in str(
        found
    )
    ladder = tuple(run for run in record.ladder if run.budget == 100 or run.seed < 2)
    uneven = with_entries(replace(record, ladder=ladder), least_work=12.5)
    assert "100 work a run but mostly at the top," in str(verdict(uneven))


def test_the_anytime_objective_prefers_the_early_to_the_slightly_better(laddered):
    record = laddered(lambda *_: {"value": 5, "at": 2}, lambda *_: {"value": 4, "at": 90})
    assert verdict(record).choice == "default"
    assert verdict(with_settings(record, objective="anytime")).choice == "winner"


def test_the_target_objective_compares_the_work_for_each_success(laddered):
    def timed(default):
        record = laddered(lambda *_: {"value": 5, "at": 10}, default, seeds=4, shares=[1])
        return verdict(with_settings(with_entries(record, target=5), objective="target"))

    half = timed(lambda share, instance, seed: {"value": 9 * (seed % 2), "at": 40})
    assert (half.choice, str(half.factor)) == ("winner", "about 14")
    assert 3 < half.factor.low < 14 < half.factor.high < 70
    never = timed(lambda *_: 9).factor
    assert (str(never), never.high) == ("more than 40", None) and 10 < never.low < 60


def test_a_record_without_runs_of_default_says_why(record):
    assert "never ran default" in str(verdict(replace(record, format=1)))
    running = replace(record, state="training", tests=())
    assert "when training ends" in str(verdict(running))
    assert "deadline" in str(verdict(replace(running, out_of_time=True, elites=())))
    itself = verdict(replace(record, default=record.winner))
    assert itself.choice == "default" and "at 100 work a run" in str(itself)


def test_format_1_is_judged_by_a_baseline_called_default(record):
    found = verdict(replace(record, baselines=(replace(record.baselines[0], name="default"),)))
    assert (found.choice, found.duel.better, found.factor) == ("winner", 6, None)


def test_replicates_are_counted_behind_the_chosen_one(laddered):
    each = tuple(laddered(worth(times), worth(1)) for times in (4, 5, 1.01))
    found = verdict(replace(each[0], replicates=each))
    assert str(found).endswith("; 2 of 3 replicates beat default.")
    assert found.factor == verdict(each[0]).factor


def test_the_untuned_algorithm_and_a_baseline_that_wins_get_a_sentence(record):
    assert other_rivals(record) == []
    (tuned,) = other_rivals(with_settings(record, tune="BASE"))
    assert "untuned algorithm, at 100 work a run, the winner was better in 6 of 6" in tuned
    (beaten,) = other_rivals(with_entries(record, sense="max"))
    assert "baseline <i>base" in beaten and "worse in 6" in beaten

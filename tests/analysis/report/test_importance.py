from math import inf, log10
from random import Random

import numpy as np
import pytest

from ge_qubo.analysis.report.effects import decision_plots, importance_table, trend
from ge_qubo.analysis.report.features import changes, features_of, structure_of
from ge_qubo.analysis.report.importance import study


def draw(rng):
    return {
        "hot": round(10 ** rng.uniform(-2, 0), 4),
        "cold": round(10 ** rng.uniform(-3, -1), 5),
        "schedule": rng.choice(["linear", "geometric"]),
        "idle": rng.randrange(100),
        "merge": rng.choice(["", "CLUSTER, ", "PATH, "]),
    }


def text(each):
    return "SA({merge}hot={hot}, cold={cold}, schedule={schedule}, idle={idle})".format(**each)


def planted(each):
    """Variances 80 (best in the middle, so no correlation shows it), 32 and 9."""
    return (
        60
        - 30 * (log10(each["hot"]) + 1) ** 2
        + 12 * (each["merge"] == "CLUSTER, ")
        + 6 * (each["schedule"] == "linear")
    )


def shares(found):
    return {effect.decision.name: effect.share for effect in found.effects}


def test_planted_effects_are_found_in_order_with_their_shares():
    rng = Random(1)
    found = study({text(c): planted(c) + rng.gauss(0, 6) for c in map(draw, [rng] * 500)}, 100)
    assert list(shares(found)) == ["SA.hot", "CLUSTER", "SA.schedule"]
    assert list(shares(found).values()) == pytest.approx(np.array([80, 32, 9]) / 1.57, abs=5)
    winner = "SA(hot=0.3, cold=0.01, schedule=linear, idle=3)"
    hot, cluster, schedule = (row[:3] for row in importance_table(found, winner).rows)
    assert 0.07 < float(hot[1].removeprefix("near ")) < 0.14 and hot[2] == "0.3"
    assert cluster == ["using CLUSTER", "with", "without"]
    assert schedule == ["SA.schedule", "linear", "linear"]
    assert [plot.title for plot in decision_plots(found, winner)][3:] == ["SA.cold", "SA.idle"]


def test_a_number_that_only_rides_with_a_good_parent_does_not_matter():
    rng = Random(2)
    founders = sorted(map(draw, [rng] * 300), key=planted)
    parent, keys = founders[-1] | {"idle": 99}, list(founders[0])
    children = [parent | {key: draw(rng)[key] for key in rng.sample(keys, 2)} for _ in range(300)]
    found = study({text(c): planted(c) + rng.gauss(0, 6) for c in founders + children}, 100)
    inherited = found.decisions["SA.idle"].values == 99
    assert found.quality[inherited].mean() > found.quality[~inherited].mean() + 4
    assert "SA.hot" in shares(found) and not {"SA.idle", "SA.cold"} & shares(found).keys()


def test_noise_seldom_has_an_effect():
    rng = Random(3)
    texts = [text(draw(rng)) for _ in range(150)]
    alarms = [study({each: rng.random() for each in texts}, 100).effects for _ in range(40)]
    assert sum(map(bool, alarms)) <= 5


def test_a_number_gets_no_credit_for_the_component_that_has_it():
    rng = Random(4)
    qualities = {f"ILS(TS(tenure={i}), rounds={i})": 70 + rng.gauss(0, 5) for i in range(60)}
    qualities |= {f"ILS(LS, rounds={i})": 30 + rng.gauss(0, 5) for i in range(60)}
    assert list(shares(study(qualities, 100))) in (["TS"], ["LS"])


def test_sizes_are_taken_at_the_instances_size_and_may_be_infinite():
    qualities = {f"TS(limit=n/{i} + rand(3))": 20 + i % 3 for i in range(1, 30)}
    qualities |= {f"TS(limit=inf, other={i % 2}, name=a{i})": 90 for i in range(20)}
    found = study(qualities, 100)
    assert list(found.decisions["TS.limit"].values[[0, 1, -1]]) == [102, 52, inf]
    assert importance_table(found, "TS(limit=n/4)").rows[0][:3] == [
        "TS.limit",
        "near inf",
        "n/4, about 25",
    ]
    assert b">inf<" in decision_plots(found, "TS(limit=inf)")[0].svg


def test_too_few_or_equal_candidates_give_no_study():
    assert study({f"A(x={i})": i for i in range(19)}, 10) is None
    assert study({f"A(x={i})": 50 for i in range(99)}, 10) is None


def test_parts_of_one_name_are_told_apart_and_changes_are_named():
    before = "IF(degree < 12, SA(hot=1, schedule=linear), SA(hot=2))"
    assert list(features_of(before).numbers) == ["IF.degree", "SA.hot", "SA#2.hot"]
    assert structure_of(before) == "IF(SA, SA)"
    after = "IF(degree < 12, SA(CLUSTER, hot=1, schedule=linear), SA(hot=3))"
    assert changes(before, after) == ["adds CLUSTER", "SA#2.hot 2 \N{RIGHTWARDS ARROW} 3"]


def test_a_lucky_few_at_the_edge_are_not_the_best_value():
    values = np.repeat([0.0, 5.0, 10.0], [40, 40, 4])
    assert trend(values, np.repeat([10.0, 60.0, 63.0], [40, 40, 4])).best == pytest.approx(5, abs=1)


def test_a_number_that_is_a_multiple_of_another_is_still_a_number():
    cold = features_of("SA(hot=0.3, cold=hot*0.2)").numbers["SA.cold"]
    assert cold.values() == pytest.approx(0.06)

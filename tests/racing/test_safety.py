import pytest

from ge_qubo.racing.race import Race, Rules
from ge_qubo.racing.settings import RaceSettings
from ge_qubo.racing.sizes import Quality, lead, seed_noise, why_far_behind
from tests.racing.test_race import results_of


def raced(values, **rules):
    """A race of candidates with these values on ten instances, by instance."""
    results, _ = results_of(lambda t, b: values[t].get(b.instance, values[t]["rest"]), instances=10)
    return Race(results, [], list(values), Rules(range(10), 1000, **{"keep": 9} | rules)).run()


@pytest.mark.parametrize(("usual", "winner"), [(100.5, "safe"), (103, "risky")])
def test_a_safe_candidate_goes_ahead_if_it_is_nearly_as_good(usual, winner):
    values = {"risky": {"rest": 100, 3: 110}, "safe": {"rest": usual}}
    assert raced(values).ranking[0] == winner
    assert raced(values, settings=RaceSettings(far_behind=False)).ranking[0] == "risky"


def test_where_nobody_is_safe_fewer_disasters_win():
    values = {"two": {"rest": 100, 3: 120, 4: 120}, "one": {"rest": 100.5, 5: 120}}
    assert raced(values).ranking == ["one", "two"]


def test_friedmans_test_spares_the_safe_candidate():
    first = results_of(None, instances=10)[0].block(0).instance
    values = {f"risky {at}": {"rest": 100 + at / 100, first: 200} for at in range(4)}
    race = raced(values | {"safe": {"rest": 100.5}}, keep=2)
    assert race.standing == ["safe", "risky 0"]
    assert len(race.eliminations) == 3


def cause(own, rival, **more):
    runs = [[Quality(value) for value in own], [Quality(value) for value in rival]]
    runs[0] = [run._replace(broken=run.value in more.get("broken", ())) for run in runs[0]]
    found = why_far_behind(list(zip(*runs, strict=True)), seed_noise(runs) or 0)
    return found and found.kind


def test_a_wide_gap_near_zero_counts_only_beyond_the_noise():
    assert cause([3, 1, 2, 4], [1, 2, 0, 1]) is None
    assert cause([33, 31, 32, 34], [1, 2, 0, 1]) == "gap"
    assert cause([1, 0, 1, 0], [0, 0, 0, 0]) == "gap"
    assert cause([1, 0], [0, 0]) is None
    assert cause([1, 0], [0, 0], broken=[1]) == "gap"


def test_infeasible_runs_and_broken_constraints_are_causes_of_their_own():
    assert cause([None, None, 5], [9, 9, 9]) == "lost"
    assert cause([1001, 1001], [1000, 1000], broken=[1001]) == "broken"
    assert cause([1001, 1001], [1000, 1000]) is None


def test_a_gap_near_zero_is_measured_against_the_scale():
    assert lead(Quality(1), Quality(0)) == -1
    assert lead(Quality(1, scale=1000), Quality(0, scale=1000)) == -0.001

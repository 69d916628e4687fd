import pytest

from experiments.programs.runs import Instance, Key, Outcome, store, stored
from experiments.programs.summary import gap, summary


@pytest.mark.parametrize(
    ("value", "best", "expected"),
    [
        (125, 100, 0.2),
        (-80, -100, 0.2),
        (0, 0, 0),
        (1e-12, 0, 0),
        (3, 0, 1),
        (5, -5, 1),
        (None, 7, 1),
    ],
)
def test_the_gap_is_relative_to_the_larger_size_and_at_most_one(value, best, expected):
    assert gap(value, best) == pytest.approx(expected)


def test_the_summary_averages_over_seeds_and_counts_a_refusal_as_infeasible():
    runs = {
        Instance("solved", 99): [Outcome(100, True), Outcome(198, True)],
        Instance("once", -5): [Outcome(-5, True), Outcome(seconds=1.0)],
        Instance("refused", 1): [Outcome(), Outcome()],
    }
    assert summary(runs) == pytest.approx((1.5, 1, (0.255 + 0.5 + 1) / 3))


def test_stored_runs_come_back_as_they_were(tmp_path):
    runs = {
        Key("roster, compact", "ge-qubo", 2, 1e9, "5", "0123"): Outcome(0, True, 1.5, 10**9, 7),
        Key("p0201", "highs", 0, 10.0): Outcome(seconds=10.0),
    }
    for key, outcome in runs.items():
        store(tmp_path / "runs.csv", key, outcome)
    assert stored(tmp_path / "runs.csv") == runs

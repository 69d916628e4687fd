from collections import Counter

import pytest

from ge_qubo.grammar.ranges import Range


def spread(span, count=3000):
    return [span.at((step + 0.5) / count) for step in range(count)]


def test_the_end_integers_are_as_likely_as_the_others():
    assert Counter(spread(Range("int", 1, 3))) == {1: 1000, 2: 1000, 3: 1000}


def test_a_log_scale_gives_each_decade_its_share():
    assert sum(value < 0.01 for value in spread(Range("logreal", 0.001, 1))) == pytest.approx(
        1000, 0.01
    )


@pytest.mark.parametrize(
    "span",
    [Range("real", 0.9991, 0.9999), Range("logreal", 1e-9, 1e9), Range("real", -3.33333, 7)],
    ids=str,
)
def test_reals_stay_in_range_short_and_varied(span):
    values = [*spread(span), span.at(0), span.at(1)]
    assert all(span.low <= value <= span.high for value in values)
    assert all(len(span.written(value)) <= 12 for value in values)
    assert len(set(values)) > 100


def test_a_range_may_hold_one_number():
    assert {*spread(Range("real", 2, 2), 5), *spread(Range("logint", 2, 2), 5)} == {2}

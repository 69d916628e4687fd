from experiments.families import judge


def test_a_poor_algorithm_is_worth_a_fraction_of_the_rivals_work():
    family = "random:n=300,weights=pm1"
    (poor, low), (good, high) = (judge(family, text, 1e6) for text in ("LS(FI)", "SA(length=1)"))
    assert poor < good
    assert low.value < 0.5 < high.value

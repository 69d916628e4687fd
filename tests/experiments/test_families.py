from experiments.families import judge


def test_a_poor_algorithm_is_worth_a_fraction_of_the_rivals_work():
    family, rival = "random:n=300,weights=pm1", "SA(length=0.25)"
    low, high = (judge(family, text, rival, 1e6) for text in ("LS(FI)", "SA(length=1)"))
    assert low.value < 0.5 < high.value

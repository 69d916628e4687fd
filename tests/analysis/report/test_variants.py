from ge_qubo.algorithms.language.notation import parse
from ge_qubo.analysis.report.variants import variants


def changes(text):
    return {(part, change): changed for part, change, changed in variants(parse(text))}


def test_each_component_and_each_set_parameter_is_changed_alone():
    found = changes("ILS(LS(FI), LEAST-LOSS(GAMMAM, b=17))")
    default = parse("ILS(LS(FI), LEAST-LOSS(GAMMAM))")
    reset = f"b={default.children['perturbation'].parameters['b']} in place of 17"
    expected = {
        ("ILS", "only its LS"): "LS(FI)",
        ("ILS > LS > FI", "replaced by BI"): "ILS(LS(BI), LEAST-LOSS(GAMMAM, b=17))",
        ("ILS > LEAST-LOSS", "replaced by RANDOM(UNIFORM)"): "ILS(LS(FI), RANDOM(UNIFORM))",
        ("ILS > LEAST-LOSS", reset): default.text,
        ("ILS > LEAST-LOSS > GAMMAM", "replaced by UNIFORM"): (
            "ILS(LS(FI), LEAST-LOSS(UNIFORM, b=17))"
        ),
    }
    assert found == {key: parse(text).text for key, text in expected.items()}


def test_rounds_count_only_below_the_top():
    found = changes("ILS(ILS(STS, RANDOM(UNIFORM), rounds=9), RANDOM(UNIFORM), rounds=7)")
    assert [part for part, change in found if change.startswith("rounds")] == ["ILS > ILS"]


def test_siblings_of_one_name_are_told_apart():
    found = changes("SEQ(LS(FI), LS(SI))")
    assert found["SEQ", "only its LS #2"] == "LS(SI)"
    assert found["SEQ > LS #1 > FI", "replaced by BI"] == "SEQ(LS(BI), LS(SI))"


def test_a_portfolios_branches_go_by_their_conditions():
    found = changes("IF(n < 90, IF(n < 9, LS(BI), LS(FI)), LS(SI))")
    assert found["[9 <= n < 90] LS > FI", "replaced by BI"].count("LS(BI)") == 2
    assert found["[n < 90] IF n < 9", "only its second branch"] == "IF(n < 90, LS(FI), LS(SI))"

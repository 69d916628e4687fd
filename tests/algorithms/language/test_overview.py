from itertools import islice

import pytest

import ge_qubo as gq
from ge_qubo.algorithms.language.kinds import Crossover, Search
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.overview import tables, with_table
from ge_qubo.algorithms.language.printing import as_brief_tree
from ge_qubo.algorithms.language.registry import registry
from ge_qubo.evolution.space import load_space
from tests.algorithms.hosts import built_in


def rows(text, number=0):
    return [(", ".join(kind), method) for kind, method in tables(parse(text))[number]]


def test_conditions_are_merged_into_ranges_and_unreachable_branches_left_out():
    text = """EXACT(IF(degree < 300,
        IF(degree < 12, IF(degree < 20, STS, BLS), PA(CONTRACT(STS), replicas=64)),
        IF(sweeps < 70, LS(BI), SA(CLUSTER))))"""
    assert rows(text) == [
        ("up to 20 variables, if the budget allows", "trying every solution"),
        ("sparse (degree under 12)", "tabu search"),
        ("degree 12 to 300", "population annealing of 64 replicas, merged by contraction"),
        ("dense (degree at least 300), short budget (under 70 sweeps)", "descent"),
        ("dense (degree at least 300), at least 70 sweeps", "annealing"),
    ]


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("IF(sequence < 0.5, STS, IF(sequence < 0.7, BLS, SA))", ["no tour", "a tour"]),
        ("IF(inequalities < 0.5, STS, SA)", ["no inequalities", "at least 1 inequality"]),
        (
            "IF(n < 30.5, STS, IF(n < 2000, BLS, SA))",
            ["small (under 31 variables)", "31 to 1,999 variables", "at least 2,000 variables"],
        ),
        ("IF(constrained < 2, STS, SA)", ["any"]),
        ("IF(n < inf, IF(hubs < 0, SA, STS), SA)", ["any"]),
    ],
)
def test_ranges_hold_only_values_that_a_feature_can_take(text, kinds):
    assert [kind for kind, _ in rows(text)] == kinds


def test_a_race_lists_its_members_and_a_choice_among_them_has_its_own_table():
    text = "IF(n < 50, STS, RACE(SA, SA(hot=1), IF(declared < 0.5, STS, CTS)))"
    assert rows(text)[1][1] == "a race of annealing (2 settings) and choice 1 below"
    assert rows(text, 1) == [
        ("no declared constraints", "tabu search"),
        ("declared constraints", "tabu search within the constraints"),
    ]


def test_branches_that_differ_only_in_numbers_share_a_row():
    assert rows("IF(n < 50, IF(hubs < 1, STS, STS(tenure=3)), SA)")[0] == (
        "small (under 50 variables)",
        "tabu search (2 settings)",
    )


def test_what_several_rows_share_is_said_once():
    text = "IF(declared < 0.5, IF(n < 9, BLS, IF(n < 99, STS, SA)), CSA)"
    cells = [line.partition("|")[0].rstrip() for line in with_table(parse(text)).splitlines()]
    assert cells[2:4] == ["# no declared constraints:", "#   small (under 9 variables)"]
    assert cells[6] == "# declared constraints"


def test_the_table_is_comments_so_the_text_parses_back():
    choices = (each for each in load_space().samples(0) if each.name == "IF")
    for algorithm in [resolve_algorithm("default"), *islice(choices, 10)]:
        shown = with_table(algorithm)
        assert shown.startswith("# Kind of instance")
        assert parse(shown) == parse(as_brief_tree(algorithm))
    assert with_table(parse("STS")) == as_brief_tree(parse("STS"))


def test_every_built_in_search_and_crossover_has_words():
    methods = [name for name in built_in() if registry[name].kind in (Search, Crossover)]
    assert [name for name in methods if not registry[name].in_words] == ["IF"]


@pytest.mark.parametrize(
    ("words", "method"),
    [("", "TWICE with tabu search"), (", words='{search}, {k:time}'", "tabu search, 2 times")],
)
def test_a_plugins_component_goes_by_its_name_or_its_words(words, method, tmp_path):
    (tmp_path / "mine.py").write_text(
        f"from ge_qubo.plugin import *\n@component('TWICE'{words})\nclass Twice(Search):\n"
        "    search: Search\n    k: int = 2\n    def improve(self, run, solution): pass\n"
    )
    gq.load_plugin(tmp_path / "mine.py")
    assert rows("IF(n < 9, TWICE(STS), SA)")[0][1] == method

"""The shipped grammars and named algorithms fit each other."""

import re
from collections import Counter
from itertools import islice
from pathlib import Path

import pytest

from ge_qubo.algorithms.language.named import named_files, resolve_algorithm
from ge_qubo.algorithms.language.notation import parse, parse_part
from ge_qubo.algorithms.language.settling import settled
from ge_qubo.algorithms.language.trees import parts
from ge_qubo.evolution.space import load_space
from ge_qubo.grammar.inverse import nearest_derivation
from tests.algorithms.hosts import built_in

RELEASED = Path(__file__).parents[2] / "release" / "saved" / "grammar.bnf"


def component_names(text):
    return set(re.findall(r"[A-Z][A-Z0-9-]*", re.sub("#.*", "", text)))


def anneals(algorithm):
    return [part for _, part in parts(algorithm) if "cold" in part.declared]


def nearest(grammar, text):
    return parse(nearest_derivation(load_space(grammar).mapper, text).sentence)


def test_the_default_grammar_has_every_component_but_acceptance_by_a_formula():
    assert set(built_in()) - component_names(load_space().source_text) == {"ACCEPT"}
    assert "ACCEPT" in component_names(load_space("formulas").source_text)


def test_the_released_grammars_sentences_are_still_sentences_unless_they_heat_up():
    space = load_space()
    for algorithm in islice(load_space(RELEASED).samples(0), 30):
        found = settled(parse(space.derivation_of(algorithm.text).sentence), {})
        assert re.sub("cold=[^,]*", "", found.text) == re.sub("cold=[^,]*", "", algorithm.text)
        for old, new in zip(anneals(algorithm), anneals(found), strict=True):
            assert new.cold == pytest.approx(min(max(old.cold, old.hot / 50), old.hot), rel=0.005)


def test_no_anneal_of_the_default_grammar_heats_up():
    drawn = [settled(algorithm, {}) for algorithm in islice(load_space().samples(0), 100)]
    found = [part for algorithm in drawn for part in anneals(algorithm)]
    assert {"SA", "CSA", "PA"} <= {part.name for part in found}
    assert all(part.cold <= part.hot for part in found)


@pytest.mark.parametrize("grammar", ["default", "2023"])
@pytest.mark.parametrize(
    "constructor",
    [
        resolve_algorithm("mst2").constructor.text,
        resolve_algorithm("mst3").constructor.text,
        "ZERO(alpha=1, candidates=value, draw=afresh)",
    ],
)
def test_the_ranges_reach_the_papers_constructors(grammar, constructor):
    assert nearest(grammar, f"GRASP({constructor}, LS(BI))").constructor == parse_part(constructor)


def test_most_random_algorithms_have_a_tabu_search_or_an_anneal():
    names = {"STS", "RTS", "TS2", "SA", "PA", "CSA", "CTS", "WEIGHTING"}
    strong = Counter(
        bool(component_names(algorithm.structure) & names)
        for algorithm in islice(load_space().samples(0), 400)
    )
    assert strong[True] > 3 * strong[False]


def test_each_method_of_the_literature_says_where_it_departs_from_its_source():
    for name, path in named_files().items():
        assert "# Source: " in path.read_text("utf-8")
        assert name == "default" or "# Departs: " in path.read_text("utf-8")

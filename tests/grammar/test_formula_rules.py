"""Recursive rules with a bound on their size, and numbers that depend on each other."""

from itertools import islice
from random import Random

import pytest

from ge_qubo import InputError
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.settling import settled
from ge_qubo.evolution.space import load_space, space_from_text
from ge_qubo.evolution.variation import change_choice, drawing

SUMS = """
<search> ::= WEIGHTING(choose=<sum>, escape=<sum>)
<sum>{6} ::= gain | <sum> + <term> | <sum> + <term> | <sum> + <term>
<term>   ::= real[0.1, 1]*age^real[0.1, 1]
"""


def test_a_bound_replaces_the_depth_limit_in_each_formula():
    samples = list(islice(space_from_text(SUMS, depth=2).samples(0), 100))
    for slot in ("choose", "escape"):
        assert {str(getattr(each, slot)).count("+") for each in samples} == set(range(6))


def test_a_bound_limits_a_tree_by_its_size():
    text = "<s> ::= STS(choose=<e>)\n<e>{8} ::= age | min(<e>, <e>) | max(<e>, <e>) | (<e> + <e>)"
    sizes = {len(each.choose.operators) for each in islice(space_from_text(text).samples(0), 100)}
    assert max(sizes) == 7


def test_a_formula_grows_without_changing_its_other_terms():
    space, rng, grown = space_from_text(SUMS), Random(0), 0
    parent = space.derivation_of("WEIGHTING(choose=gain + 0.5*age^0.25)")
    for _ in range(30):
        child = parse(change_choice(space.mapper, parent, rng, drawing(rng)).sentence)
        if str(child.choose).count("+") > 1:
            grown += 1
            assert str(child.choose).endswith(" + 0.5*age^0.25")
    assert grown


@pytest.mark.parametrize("bound", ["0", "51", "x", ""])
def test_a_bad_bound_is_refused(bound):
    with pytest.raises(InputError, match=r"line 3.*a bound is a whole number"):
        space_from_text(SUMS.replace("{6}", f"{{{bound}}}"), "mine.bnf")


def test_cold_can_be_kept_under_hot():
    space = space_from_text("<s> ::= SA(hot=logreal[0.01, 1], cold=hot*logreal[0.01, 0.9])")
    for sample in islice(space.samples(0), 30):
        assert settled(sample, {}).cold < sample.hot
        assert parse(space.derivation_of(sample.text).sentence) == sample


def test_the_shipped_grammar_is_sound_and_its_sentences_map_back():
    space = space_from_text(load_space("formulas").source_text)
    for sample in islice(space.samples(0), 40):
        assert parse(space.derivation_of(sample.text).sentence) == sample

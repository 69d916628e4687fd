from random import Random

import pytest

from ge_qubo.evolution.variation import drawing
from ge_qubo.grammar.bnf import read_grammar
from ge_qubo.grammar.inverse import nearest_derivation
from ge_qubo.grammar.mapping import Mapper


def test_a_sentence_maps_back_to_its_genotype(mapper):
    draw = drawing(Random(0))
    for _ in range(100):
        drawn = mapper.derive({}, draw)
        assert nearest_derivation(mapper, drawn.sentence) == drawn


@pytest.mark.parametrize(
    ("text", "nearest"),
    [
        ("rts( TENURE = 7, p=5e-1 )", "RTS(p=0.5, tenure=7)"),
        ("STS(tenure=7, stagnation=22*n)", "STS(tenure=7)"),
        ("STS(tenure=n/9000 + rand(5))", "STS(tenure=n/500 + rand(5))"),
        ("ILS(STS(tenure=min(20, n/4)), BI, rounds=5)", "ILS(STS(tenure=26), BI, rounds=5)"),
    ],
)
def test_parameters_match_by_name_and_as_nearly_as_they_can(mapper, text, nearest):
    assert nearest_derivation(mapper, text).sentence == nearest


@pytest.mark.parametrize("text", ["SA(hot=1)", "LS(KOPT)", "ILS(ILS(ILS(LS(FI), FI), FI), FI)"])
def test_foreign_components_and_too_much_depth_have_no_genotype(mapper, text):
    assert nearest_derivation(mapper, text) is None


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ("<a> ::= <name>(k=int[1, 9])\n<name> ::= X | Y", "Y(k=3)"),
        ("<a> ::= X(<b>, <k>)\n<b> ::= Y(<k>)\n<k> ::= k=int[1, 9]", "X(Y(k=3), k=8)"),
        ("<a> ::= X | X(k=int[1, 9])", "X(k=3)"),
        ("<a> ::= X(k=<sum>)\n<sum> ::= <sum> + n | int[1, 9]", "X(k=3 + n + n)"),
    ],
)
def test_rules_may_hold_any_part_of_a_call(grammar, text):
    assert nearest_derivation(Mapper(read_grammar(grammar), 3), text).sentence == text


@pytest.mark.parametrize(
    ("cold", "given", "nearest"),
    [
        ("hot*real[0.1, 1]", "0.1", "hot*0.25"),
        ("hot*real[0.1, 1]", "0.6", "hot*1.0"),
        ("hot*real[0.1, 1]", "hot/5", "hot*0.2"),
        ("hot*real[0.1, 1]", "n/5", "hot*0.55"),
        ("real[0.1, 1]*hot", "0.1", "0.25*hot"),
        ("hot/real[1, 9]", "0.1", "hot/4.0"),
        ("real[0, 1]", "hot*0.25", "0.1"),
        ("real[0, 1]", "cold*2", "0.5"),
        ("hot*real[0.1, 1]) | SA(hot=real[0, 1], cold=real[0, 1]", "0.1", "0.1"),
    ],
)
def test_a_number_is_converted_to_and_from_a_multiple_of_another(cold, given, nearest):
    mapper = Mapper(read_grammar(f"<a> ::= SA(hot=real[0, 1], cold={cold})"), 3)
    found = nearest_derivation(mapper, f"SA(hot=0.4, cold={given})")
    assert found.sentence == f"SA(hot=0.4, cold={nearest})"

import re
from itertools import accumulate
from random import Random

import pytest

from ge_qubo.evolution.variation import drawing
from ge_qubo.grammar.bnf import read_grammar
from ge_qubo.grammar.mapping import Mapper


def nesting(sentence):
    return max(accumulate((sign == "(") - (sign == ")") for sign in sentence))


def test_codons_are_read_depth_first_with_a_cursor_for_each_rule():
    mapper = Mapper(read_grammar("<a> ::= X | Y(<a>, <b>)\n<b> ::= P | Q(k=int[1, 9])"), 3)
    genotype = {
        ("", "a"): (1, 1, 0),
        ("/a:0/b:1", "b"): (1,),
        ("/a:0/b:1", "b:1:0"): (7,),
        ("/a:1/b:1", "b"): (0,),
    }
    assert mapper.derive(genotype).sentence == "Y(Y(X, P), Q(k=7))"


def test_a_grown_genotype_maps_to_the_same_sentence_and_is_not_changed(mapper):
    draw = drawing(Random(0))
    for _ in range(200):
        grown = mapper.derive({}, draw)
        before = dict(grown.genotype)
        assert mapper.derive(grown.genotype) == grown
        assert grown.genotype == before


def test_unused_codons_stay():
    mapper = Mapper(read_grammar("<a> ::= X | Y(<b>)\n<b> ::= P | Q"), 3)
    genotype = {("", "a"): (0, 1), ("", "b"): (1,)}
    derivation = mapper.derive(genotype)
    assert (derivation.genotype, len(derivation.uses)) == (genotype, 1)


@pytest.mark.parametrize("depth", [1, 2, 5])
@pytest.mark.parametrize("text", ["<a> ::= Y(<a>) | X", "<a> ::= <b> | X\n<b> ::= Y(<a>)"])
def test_recursion_stops_at_the_depth_limit(text, depth):
    sentence = Mapper(read_grammar(text), depth).derive({("", "a"): (0,) * 99}).sentence
    assert nesting(sentence) == depth - 1


def test_the_depth_limit_leaves_rules_that_do_not_recur_alone():
    text = "<a> ::= Y(<a>) | X | Z(<b>)\n<b> ::= P | Q(<c>)\n<c> ::= R"
    mapper, draw = Mapper(read_grammar(text), 1), drawing(Random(0))
    assert {mapper.derive({}, draw).sentence for _ in range(99)} == {"X", "Z(P)", "Z(Q(R))"}


def test_an_explosive_grammar_gives_sentences_of_bounded_size():
    mapper = Mapper(read_grammar("<a> ::= Y(<a>, <a>, <a>, <a>, <a>, <a>) | X"), 10)
    sentence = mapper.derive({}, lambda gene, domain: domain.alternatives[0]).sentence
    assert len(re.findall("[XY]", sentence)) < 400

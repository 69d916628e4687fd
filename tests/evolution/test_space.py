from itertools import islice

import pytest

from ge_qubo.algorithms.language.notation import parse
from ge_qubo.errors import InputError
from ge_qubo.evolution.space import load_space, space_from_text
from ge_qubo.grammar.inverse import nearest_derivation


def test_the_2018_grammar_has_the_papers_count():
    assert load_space("2018").structures == 3152


@pytest.mark.parametrize("name", ["default", "2018", "2023"])
def test_canonical_text_maps_back_to_a_genotype_of_the_same_algorithm(name):
    space = load_space(name)
    space_from_text(space.source_text)  # checks every alternative, which `load_space` leaves to us
    for algorithm in islice(space.samples(seed=1), 40):
        assert parse(nearest_derivation(space.mapper, algorithm.text).sentence) == algorithm


def test_the_count_is_that_of_the_structures_drawn():
    space = space_from_text("""
        <top>    ::= <search> | IF(degree < logint[2, 200], <search>, <tabu>)
        <search> ::= <tabu> | STS | LS(<imp>) | LS(FI)
        <tabu>   ::= STS(tenure=int[1, 9]) | sts(tenure=n/4) | RTS
        <imp>    ::= FI | BI
    """)
    drawn = {algorithm.structure for algorithm in islice(space.samples(seed=1), 300)}
    assert space.structures == len(drawn) == 12


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("<a> ::= LS(<b>)\n<b> ::= FI\n | BII", 3, "Did you mean BI"),
        ("<a> ::= LS(<b>)\n<b> ::= FII", 2, "unknown component"),
        ("<a> ::= LSS(<b>)\n<b> ::= FI", 1, "unknown component"),
        ("<a> ::= STS\n | RTS(tenur=<t>)\n<t> ::= 1 | 2", 2, "no parameter 'tenur'"),
        ("<a> ::= STS\n | RTS(p=real[0, 1.01])", 2, "p of RTS must be"),
        ("<a> ::= RTS(p=<p>)\n<p> ::= 0.5\n | real[-0.1, 1]", 3, "p of RTS must be"),
        ("<a> ::= STS(tenure=<k>)\n | RTS(p=<k>)\n<k> ::= int[1, 9]", 2, "p of RTS must be"),
        ("<a> ::= STS\n | ILS(<a>)", 2, "was given 1"),
        ("<a> ::= STS\n | FI", 2, "a search belongs here"),
        ("<a> ::= LS(<c>) | SEQ(STS, <b>)\n<b> ::= STS\n | <c>\n<c> ::= FI", 3, "belongs here"),
        ("<a> ::= STS\n | RTS STS", 2, "RTS STS"),
        ("<a> ::= SA(hot=0.<d>)\n<d> ::= 1 | 2", 2, "such as real["),
        ("<a> ::= STS(tenure=<d><d>)\n<d> ::= 1 | 2", 2, "such as real["),
        ("<a> ::= SA(hot=<d>.<d>)\n<d> ::= 1 | 2", 1, "real["),
    ],
)
def test_a_grammar_that_derives_a_non_algorithm_gets_its_line(text, line, cause):
    with pytest.raises(InputError) as caught:
        space_from_text(text, "mine.bnf")
    assert (caught.value.source, caught.value.line) == ("mine.bnf", line)
    assert cause in caught.value.cause


def test_an_unused_rule_is_noted(monkeypatch):
    notes = []
    monkeypatch.setattr("ge_qubo.evolution.space.log.warning", lambda _, note: notes.append(note))
    space_from_text("<a> ::= STS\n<b> ::= RTS", "mine.bnf")
    assert [note.line for note in notes] == [2]


def test_a_file_is_found_beside_the_campaign_however_it_was_saved(tmp_path):
    (tmp_path / "mine.bnf").write_bytes("# né\r\n<a> ::= STS\r\n | RTS\r\n".encode("utf-16"))
    assert load_space("mine.bnf", base=tmp_path).structures == 2


def test_a_wrong_name_or_depth_is_refused():
    with pytest.raises(InputError, match="Did you mean default"):
        load_space("defualt")
    with pytest.raises(InputError, match="depth limit"):
        load_space("2018", depth=0)

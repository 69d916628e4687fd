import contextlib
from random import Random

import pytest

from ge_qubo.errors import InputError
from ge_qubo.evolution.variation import drawing
from ge_qubo.grammar.bnf import read_grammar
from ge_qubo.grammar.mapping import Mapper
from ge_qubo.grammar.ranges import Range
from ge_qubo.grammar.rules import Ref


def symbols(text):
    return [alternative.symbols for alternative in read_grammar(text).rules["a"]]


@pytest.mark.parametrize(
    "text",
    [
        "<a> ::= X(<b>) |\n  Y\n<b> ::= Z",
        "# head\n<a> ::=\n  | X(<b>)  # why <c> | not\n\n  | Y\n<b>::=Z # tail",
        "<a> ::= X(<b>) |\n | Y\r\n<b> ::= Z\r\n",
        """<a> ::= "X(" <b> ")" | 'Y'\n<b> ::= \u201cZ\u201d""",
    ],
)
def test_layouts_read_alike(text):
    assert symbols(text) == [("X", "(", Ref("b"), ")"), ("Y",)]


@pytest.mark.parametrize("condition", ["degree < logint[2, 200]", "degree<logint[2,200]"])
def test_a_comparison_is_not_a_rule(condition):
    (found,) = symbols(f"<a> ::= IF({condition}, <b>, <b>)\n<b> ::= X")
    assert found[2:7] == ("degree", "<", Range("logint", 2, 200), ",", Ref("b"))


def test_a_comparison_may_touch_a_rule():
    assert symbols("<a> ::= <b><<b>\n<b> ::= n") == [(Ref("b"), "<", Ref("b"))]


def test_a_hyphen_joins_a_name_but_not_a_range():
    assert symbols("<a> ::= FI-RR | n-int[1, 2]") == [("FI-RR",), ("n", "-", Range("int", 1, 2))]


def test_quotes_make_an_empty_alternative():
    assert symbols('<a> ::= X | ""') == [("X",), ()]


def test_a_repeated_alternative_weighs_more():
    mapper, draw = Mapper(read_grammar("<a> ::= X | Y | X | X"), 3), drawing(Random(0))
    assert 700 < sum(mapper.derive({}, draw).sentence == "X" for _ in range(1000)) < 800


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "must begin with a rule"),
        ("# nothing\n<a> = X", 2, "must begin with a rule"),
        ("<a> ::= X\n<b> := Y", 2, "unexpected ':'"),
        ("<a> ::= X\n | Y(<tabo>)\n<tabu> ::= Z", 2, "Did you mean <tabu>"),
        ("<a> ::= X\n\n<a> ::= Y", 3, "defined twice"),
        ("<a> ::= X\n | Y(Z\n | W)", 2, "do not balance"),
        ("<a> ::= X\n | Y | | Z", 2, "empty alternative"),
        ("<a> ::= <b>\n<b> ::=\n<c> ::= X", 2, "empty alternative"),
        ("<a> ::= X | <b>\n<b> ::= Y(<b>)", 2, "<b> never ends"),
        ("<a> ::=\n X(p=lgint[1, 2])", 2, "Did you mean logint"),
        ("<a> ::= int[5, 1]", 1, "lower bound comes first"),
        ("<a> ::= int[1]", 1, "two numbers"),
        ("<a> ::= int[0.5, 2]", 1, "whole numbers"),
        ("<a> ::= logreal[0, 1]", 1, "positive bounds"),
        ("<a> ::= real[nan, inf]", 1, "finite"),
        ("<a> ::= int[1, 2", 1, "unexpected '['"),
        ("<a> ::= " + "X(" * 500 + ")" * 500, 1, "at most 200 symbols"),
        ("".join(f"<r{i}> ::= X\n" for i in range(400)), 301, "at most 300 rules"),
        (
            "".join(f"<r{i}> ::= X(<r{i + 1}>, <r{i + 1}>)\n" for i in range(60)) + "<r60> ::= Y",
            52,
            "nests too much",
        ),
        ("#" * 300_000, None, "characters"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_bad_grammar_gets_its_line_and_cause(text, line, cause):
    with pytest.raises(InputError) as caught:
        read_grammar(text, "mine.bnf")
    assert (caught.value.source, caught.value.line) == ("mine.bnf", line)
    assert cause in caught.value.cause


def test_damaged_grammars_raise_only_our_error():
    rng = Random(0)
    sound = "<a> ::= X(<a>, p=logreal[0.1, 2]) | IF(n < int[1, 9], <b>, <b>)\n<b> ::= Y | <a>"
    for _ in range(1000):
        text = list(sound)
        for _ in range(rng.randint(1, 3)):
            text[rng.randrange(len(text))] = rng.choice(["", *'<>|[](){},=:"#\n-e09\0é²'])
        with contextlib.suppress(InputError):
            Mapper(read_grammar("".join(text)), 3).derive({}, drawing(rng))

import pytest

from ge_qubo.grammar.bnf import read_grammar
from ge_qubo.grammar.structures import TooIntricateError, count_structures


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("<a> ::= X | Y(<b>, <b>)\n<b> ::= X | Y | Z", 10),
        ("<a> ::= X | x | X() | X(k=1) | X(k=int[1, 9])", 1),
        ("<a> ::= <b> | <c>\n<b> ::= X | Y\n<c> ::= Y | Z", 3),
        ("<a> ::= X(<b>) | X(Y)\n<b> ::= Y | Z", 2),
        ("<a> ::= X(Y(Z)) | X(Y, Z)", 2),
        ("<a> ::= X(mode=<mode>)\n<mode> ::= y | z", 1),
        ("<a> ::= X(<feature> < int[1, 9], Y)\n<feature> ::= n | degree", 1),
        ('<a> ::= X(Y <more>)\n<more> ::= "" | , Z | , k=1', 2),
        ("<a> ::= X(k=<sum>)\n<sum> ::= n | <sum> + <sum>", 1),
        ("<a> ::= X | <b>\n<b> ::= Y | <a>", 2),
        ("<a> ::= X\n<unused> ::= Y | Z(<unused>)", 1),
        ("<a> ::= X | Y(<a>)", None),
        ("<a> ::= Z(<b>)\n<b> ::= X | <c>\n<c> ::= Y(<b>)", None),
    ],
)
def test_distinct_trees_count_once(text, count):
    assert count_structures(read_grammar(text), {"X", "Y", "Z"}) == count


def test_vast_spaces_are_counted_without_listing_them():
    text = "".join(f"<r{i}> ::= X | Y(<r{i + 1}>, <r{i + 1}>)\n" for i in range(7)) + "<r7> ::= X"
    expected = 1
    for _ in range(7):
        expected = 1 + expected**2
    assert count_structures(read_grammar(text), {"X", "Y"}) == expected > 10**22


def test_counting_gives_up_where_the_automaton_explodes():
    chain = "".join(f"<r{i}> ::= Z(<r{i + 1}>, X) | Z(<r{i + 1}>, Y)\n" for i in range(40))
    with pytest.raises(TooIntricateError):
        count_structures(read_grammar(chain + "<r40> ::= X"), {"X", "Y", "Z"})

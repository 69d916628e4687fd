import pytest

from ge_qubo.grammar.bnf import read_grammar
from ge_qubo.grammar.mapping import Mapper

PORTFOLIOS = """
<top>    ::= <search> | IF(<feature> < logint[2, 200], <search>, <search>)
<search> ::= <tabu> | LS(<step>) | ILS(<search>, <step>, rounds=logint[1, 100])
           | SEQ(<search>, <search>)
<tabu>   ::= STS(tenure=<tenure>) | RTS(p=real[0, 1], tenure=<tenure>)
<tenure> ::= int[1, 50] | n/logint[2, 500] + rand(int[1, 100])
<step>   ::= FI | BI | SI(f=logreal[0.001, 2], shift=real[-1, 1])
<feature> ::= n | degree
"""


@pytest.fixture
def mapper():
    return Mapper(read_grammar(PORTFOLIOS), depth=3)

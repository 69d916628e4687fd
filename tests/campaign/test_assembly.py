from random import Random

import pytest

from ge_qubo.algorithms.notation import parse, parse_part
from ge_qubo.campaign.assembly import Assembler
from ge_qubo.campaign.space import load_space
from ge_qubo.evolution.variation import change_choice, drawing, move_numbers


@pytest.mark.parametrize("name", ["default", "2018"])
def test_a_line_of_offspring_assembles_as_it_parses(name):
    mapper, rng, assembler = load_space(name).mapper, Random(0), Assembler()
    derivation = mapper.derive({}, drawing(rng))
    for step in range(200):
        assert assembler.assemble(derivation.sentence).text == parse(derivation.sentence).text
        if step % 2:
            derivation = move_numbers(derivation, rng, 0.3)
        else:
            derivation = change_choice(mapper, derivation, rng, drawing(rng))


def test_only_the_changed_call_is_parsed(monkeypatch):
    assembler, parsed = Assembler(), []
    first = "IF(n < 9, STS(tenure=min(2, (n+1)/4), iterations=9,), SEQ(LS(BI()), RTS(p=0.5)))"
    assembler.assemble(first)
    monkeypatch.setattr(
        "ge_qubo.campaign.assembly.parse_part",
        lambda text: parsed.append(text.strip()) or parse_part(text),
    )
    second = first.replace("0.5", "0.25")
    assert assembler.assemble(second) == parse(second)
    assert parsed == ["RTS(p=0.25)"]

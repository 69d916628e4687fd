from random import Random

from ge_qubo.evolution import variation
from ge_qubo.grammar.bnf import read_grammar
from ge_qubo.grammar.mapping import Mapper


def drawn(mapper, rng, count=200):
    return [mapper.derive({}, variation.drawing(rng)) for _ in range(count)]


def branches(sentence):
    """The arguments of the outermost component."""
    parts, depth = [""], 0
    for sign in sentence[sentence.index("(") + 1 : -1]:
        depth += (sign == "(") - (sign == ")")
        if sign == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += sign
    return [part.strip() for part in parts]


def test_changing_one_branch_leaves_the_other_alone(mapper):
    rng, seen = Random(0), 0
    for parent in drawn(mapper, rng, 600):
        child = variation.change_choice(mapper, parent, rng, variation.drawing(rng))
        assert child.sentence != parent.sentence
        if parent.sentence.startswith("IF") and child.sentence.startswith("IF"):
            pairs = zip(branches(parent.sentence), branches(child.sentence), strict=True)
            assert sum(before != after for before, after in pairs) == 1
            seen += 1
    assert seen > 200


def test_a_search_survives_being_wrapped_in_a_portfolio(mapper):
    rng = Random(0)
    for parent in drawn(mapper, rng):
        if not parent.sentence.startswith("IF"):
            wrapped = mapper.derive({**parent.genotype, ("", "top"): (1,)}, variation.drawing(rng))
            assert branches(wrapped.sentence)[1] == parent.sentence


def test_moving_numbers_keeps_the_choices_the_ranges_and_the_unused_codons(mapper):
    rng = Random(0)
    for parent in drawn(mapper, rng):
        parent = mapper.derive({**parent.genotype, ("elsewhere", "tabu"): (1,)})
        child = variation.move_numbers(parent, rng, step=3.0)
        assert child.genotype["elsewhere", "tabu"] == (1,)
        for before, after in zip(parent.uses, child.uses, strict=True):
            assert before == after or after.domain.low <= after.codon <= after.domain.high


def test_an_integer_moves_however_small_the_step():
    mapper, rng = Mapper(read_grammar("<a> ::= int[1, 3]"), 3), Random(0)
    for parent in drawn(mapper, rng, 50):
        child = variation.move_numbers(parent, rng, step=1e-9)
        assert abs(int(child.sentence) - int(parent.sentence)) == 1


def test_a_new_branch_can_be_borrowed_from_a_donor(mapper):
    rng = Random(0)
    for donor in drawn(mapper, rng, 50):
        assert mapper.derive({}, variation.borrowing(donor, rng)).sentence == donor.sentence

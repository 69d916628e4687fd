from itertools import islice

import pytest

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.errors import InputError
from ge_qubo.evolution.space import load_space
from ge_qubo.evolution.tuning import tuning_space
from ge_qubo.grammar.inverse import nearest_derivation
from tests.evolution.simulated import Campaign, flaw


def drawn(text, count=40):
    return list(islice(tuning_space(parse(text)).samples(0), count))


def test_any_algorithm_is_a_sentence_of_its_space_and_all_others_have_its_structure():
    odd = parse("STS(tenure=-(3 - n)/100 + rand(10)*-2, stagnation=min(1e20, 0.5*n))")
    for algorithm in [odd, resolve_algorithm("default"), *islice(load_space().samples(0), 25)]:
        if "=" in algorithm.text:
            space = tuning_space(algorithm)
            assert parse(nearest_derivation(space.mapper, algorithm.text).sentence) == algorithm
            assert {each.structure for each in islice(space.samples(0), 3)} == {algorithm.structure}


def test_each_number_of_a_size_is_tuned_and_its_form_stays():
    terms = [each.tenure.term for each in drawn("STS(tenure=n/100 + rand(10))")]
    assert {(term[0], term[1][:2], term[2][0]) for term in terms} == {("+", ("/", "n"), "rand")}
    assert len({term[1][2] for term in terms}) > 20 < len({term[2][1] for term in terms})


def test_a_share_of_the_budget_stays_a_share_and_a_count_a_count():
    assert 0.5 < max(each.length.term for each in drawn("SA(length=1)")) <= 1
    assert min(each.length.term for each in drawn("SA(length=3)")) == 2


def test_what_has_no_effect_or_no_limit_is_left():
    tuned = drawn("ILS(STS(iterations=inf), RANDOM(UNIFORM), rounds=7)")
    assert {(str(each.rounds), str(each.search.iterations)) for each in tuned} == {("7", "inf")}


def test_an_algorithm_without_numbers_is_refused():
    with pytest.raises(InputError, match="no number to tune"):
        tuning_space(parse("LS(BI)"))


def test_tuning_improves_the_numbers_and_leaves_a_branch_that_no_instance_takes():
    start = parse("IF(n < 9000, ILS(RTS(tenure=8, p=0.6), RANDOM(GAMMAM(g=20))), SA(hot=0.3))")
    campaign = Campaign([400], tuning_space(start), start_from=[start.text])
    assert flaw(campaign.elites[0]) < flaw(start.text) / 4
    for tried in (parse(entrant.text) for entrant in campaign.entrants):
        assert (tried.structure, tried.condition) == (start.structure, start.condition)
        assert tried.otherwise == start.otherwise

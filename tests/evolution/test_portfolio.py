"""Niches, their specialists, and the IF that joins them."""

import re
from math import log
from random import Random

import pytest

from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.evolution.library import Specialist, shipped_library
from ge_qubo.evolution.niches import partition
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import load_space, space_from_text
from ge_qubo.evolution.tuning import tuning_space
from tests.evolution.simulated import Campaign

TABU = "<tabu> ::= RTS(tenure=logint[1, 1000], p=real[0, 1])"
CHOOSING = space_from_text(f"""
    <search> ::= <tabu> | <tabu> | <tabu> | IF(<test>, <search>, <search>)
    <test> ::= n < logreal[1, 1e7] | degree < logreal[1, 1e4] | sweeps < logreal[1, 1e9]
    {TABU}
""")


def case(**features):
    return {"n": 1000, "degree": 5, "sweeps": 100} | features


MIXED = [case(), case(n=1200), case(degree=500), case(degree=400), case(n=900_000)]


def wanted(features):
    return 0.9 if features["degree"] > 99 else 0.5 if features["n"] > 1e5 else 0.1


def campaign(runs=1200, cases=MIXED, space=CHOOSING, ideal=wanted, levels=1, **options):
    def cost(text, block):
        features = cases[block.level * len(cases) // levels + block.instance]
        leaf = leaf_for(parse(text), features)
        noise = Random(f"{leaf.text} {block.seed}").gauss(0, 0.02)
        return abs(leaf.p - ideal(features)) + noise, 0

    phases = runs if isinstance(runs, list) else [runs]
    return Campaign(phases, space, cost, cases=cases, levels=levels, **options)


def niches(cases, most=10):
    return [sorted(each.cases) for each in partition(cases, most, lambda _: True).niches()]


def test_instances_that_are_alike_stay_together():
    assert niches([case(n=n, degree=d) for n, d in ((800, 4), (2000, 9), (5000, 6))]) == [[0, 1, 2]]
    assert sorted(niches(MIXED)) == [[0, 1], [2, 3], [4]]


def test_with_few_niches_the_most_unlike_are_set_apart_first():
    assert niches(MIXED, most=2) == [[0, 1, 4], [2, 3]]


@pytest.mark.parametrize(("low", "high", "limit"), [(0, 1, 0.5), (0.2, 0.95, 0.4), (0, 0.3, 0.1)])
def test_a_limit_is_a_short_number_between_the_niches(low, high, limit):
    tree = partition([case(constrained=low), case(constrained=high)], 2, lambda _: True)
    assert tree.split.condition == ("constrained", limit)


def test_a_mixed_training_set_gets_a_specialist_for_each_kind():
    found = campaign()
    (winner,) = map(parse, found.elites)
    assert winner.structure.count("IF") == 2
    for unseen in (case(n=3000), case(degree=300), case(n=500_000)):
        assert leaf_for(winner, unseen).p == pytest.approx(wanted(unseen), abs=0.05)
    assert len(found.asked) == len(set(found.asked)) == 1200


def test_a_niche_races_only_on_its_own_cases_and_every_leader_serves_all():
    *races, last = campaign().generations
    by_niche = {}
    for race in races:
        by_niche.setdefault(race.niche, set()).update(block.instance for block in race.blocks)
    assert sorted(map(sorted, by_niche.values())) == [[0, 1], [2, 3], [4]]
    assert all(race.leader.startswith("IF") for race in races[1:])
    (joined,) = last.entrants
    assert (joined.text, joined.origin, len(joined.parents)) == (races[-1].leader, "portfolio", 3)
    assert joined.genotype["search"].count(1) == 2
    assert {block.instance for block in last.blocks} == set(range(5))


def test_the_budget_is_a_feature():
    cases = [case(sweeps=sweeps) for sweeps in (10, 20, 1e5, 2e5) for _ in range(2)]
    found = campaign(700, cases, ideal=lambda at: log(at["sweeps"], 1e6), levels=4)
    winner = parse(found.elites[0])
    assert winner.condition == ("sweeps", 1000)
    assert leaf_for(winner, cases[0]).p < 0.3 < 0.8 < leaf_for(winner, cases[-1]).p


def test_niches_that_one_algorithm_serves_best_share_a_branch():
    start = parse("RTS(tenure=5, p=0.12345)").text
    found = Campaign(
        [900], CHOOSING, lambda text, _: (text != start, 0), cases=MIXED, start_from=[start]
    )
    assert len({race.niche for race in found.generations}) == 4
    assert found.elites == [start]


def test_a_leader_is_tried_in_the_other_niches():
    first, second, *_ = campaign().generations
    assert first.niche != second.niche
    assert first.elites[0] in second.ranking


@pytest.mark.parametrize(
    "options",
    [
        {"space": space_from_text(TABU)},
        {"space": space_from_text(f"<a> ::= <tabu> | IF(n < 7, <tabu>, <tabu>)\n{TABU}")},
        {"settings": SearchSettings(niches=1)},
        {"runs": 250},
    ],
    ids=["no IF", "another limit", "the setting", "few runs"],
)
def test_there_is_one_niche_where_more_are_not_allowed(options):
    assert {race.niche for race in campaign(**{"runs": 400} | options).generations} == {""}


def test_a_grammars_own_if_is_bred_whole_and_no_run_is_made_twice():
    space = space_from_text(f"<a> ::= IF(degree < 50, <tabu>, <tabu>)\n{TABU}")
    found = campaign(800, MIXED[:4], space)
    runs = {
        (leaf_for(parse(text), MIXED[block.instance]).text, block) for text, block in found.asked
    }
    assert len(runs) == len(found.asked) == 800
    winner = parse(found.elites[0])
    assert (winner.then.p, winner.otherwise.p) == pytest.approx((0.1, 0.9), abs=0.1)


def test_a_branch_that_no_training_instance_takes_is_cut():
    space = space_from_text(f"<a> ::= IF(n < int[100, 3000], <tabu>, <tabu>)\n{TABU}")
    entrants = campaign(300, MIXED[:2], space).entrants
    limits = [parse(each.text).condition.limit for each in entrants if each.text.startswith("IF")]
    assert 1000 < min(limits) <= max(limits) <= 1200


def test_an_extension_may_divide_further_and_keeps_what_was_found():
    alone, extended = campaign([320]), campaign([320, 400])
    assert extended.asked[:320] == alone.asked
    assert len(extended.asked) == 720
    by_phase = {(race.phase, race.niche) for race in extended.generations if race.niche}
    assert sorted(phase for phase, _ in by_phase) == [1, 1, 2, 2, 2]
    reopened = extended.generations[len(alone.generations)]
    assert set(reopened.ranking) & set(alone.generations[-1].entrants[0].parents)


def test_a_portfolio_seeds_each_niche_with_its_branch():
    start = parse("IF(degree < 50, RTS(tenure=5, p=0.1), RTS(tenure=7, p=0.9))").text
    entrants = campaign(600, MIXED[:4], start_from=[start]).entrants
    children = [each.text for each in entrants if each.parents == (start,)]
    assert children
    assert not any("degree < 50," in text for text in children)


def test_tuning_takes_each_branch_by_itself_and_keeps_those_that_no_case_takes():
    tabu = "RTS(tenure=5, p=0.4)"
    start = parse(f"IF(degree < 50, IF(n < 9, RTS(p=0.7), {tabu}), {tabu})")
    found = campaign(500, MIXED[:4], tuning_space(start), start_from=[start.text])
    assert {race.niche for race in found.generations} == {"degree < 50", "degree >= 50", ""}
    winner = parse(found.elites[0])
    assert (winner.structure, winner.then.then) == (start.structure, start.then.then)
    assert (winner.then.otherwise.p, winner.otherwise.p) == pytest.approx((0.1, 0.9), abs=0.06)


def test_the_librarys_nearest_specialists_enter_the_first_race():
    library = [Specialist(f"RTS(tenure={d}, p=0.1)", case(degree=d)) for d in range(900, 0, -5)]
    library.append(Specialist("SA", case()))  # the grammar cannot write this one
    first = campaign(200, [case()], library=library).generations[0]
    taken = [parse(each.text).tenure for each in first.entrants if each.origin == "library"]
    assert [str(each) for each in taken] == [str(5 * k) for k in range(1, len(taken) + 1)]
    assert len(taken) == (len(first.entrants) + 1) // 2


def test_the_default_grammar_writes_every_shipped_specialist():
    space, library = load_space(), shipped_library()
    assert len(library) >= 24
    unsaid = r"cold=[^,]*|rounds=\w+\)$"  # the outermost rounds have no effect
    for text, _ in library:
        written = parse(space.derivation_of(text).sentence).text  # `cold` as a multiple of `hot`
        assert re.sub(unsaid, "", written) == re.sub(unsaid, "", text)

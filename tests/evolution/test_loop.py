import json
from collections import Counter
from dataclasses import asdict
from statistics import median

import pytest
from pydantic import TypeAdapter

from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.evolution.generation import Generation
from ge_qubo.evolution.logbook import logbook
from ge_qubo.evolution.space import space_from_text
from ge_qubo.grammar.rules import Ref
from ge_qubo.racing.blocks import FAILED
from tests.evolution.simulated import INSTANCES, SPACE, Campaign, flaw


@pytest.mark.parametrize(
    "phases", [[1], [2], [3], [7], [23], [61], [400], [1, 1, 2], [100, 1, 5, 60]], ids=str
)
def test_each_phase_spends_exactly_its_runs_and_repeats_none(phases):
    campaign = Campaign(phases)
    assert len(campaign.asked) == len(set(campaign.asked)) == sum(phases)
    spent = {generation.phase: generation.runs for generation in campaign.generations}
    assert list(spent.values()) == [sum(phases[:end]) for end in range(1, len(phases) + 1)]
    assert campaign.elites == list(campaign.generations[-1].elites) != []


def test_no_small_budget_is_left_unspent():
    space = space_from_text("<a> ::= RTS(p=real[0, 1])")
    for runs in range(1, 40):
        assert len(Campaign([runs, 40 - runs], space).asked) == 40


def test_the_outcome_depends_on_the_seed_and_not_on_hints_or_later_phases():
    alone, extended = Campaign([200]), Campaign([200, 100], read_hints=True)
    assert extended.asked[:200] == alone.asked != Campaign([200], seed=2).asked
    assert extended.generations[: len(alone.generations)] == alone.generations


def test_hints_foretell_every_run_after_a_races_first_block():
    campaign = Campaign([400], read_hints=True)
    unforeseen = set(campaign.asked) - set(campaign.hinted)
    assert len({block for _, block in unforeseen}) <= len(campaign.generations)
    assert len(unforeseen) < 200


def test_evolution_closes_in_on_the_optimum():
    campaigns = [Campaign([600], seed=seed) for seed in range(3)]
    first = median(flaw(campaign.generations[0].elites[0]) for campaign in campaigns)
    last = median(flaw(campaign.elites[0]) for campaign in campaigns)
    assert last < min(0.12, first / 2)


def test_when_values_tie_the_fastest_wins():
    assert flaw(Campaign([400], cost=lambda text, block: (-5, flaw(text))).elites[0]) < 0.3


def test_generations_tell_a_consistent_story_that_survives_json():
    generations, seen = Campaign([300]).generations, set()
    for number, generation in enumerate(generations, 1):
        assert TypeAdapter(Generation).validate_json(json.dumps(asdict(generation))) == generation
        assert sorted(generation.ranking) == sorted(each.text for each in generation.entrants)
        assert generation.elites == generation.ranking[: len(generation.elites)]
        for entrant in generation.entrants:
            assert entrant.text == parse(entrant.text).text
            assert (entrant.born == number) == (entrant.text not in seen)
            assert set(entrant.parents) <= seen
        seen |= set(generation.ranking)
    assert all(entrant.born < len(generations) for entrant in generations[-1].entrants)


def test_a_start_that_the_grammar_derives_has_offspring():
    start = parse("ILS(RTS(tenure=30, p=0.2), RANDOM(GAMMAM(g=70)))").text
    first, second, *_ = Campaign([300], start_from=[start, start.lower()]).generations
    assert [each.text for each in first.entrants if each.origin == "start"] == [start]
    assert any(start in entrant.parents for entrant in second.entrants)


def test_a_start_from_outside_the_grammar_races_and_can_win():
    campaign = Campaign(
        [200],
        cost=lambda text, block: (flaw(text) - 9 * ("NMLS" in text), 0),
        start_from=["NMLS(BI)"],
    )
    assert campaign.elites[0] == parse("NMLS(BI)").text
    assert len(campaign.asked) == 200


def test_in_a_small_space_one_unlucky_run_is_forgiven():
    space = space_from_text(
        "<a> ::= LS(<b>) | NMLS(<b>)\n<b> ::= FI | FI-RR | BI | SI | SI-PARTIAL"
    )
    tried = Counter()

    def cost(text, block):
        tried[text] += 1
        return (text != "LS(BI)") + 9 * (text == "LS(BI)" and tried[text] == 1), len(text)

    campaign = Campaign([500], space, cost)
    assert (campaign.elites[0], len(campaign.asked)) == ("LS(BI)", 500)


def test_a_space_of_one_algorithm_ends_early():
    campaign = Campaign([500], space_from_text("<a> ::= LS(BI) | ls(bi)"))
    assert campaign.elites == ["LS(BI)"]
    assert len(campaign.asked) < 10


def test_a_campaign_in_which_everything_fails_still_ends():
    assert len(Campaign([150], cost=lambda text, block: FAILED).asked) == 150


def test_constrained_components_race_only_where_they_can_differ(monkeypatch):
    def raced(grammar):
        asked = Campaign([60], space_from_text(grammar), cost=lambda *_: (0, 0)).asked
        return {text.split("(")[0] for text, _ in asked}

    both = "<a> ::= SA(length=int[1, 99]) | CSA(length=int[1, 99])"
    assert raced(both) == {"SA"}
    assert raced("<a> ::= CSA(length=int[1, 99])") == {"CSA"}
    monkeypatch.setitem(INSTANCES[0], "constrained", 1)
    assert raced(both) == {"SA", "CSA"}


@pytest.mark.parametrize("small", [4, 39])
@pytest.mark.parametrize("seed", range(5))
def test_a_start_is_tried_where_it_differs_before_it_may_be_dropped(small, seed):
    starts = [parse(text).text for text in ("NMLS(BI)", "IF(n < 1000, NMLS(BI), KOPT)")]
    instances = [{"n": 100}] * small + [{"n": 3000}]

    def cost(text, block):
        ran = leaf_for(parse(text), instances[block.instance]).name
        return {"KOPT": -2, "NMLS": -1}.get(ran, flaw(text)), 0

    campaign = Campaign([100], cost=cost, start_from=starts, cases=instances, seed=seed)
    assert campaign.generations[0].elites[0] == campaign.elites[0] == starts[1]


def test_a_start_that_begins_badly_is_spared_the_screen_and_the_rule_of_failure():
    start = parse("IF(n < 1000, NMLS(BI), KOPT)").text

    def cost(text, block):
        return FAILED if text == start and block.instance < 2 else (flaw(text), 0)

    for seed in range(4):
        campaign = Campaign([100], cost=cost, start_from=[start], seed=seed)
        assert 2 in {block.instance for text, block in campaign.asked if text == start}


def test_algorithms_that_differ_in_a_parameter_without_effect_share_their_runs():
    starts = [parse(f"ILS(NMLS(BI), RANDOM(UNIFORM), rounds={n})").text for n in (3, 4)]
    campaign = Campaign([60], start_from=starts)
    assert len({text for text, _ in campaign.asked} & set(starts)) == 1


def test_the_test_decides_among_the_survivors_of_the_screen():
    races = [race for seed in (1, 2, 3) for race in Campaign([1000], seed=seed).generations[:-1]]
    rules = Counter(each.rule for race in races for each in race.eliminations)
    outranked = sum(len(r.entrants) - len(r.eliminations) - len(r.elites) for r in races)
    assert rules["friedman"] > 2 * outranked
    for each in (each for race in races for each in race.eliminations):
        assert (each.after < 5) if each.rule == "screen" else (each.after >= 5 > 100 * each.p_value)


def test_a_recorded_genotype_maps_to_its_text_and_its_derivation_tells_how():
    campaign = Campaign([150], start_from=["RTS(tenure=5000, p=0.2)", "NMLS(BI)"])
    outside, underivable, *bred = campaign.entrants
    assert outside.nearest == parse("RTS(tenure=1000, p=0.2)").text
    assert underivable.genotype is underivable.derivation is None
    for entrant in bred:
        codons = {rule: iter(each) for rule, each in entrant.genotype.items()}
        steps = iter(entrant.derivation)

        def expand(rule, depth, codons=codons, steps=steps):
            alternative, step = SPACE.mapper.grammar.rules[rule][next(codons[rule])], next(steps)
            assert (step.depth, step.rule, step.alternative) == (depth, rule, str(alternative))
            return alternative.template.format(
                *(
                    expand(slot.rule, depth + 1) if isinstance(slot, Ref) else next(codons[rule])
                    for slot in alternative.slots
                )
            )

        assert parse(expand("search", 0)).text == entrant.text
        assert len(entrant.parents) == {"random": 0, "mutation": 1, "crossover": 2}[entrant.origin]
        assert (entrant.operator is None) == (entrant.origin == "random")


def test_the_logbook_has_a_row_for_each_generation():
    campaign = Campaign([400])
    book = logbook(campaign.generations)
    assert book.select("gen") == [each.number for each in campaign.generations]
    assert sum(book.select("nevals")) == 400
    assert sum(book.select("newcomers")) == len(campaign.entrants)
    assert sum(book.select("screen") + book.select("friedman")) == len(campaign.eliminations)
    assert book[-1]["avg"] < book[0]["avg"]
    assert str(book).split()[:2] == ["gen", "nevals"]

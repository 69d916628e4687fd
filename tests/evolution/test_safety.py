"""Candidates that are a hair better on most cases, and far behind on a few."""

from random import Random

import pytest

from ge_qubo.algorithms.language.notation import parse
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import space_from_text
from ge_qubo.racing.settings import RaceSettings
from ge_qubo.racing.sizes import Quality
from tests.evolution.simulated import Campaign
from tests.evolution.test_portfolio import CHOOSING, case

RIVALS = space_from_text("<a> ::= SA(hot=logreal[0.2, 0.6]) | STS(tenure=logint[5, 2000])")
NUMBER = space_from_text("<a> ::= RTS(p=real[0, 1])")
QUICK = SearchSettings(brood=1)


def campaign(runs, space, cost, cases, far=0.05, **options):
    cases = [case()] * cases if isinstance(cases, int) else cases
    race = RaceSettings(far_behind=far)
    return Campaign([runs], space, cost, cases=cases, settings=QUICK, race=race, **options)


def knapsacks_and_a_job_shop(shop, far=0.05, edge=0.008):
    """SA has an `edge` on four knapsacks, and mostly breaks a constraint of the job shop."""

    def cost(text, block):
        rng, anneals = Random(f"{text} {block.seed}"), text.startswith("SA")
        if block.instance == shop:
            return int(anneals and rng.random() < 0.75), rng.random()
        return -67_000 * (1 + edge * anneals + rng.gauss(0, 0.003)), 0

    def quality(text, block):
        return Quality(value := cost(text, block)[0], broken=value == 1)

    return campaign(200, RIVALS, cost, 5, far, quality_of=quality)


@pytest.mark.parametrize("shop", range(5))
def test_the_safe_candidate_wins_wherever_the_job_shop_is_listed(shop):
    assert knapsacks_and_a_job_shop(shop).elites[0].startswith("STS")


def test_ranks_alone_crown_the_other():
    assert knapsacks_and_a_job_shop(0, far=False).elites[0].startswith("SA")


def cliffs(text, block):
    """A higher p is a hair better, but two cases have a cliff. Every fourth case is easy."""
    rng, p = Random(f"{text} {block.seed}"), parse(text).p
    if block.instance % 4 == 0:
        return -1000, rng.random()
    has_fallen = p > {3: 0.8, 17: 0.6}.get(block.instance, 1)
    return -1000 * (1 + 0.002 * p - 0.03 * has_fallen + rng.gauss(0, 0.0002)), 0


@pytest.fixture(scope="module")
def many_cases():
    return campaign(900, NUMBER, cliffs, 32, far=0.01)


def test_among_many_cases_the_winner_stops_short_of_every_cliff(many_cases):
    assert 0.4 < parse(many_cases.elites[0]).p <= 0.6
    assert parse(campaign(400, NUMBER, cliffs, 32).elites[0]).p > 0.8  # 3% is not far by default


def test_the_final_covers_every_case_but_solved_ones_get_no_further_blocks(many_cases):
    *races, final = many_cases.generations
    assert {block.instance for block in final.blocks} == set(range(32))
    easy = [block.instance for race in races for block in race.blocks if block.instance % 4 == 0]
    assert len(easy) == len(set(easy))


def test_a_winner_is_checked_on_a_case_that_all_others_solved():
    def cost(text, block):
        p = parse(text).p
        if block.instance == 0:
            return 500 if p > 0.97 else 100, 0
        return -1000 - p, 0

    assert 0.8 < parse(campaign(400, NUMBER, cost, 4).elites[0]).p <= 0.97


def test_noise_around_a_value_of_zero_leaves_the_ranks_in_charge():
    def cost(text, block):
        return 6 * (1 - parse(text).p) + Random(f"{text} {block.seed}").gauss(0, 1), 0

    assert parse(campaign(400, NUMBER, cost, 12).elites[0]).p > 0.85


def test_niches_share_no_branch_that_is_far_behind_in_one_of_them():
    cases = [case(n=1000 + at) for at in range(8)] + [
        case(degree=500, n=900 + at) for at in range(8)
    ]

    def cost(text, block):
        p = parse(text).p
        return -1000 - p + 200 * (block.instance == 15 and p > 0.5), 0

    winner = parse(campaign(600, CHOOSING, cost, cases).elites[0])
    assert winner.then.p > 0.5 >= winner.otherwise.p

"""Each setting of `search:` and `race:` changes what the search does."""

from collections import Counter
from statistics import mean

import pytest
from pydantic import ValidationError

from ge_qubo.algorithms.language.notation import parse
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import space_from_text
from ge_qubo.racing.settings import RaceSettings
from tests.evolution.simulated import SPACE, Campaign, flaw


def searched(runs=300, space=SPACE, seed=1, **settings):
    return Campaign([runs], space, seed=seed, settings=SearchSettings(**settings))


def raced(runs=300, **settings):
    return Campaign([runs], race=RaceSettings(**settings))


def test_population_is_the_size_of_a_race():
    assert [len(race.entrants) for race in searched(population=9).generations[:3]] == [9, 9, 9]
    races = searched(population=9, first_population=20).generations
    assert [len(race.entrants) for race in races[:3]] == [20, 9, 9]


@pytest.mark.parametrize("elites", [1, 6])
def test_elites_is_how_many_go_on(elites):
    campaign = searched(elites=elites)
    assert {len(race.elites) for race in campaign.generations} == {elites}
    assert len(campaign.asked) == 300


def test_parents_is_how_many_breed():
    first, second, *_ = searched(parents=2, select="random").generations
    parents = {text for each in second.entrants for text in each.parents}
    assert parents == set(first.ranking[:2])


def test_random_sampling_breeds_nothing():
    assert {each.origin for each in searched(sampling="random").entrants} == {"random"}


@pytest.mark.parametrize(
    ("settings", "operators"),
    [
        ({"crossover": 1, "mate": "two_point"}, {"two_point"}),
        ({"crossover": 0, "mutate": "point"}, {"point"}),
        ({"crossover": 0, "mutation": 0}, set()),
    ],
)
def test_rates_and_names_choose_the_operators(settings, operators):
    assert {each.operator for each in searched(**settings).entrants} - {None} == operators


@pytest.mark.parametrize("settings", [{"select": "best"}, {"tournament": 30}])
def test_a_harder_selection_leaves_fewer_parents(settings):
    def parents(**settings):
        second = searched(population=30, **settings).generations[1]
        return {text for each in second.entrants for text in each.parents}

    assert len(parents(**settings)) <= 2 < len(parents())


def test_step_is_how_far_numbers_move():
    def moved(step):
        entrants = searched(space=space_from_text("<a> ::= RTS(p=real[0, 1])"), step=step).entrants
        return mean(abs(parse(e.text).p - parse(e.parents[0]).p) for e in entrants if e.parents)

    assert 3 * moved(0.01) < moved(0.5)


def test_the_surrogate_picks_better_offspring_from_a_brood():
    def offspring(**settings):
        campaigns = [searched(400, seed=seed, **settings) for seed in range(3)]
        return mean(flaw(e.text) for each in campaigns for e in each.entrants if e.born > 1)

    unaided = min(offspring(), offspring(surrogate=True, brood=1))
    assert offspring(surrogate=True) < 0.8 * unaided


def test_without_the_screen_only_the_test_eliminates():
    plain = raced(600, screen=False)
    assert {each.rule for each in plain.eliminations} == {"friedman"}
    assert min(Counter(text for text, _ in plain.asked).values()) >= 5
    assert len(plain.asked) == 600


@pytest.mark.parametrize("first_test", [3, 8])
def test_first_test_is_when_the_test_begins(first_test):
    eliminations = raced(first_test=first_test).eliminations
    assert min(each.after for each in eliminations if each.rule == "friedman") == first_test
    assert max(each.after for each in eliminations if each.rule == "screen") < first_test


def test_a_stricter_alpha_waits_for_more_evidence():
    def tested(alpha):
        return [each.p_value for each in raced(alpha=alpha).eliminations if each.p_value]

    strict, lax = tested(1e-4), tested(0.2)
    assert max(strict) < 1e-4 < max(lax)
    assert len(strict) < len(lax)


def test_survivors_is_how_many_newcomers_pass_the_screen():
    for race in raced(survivors=5).generations[:3]:
        newcomers = sum(each.born == race.number for each in race.entrants)
        assert newcomers - sum(each.rule == "screen" for each in race.eliminations) == 5


def test_blocks_is_the_length_of_a_race():
    assert {len(race.blocks) for race in raced(blocks=11).generations[:-1]} == {11}


def test_final_is_the_share_kept_for_the_last_race():
    unguarded = raced(far_behind=False)  # otherwise the final grows where some are far behind
    assert raced(final=0.5).generations[-2].runs <= 150 < 250 < unguarded.generations[-2].runs


@pytest.mark.parametrize(
    ("section", "keys", "cause"),
    [
        (SearchSettings, {"population": 4}, "no room beside 4 elites"),
        (SearchSettings, {"crossover": 0.5, "mutation": 0.6}, "at most 1"),
        (SearchSettings, {"elites": True}, "elites"),
        (SearchSettings, {"mutate": []}, "mutate"),
        (SearchSettings, {"mutate": {"point": 0}}, "mutate"),
        (SearchSettings, {"populaton": 9}, "populaton"),
        (RaceSettings, {"alpha": 5}, "alpha"),
        (RaceSettings, {"alpha": float("nan")}, "alpha"),
        (RaceSettings, {"blocks": 4}, "before its first test"),
        (RaceSettings, {"screen": False, "survivors": 3}, "switched off"),
    ],
)
def test_bad_settings_are_refused(section, keys, cause):
    with pytest.raises(ValidationError, match=cause):
        section(**keys)


def test_settings_are_equal_however_they_are_written_or_stored():
    settings = SearchSettings(mutate=["point", "choice"], population="4e1", elites=None)
    assert settings == SearchSettings(mutate={"choice": 1, "point": 1}, population=40)
    assert SearchSettings(sampling="Random") == SearchSettings(sampling="random")
    assert SearchSettings.model_validate(settings.model_dump()) == settings

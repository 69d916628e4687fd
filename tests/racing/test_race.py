from collections import Counter
from math import nan

import pytest
from scipy.stats import binomtest, friedmanchisquare

from ge_qubo.racing.race import Race, Rules
from ge_qubo.racing.results import Results
from ge_qubo.racing.settings import RaceSettings


class Table:
    """An evaluator whose values come from `value(text, block)`."""

    def __init__(self, value):
        self.value, self.asked, self.hints = value, [], []

    def costs(self, wanted, likely_next=()):
        self.asked += wanted
        self.hints.append(list(likely_next))
        return [(self.value(text, block), 0) for text, block in wanted]


def results_of(value, instances=3, **options):
    table = Table(value)
    return Results(table, instances, seed=0, **options), table


def dropped(race):
    return [(each.text, each.after) for each in race.eliminations]


def alphabetical(text, block):
    return ord(text[0])


def test_blocks_cycle_through_the_instances_with_fresh_seeds():
    results, _ = results_of(alphabetical, instances=4)
    blocks = [results.block(index) for index in range(40)]
    for start in range(0, 40, 4):
        assert sorted(block.instance for block in blocks[start : start + 4]) == [0, 1, 2, 3]
    assert len({block.seed for block in blocks}) == 40


def test_the_first_test_comes_after_five_blocks():
    results, _ = results_of(alphabetical)
    race = Race(results, [], list("cadb"), Rules(range(8), budget=100)).run()
    assert dropped(race) == [("d", 5), ("c", 5), ("b", 5)]
    assert race.ranking == list("abcd")
    assert results.spent == 4 * 5 + 3


def test_ranks_make_instances_of_any_scale_count_alike():
    results, _ = results_of(
        lambda text, block: (text == "a") * (1e9 if block.instance == 0 else -1)
    )
    assert Race(results, [], ["b", "a"], Rules(range(6), 100)).run().ranking == ["a", "b"]


def test_an_elite_runs_free_and_stays_until_the_newcomers_have_caught_up():
    results, table = results_of(alphabetical)
    Race(results, [], ["z"], Rules(range(9), 100)).run()
    race = Race(results, ["z"], ["a", "b"], Rules([9, *range(9), 10, 11], 100)).run()
    assert dict(dropped(race)) == {"b": 5, "z": 10}
    assert max(Counter(table.asked).values()) == 1


def test_the_budget_is_spent_exactly_and_a_partial_block_is_not_ranked():
    results, _ = results_of(lambda text, block: 0)
    race = Race(results, [], list("abc"), Rules(range(99), budget=20)).run()
    assert (results.spent, len(race.blocks), dropped(race)) == (20, 6, [])


def test_nan_ranks_last():
    results, _ = results_of(lambda text, block: nan if text == "a" else ord(text))
    assert Race(results, [], list("bac"), Rules(range(3), 100)).run().ranking == list("bca")


def test_the_screen_thins_newcomers_but_not_elites():
    results, _ = results_of(alphabetical)
    rules = Rules(range(4), 100, quotas=[2, 1])
    race = Race(results, ["z"], list("abcd"), rules).run()
    assert dropped(race) == [("d", 1), ("c", 1), ("b", 2)]
    assert {(each.rule, each.p_value) for each in race.eliminations} == {("screen", None)}


def test_an_elimination_names_its_block_and_the_p_value_that_scipy_gives():
    results, _ = results_of(lambda text, block: ord(text) + 1.5 * (ord(text) + block.index) % 2)
    race = Race(results, [], list("abcd"), Rules(range(10, 18), 100)).run()
    first = race.eliminations[0]
    table = [[results.costs[text][block][0] for block in race.blocks[:5]] for text in "abcd"]
    assert (first.text, first.rule, first.after, first.block) == ("d", "friedman", 5, 14)
    assert first.p_value == pytest.approx(friedmanchisquare(*table).pvalue)


def test_the_survivors_of_the_screen_leave_by_the_test_alone():
    results, _ = results_of(alphabetical)
    race = Race(results, [], list("abcdefgh"), Rules(range(9), 100, quotas=[6, 4])).run()
    assert [each.rule for each in race.eliminations] == ["screen"] * 4 + ["friedman"] * 3


def test_a_final_ends_with_a_test_between_the_last_two():
    results, _ = results_of(alphabetical)
    race = Race(results, list("cba"), [], Rules(range(99), 25, keep=2, final=True)).run()
    assert dropped(race) == [("c", 5), ("b", 10)]
    assert race.eliminations[1].p_value == binomtest(10, 10).pvalue


def test_a_candidate_whose_runs_all_fail_goes_at_once():
    results, _ = results_of(lambda text, block: nan if text == "x" else 1)
    race = Race(results, [], list("xab"), Rules(range(3), 100, keep=2)).run()
    assert [(each.text, each.rule, each.after) for each in race.eliminations] == [
        ("x", "failure", 1)
    ]


def twins_of(value, texts=("a(x(y))", "a(x)", "b"), instances=3, rules=None, **options):
    """The duplicates of a race whose test never comes."""
    results, _ = results_of(value, instances, **options)
    rules = Rules(range(20), 999, **{"settings": RaceSettings(first_test=99), **(rules or {})})
    race = Race(results, [], texts, rules).run()
    assert all(each.rule == "duplicate" for each in race.eliminations)
    return [(each.text, each.twin, each.after) for each in race.eliminations]


def test_of_twins_the_shorter_stays_once_five_blocks_agree():
    assert twins_of(alphabetical) == [("a(x(y))", "a(x)", 5)]


def test_one_difference_shows_that_two_are_no_twins():
    assert not twins_of(lambda text, block: ord(text[0]) - ("y" in text and block.index == 4))


def test_blocks_on_which_all_tie_are_no_evidence_of_twins():
    assert twins_of(lambda text, block: ord(text[0]) * (block.index > 2))[0][2] == 8


def test_shared_runs_are_no_evidence_of_twins():
    def form(text, instance):
        return text if instance == 0 else text[0]

    assert twins_of(alphabetical, form=form)[0][2] > 12


def test_twins_have_met_on_every_branch_and_at_every_budget():
    last = results_of(alphabetical, 9)[0].block(8).instance

    def form(text, instance):
        return text, instance == last

    assert twins_of(alphabetical, instances=9, form=form)[0][2] == 9
    assert twins_of(alphabetical, levels=7)[0][2] == 7


def test_a_users_algorithm_is_a_twin_only_after_every_instance():
    assert twins_of(alphabetical, instances=12, rules={"given": {"a(x(y))"}})[0][2] == 12


def test_candidates_that_share_every_run_are_twins_at_once():
    assert twins_of(alphabetical, form=lambda text, instance: text[0])[0][2] == 1


def test_the_plain_race_keeps_twins():
    assert not twins_of(alphabetical, rules={"settings": RaceSettings(first_test=99, screen=False)})


def test_blocks_cycle_through_the_budgets_and_scores_compare_like_with_like():
    results, _ = results_of(lambda text, block: ord(text) - 1000 * block.level, 1, levels=2)
    blocks = sorted(map(results.block, range(2)), key=lambda block: block.level)
    assert [block.level for block in blocks] == [0, 1]
    results.run([("a", blocks[0]), ("b", blocks[0]), ("c", blocks[1]), ("d", blocks[1])])
    assert results.scores("abcd", [0, 1]) == [0.25, 0.75, 0.25, 0.75]


def test_hints_name_every_later_run_and_none_that_is_known():
    results, table = results_of(alphabetical)
    rules = Rules(range(6), 100, quotas=[3, 2, 1])
    Race(results, [], list("fedcba"), rules).run()
    assert set(table.asked[6:]) <= set(table.hints[0])
    assert not set(table.asked[:9]) & set(table.hints[1])
    assert table.hints[1][0] == ("a", results.block(2))


def test_scores_compare_candidates_that_never_met():
    results, _ = results_of(lambda text, block: ord(text) + 1000 * block.instance, instances=2)
    for start, text in enumerate("bac"):
        results.run([(text, results.block(2 * start + offset)) for offset in range(2)])
    assert results.scores("abc", range(3)) == [1 / 6, 3 / 6, 5 / 6]

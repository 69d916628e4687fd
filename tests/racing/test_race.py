from collections import Counter
from math import nan

from ge_qubo.racing.race import Race, Rules
from ge_qubo.racing.results import Results


class Table:
    """An evaluator whose values come from `value(text, block)`."""

    def __init__(self, value):
        self.value, self.asked, self.hints = value, [], []

    def costs(self, wanted, likely_next=()):
        self.asked += wanted
        self.hints.append(list(likely_next))
        return [(self.value(text, block), 0) for text, block in wanted]


def results_of(value, instances=3):
    table = Table(value)
    return Results(table, instances, seed=0), table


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
    assert race.dropped == [("d", 5), ("c", 5), ("b", 5)]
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
    assert dict(race.dropped) == {"b": 5, "z": 10}
    assert max(Counter(table.asked).values()) == 1


def test_the_budget_is_spent_exactly_and_a_partial_block_is_not_ranked():
    results, _ = results_of(lambda text, block: 0)
    race = Race(results, [], list("abc"), Rules(range(99), budget=20)).run()
    assert (results.spent, len(race.blocks), race.dropped) == (20, 6, [])


def test_nan_ranks_last():
    results, _ = results_of(lambda text, block: nan if text == "a" else ord(text))
    assert Race(results, [], list("bac"), Rules(range(3), 100)).run().ranking == list("bca")


def test_the_quota_thins_newcomers_but_not_elites():
    results, _ = results_of(alphabetical)
    rules = Rules(range(4), 100, quota=lambda blocks: 4 // (blocks + 1))
    race = Race(results, ["z"], list("abcd"), rules).run()
    assert race.dropped == [("d", 1), ("c", 1), ("b", 2)]


def test_of_twins_the_shorter_stays():
    results, _ = results_of(alphabetical)
    race = Race(results, [], ["a(x(y))", "a(x)", "b"], Rules(range(3), 100, screen=True)).run()
    assert race.dropped == [("a(x(y))", 1)]


def test_a_twin_that_works_ranks_above_a_candidate_that_fails():
    results, _ = results_of(lambda text, block: nan if text == "x" else 1)
    race = Race(results, [], list("xab"), Rules(range(3), 100, keep=2, screen=True)).run()
    assert race.ranking == list("abx")


def test_hints_name_every_later_run_and_none_that_is_known():
    results, table = results_of(alphabetical)
    rules = Rules(range(6), 100, quota=lambda blocks: 6 // (blocks + 1))
    Race(results, [], list("fedcba"), rules).run()
    assert set(table.asked[6:]) <= set(table.hints[0])
    assert not set(table.asked[:9]) & set(table.hints[1])
    assert table.hints[1][0] == ("a", results.block(2))


def test_scores_compare_candidates_that_never_met():
    results, _ = results_of(lambda text, block: ord(text) + 1000 * block.instance, instances=2)
    for start, text in enumerate("bac"):
        results.run([(text, results.block(2 * start + offset)) for offset in range(2)])
    assert results.scores("abc", range(3)) == [1 / 6, 3 / 6, 5 / 6]

import json
from dataclasses import replace
from math import inf
from statistics import fmean, stdev

import numpy as np

from ge_qubo.analysis.compare.comparison import Comparison
from ge_qubo.analysis.compare.gathered import distinct, gather, held_out
from ge_qubo.analysis.compare.tables import comparison_tables
from ge_qubo.analysis.compare.trials import gaps_over_time
from ge_qubo.trace import Point


def test_only_seeds_that_every_algorithm_ran_count(trials, run):
    runs = [run(1, "A", 0, 7), run(2, "B", 0, 7), run(99, "A", 0, 8), run(99, "A", 1, 7)]
    instances = gather({"a": "A", "b": "B"}, [trials(), trials()], runs)
    assert [each.values for each in instances] == [[1, 2]]
    assert gather({"a": "A", "b": "B"}, [trials(), trials()], runs[2:]) == []


def test_json_is_strict_even_when_every_run_failed(trials, run):
    runs = [run(None, text, 0, seed) for text in "ABC" for seed in (1, 2)]
    algorithms = {text: text for text in "ABC"}
    comparison = Comparison(algorithms, gather(algorithms, [trials()], runs), "seconds")
    data = json.loads(json.dumps(comparison.as_json(), allow_nan=False))
    assert data["results"][0]["mean_gap"] is None
    assert data["friedman"]["p"] == 1


def test_the_held_out_test_marks_the_least_gap_when_minimising(record):
    gaps = comparison_tables(held_out(record))["gaps"]
    assert [column.title for column in gaps.columns[1:]] == ["winner", "elite 2", "<i>base"]
    assert list(gaps.rows[0]) == ["=1+1", 0, 2, 7]
    assert gaps.strong == {(0, 1), (1, 1)}


def test_the_table_for_a_paper_has_spreads_and_means_that_stay_out_of_its_data(record):
    test = held_out(record)
    gaps, first = comparison_tables(test)["gaps"], test.instances[0]
    spread = stdev(map(first.gap, first.runs["<i>base"]))
    assert gaps.shown()[0][3] == f"7 ± {spread:.3g}"
    assert gaps.footer[0] == ["Mean", *map(fmean, list(zip(*gaps.rows, strict=True))[1:])]
    assert "\\midrule\nMean & " in gaps.as_latex() and r"\pm" in gaps.as_latex()
    assert len(gaps.as_csv().splitlines()) == 1 + len(test.instances)


def test_a_curve_holds_each_value_until_the_next(trials, run):
    climbing = replace(run(10, at=80), trace=(Point(10, 0, 4), Point(30, 0, 9)))
    gaps = gaps_over_time(trials(a=[climbing]), [climbing], "work", np.array([5, 10, 29, 30, 80]))
    assert gaps.tolist() == [[inf, 6, 6, 1, 0]]


def test_repeated_names_are_told_apart():
    assert distinct(["a", "a (2)", "a", "b"]) == ["a", "a (2)", "a (3)", "b"]


def test_the_first_by_rank_is_named_where_it_is_far_behind(trials):
    easy = trials("min", a=[999] * 12, b=[1000] * 12)
    hard = replace(trials("min", a=[1, 1], b=[0, 0]), name="shop")
    shown = repr(Comparison({"a": "A", "b": "B"}, [easy, hard], "work", 100))
    assert "a ranks first, but is far behind b on shop (by 100% over 2 runs)." in shown
    assert "far behind" not in repr(Comparison({"a": "A", "b": "B"}, [easy], "work", 100))

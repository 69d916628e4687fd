"""Real runs, made in this process, decide what is struck from a leader."""

from dataclasses import replace

import pytest

from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.campaign.record import open_record
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.reductions.prepare import prepare

SPECS = ["random:n=150,degree=6,seed=1", "random:n=300,degree=6,seed=1"]
ENDLESS = "STS(tenure=9, stagnation=inf)"


@pytest.fixture
def winner_of(run_small, fake_pool, tmp_path):
    """The winner of a campaign whose grammar has one sentence."""
    problems = [prepare(load_instance(spec).problem) for spec in SPECS]

    def really_run(task, outcome):
        result = run_once(problems[task.instance], parse(task.text), seed=task.seed, work=task.work)
        fields = {name: getattr(result, name) for name in ("value", "work_to_best", "profile")}
        return replace(outcome, **fields)

    def campaign(text, tamper=lambda task, outcome: outcome, **settings):
        fake_pool.adjust = lambda task, outcome: tamper(task, really_run(task, outcome))
        usual = {"grammar": f"<start> ::= {text}", "runs": 8, "work": 3e5, "train": SPECS}
        return run_small(tmp_path, **usual | settings, test=[], baselines=[]).winner

    return campaign


@pytest.mark.parametrize(
    ("text", "simplest"),
    [
        (f"ILS({ENDLESS}, RANDOM(GAMMAM))", "STS"),
        (f"SEQ(LS(BI), SEQ({ENDLESS}, SA))", "SEQ(LS(BI), STS)"),
        (f"IF(n < 200, LS(FI), ILS({ENDLESS}, RANDOM(GAMMAM)))", "IF(LS(FI), STS)"),
    ],
)
def test_parts_that_never_ran_are_struck_out(winner_of, tmp_path, text, simplest):
    winner = winner_of(text)
    assert parse(winner.text).structure == simplest
    assert winner.raced == parse(text).text == open_record(tmp_path).generations[-1].elites[0]
    assert winner.simplification.identical == winner.simplification.blocks >= 4
    assert resolve_algorithm(tmp_path).text == winner.text


def test_a_memetic_algorithm_that_never_bred_is_its_search(winner_of):
    winner = winner_of(f"MEMETIC({ENDLESS}, UNIFORM-X)")
    how = winner.simplification
    assert (winner.text, how.struck) == (parse(ENDLESS).text, ("MEMETIC", "UNIFORM-X"))
    # It draws no other starts, so its runs differ, and a test must decide.
    assert how.identical < how.blocks == 20
    assert how.p_value >= 0.05


@pytest.mark.parametrize(("steps", "structure"), [(0, "STS"), (1, "MEMETIC(STS, PATH(SI))")])
def test_a_crossover_that_the_budget_cut_short_is_struck_out(winner_of, steps, structure):
    def with_one_cheap_crossover(task, outcome):
        calls = {"PATH": 1, "SI": steps}
        rows = [
            row._replace(calls=calls[name], total_work=1)
            if (name := row.component) in calls
            else row
            for row in outcome.profile
        ]
        return replace(outcome, value=0, work_to_best=0, profile=tuple(rows))

    text = "MEMETIC(STS(stagnation=inf, iterations=2000), PATH(SI))"
    assert parse(winner_of(text, with_one_cheap_crossover, work=1e6).text).structure == structure


def test_a_loop_that_only_begins_its_first_round_is_its_search(winner_of):
    winner = winner_of(f"VNS({ENDLESS}, RANDOM(GAMMAM))", work=2e6)  # it perturbs its start, once
    assert winner.text == parse(ENDLESS).text


@pytest.mark.parametrize(
    "text", ["ILS(STS(iterations=300), RANDOM(GAMMAM))", f"SEQ(LS(BI), {ENDLESS})"]
)
def test_a_cheap_part_that_does_its_job_stays(winner_of, tmp_path, text):
    assert winner_of(text).text == parse(text).text
    assert not open_record(tmp_path).checks


def test_a_part_that_runs_at_one_budget_stays(winner_of):
    winner = winner_of("ILS(STS(iterations=5000), RANDOM(GAMMAM))", work=[1e4, 3e6], runs=1)
    assert winner.simplification is None


def test_an_idle_part_stays_if_runs_are_worse_without_it(winner_of):
    def needs_its_memetic(task, outcome):
        return outcome if "MEMETIC" in task.text else replace(outcome, value=0)

    winner = winner_of(f"MEMETIC(ILS({ENDLESS}, RANDOM(GAMMAM)), UNIFORM-X)", needs_its_memetic)
    assert parse(winner.text).structure == "MEMETIC(STS, UNIFORM-X)"


def test_a_branch_that_needs_its_template_does_not_hide_behind_the_others(winner_of, tmp_path):
    def needs_it_at_the_least_budget(task, outcome):
        value = int("MEMETIC" in task.text) if task.work == 1e5 else 0
        return replace(outcome, value=value, work_to_best=0)

    needed, idle = f"MEMETIC({ENDLESS}, UNIFORM-X)", f"ILS({ENDLESS}, RANDOM(GAMMAM))"
    text = f"IF(sweeps < 40, {needed}, IF(sweeps < 200, LS(FI), {idle}))"
    winner = winner_of(text, needs_it_at_the_least_budget, work=[1e5, 1.6e6], train=SPECS[:1])
    assert winner.text == parse(text.replace(idle, ENDLESS)).text
    checks = open_record(tmp_path).checks
    assert {run.budget for run in checks if "MEMETIC" in run.text} == {1e5}
    assert {run.budget for run in checks if "ILS" in run.text} == {8e5, 1.6e6}


def test_only_the_branches_that_no_case_takes_are_lost(winner_of):
    taken = "IF(n < 200, LS(FI), LS(SI))"
    given = f"IF(n < 5000, {taken}, SA)"
    winner = winner_of(
        "LS(FI)", lambda task, outcome: replace(outcome, value=len(task.text)), start_from=given
    )
    assert (winner.raced, winner.text) == (parse(given).text, taken)
    assert (winner.simplification.struck, winner.simplification.blocks) == (("IF", "SA"), 0)


def test_a_tuned_algorithm_keeps_its_structure(winner_of):
    given = parse(f"ILS({ENDLESS}, RANDOM(GAMMAM))")
    assert parse(winner_of("", grammar=None, tune=given).text).structure == given.structure


def test_a_winners_formula_is_tidied_and_keeps_only_the_terms_that_matter(winner_of):
    winner = winner_of(
        "SA(length=20, cooling=1*0.5*(1 - progress) + 1e-30*sqrt(progress) + 0*degree)"
    )
    assert parse(winner.text).cooling.operators.count("+") == 0
    assert "1e-30*sqrt(progress) in cooling" in winner.simplification.struck
    assert parse(winner.text).temperature(0.5) == pytest.approx(0.25)

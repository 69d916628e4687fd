from dataclasses import replace

import pytest

from ge_qubo.algorithms.language.notation import parse
from ge_qubo.analysis.compare import running
from ge_qubo.analysis.render.files import save
from ge_qubo.analysis.report.ablation import FILE, run_ablation, stored_ablation, worths
from ge_qubo.campaign import folder
from ge_qubo.campaign.record import Described, RecordedRun
from ge_qubo.errors import InputError
from ge_qubo.workers.tasks import Outcome


def won_by(record, text):
    return replace(record, elites=(Described("winner", text, text, ""),))


@pytest.fixture
def campaign(record):
    return won_by(record, parse("ILS(LS(FI), RANDOM(UNIFORM))").text)


@pytest.fixture
def made(monkeypatch, run):
    """Stands in for the workers, with ILS worth 2 when minimising. Lists the tasks that ran."""
    tasks_run = []

    def run_tasks(problems, tasks, keep, jobs, plugins):
        for task in tasks:
            if len(tasks_run) == jobs:
                raise KeyboardInterrupt
            tasks_run.append((task.text, problems[task.instance], task.seed))
            value = -100 if task.text.startswith("ILS") else -98
            keep(run(value, task.text, task.instance, task.seed, at=9 if "BI" in task.text else 50))

    monkeypatch.setattr(running, "run_tasks", run_tasks)
    monkeypatch.setattr(folder, "reopen_problem", lambda record, place: record.instances[place])
    return tasks_run


def test_the_part_that_matters_comes_first(campaign, made):
    run_ablation(campaign, 4, None, {})
    assert {instance.role for _, instance, _ in made} == {"test"}
    needed, idle, harmful = worths(campaign, stored_ablation(campaign))
    assert (needed.change, needed.worse, needed.added_gap) == ("only its LS", 8, 2)
    assert needed.p == pytest.approx(2 / 2**8)
    assert (idle.same, idle.significant) == (8, False)
    assert (harmful.change, harmful.better, harmful.added_gap) == ("replaced by BI", 8, 0)


def test_an_interrupted_or_extended_ablation_repeats_no_run(campaign, made):
    with pytest.raises(KeyboardInterrupt):
        run_ablation(campaign, 2, 11, {})
    assert {w.worse + w.same + w.better for w in worths(campaign, stored_ablation(campaign))} == {2}
    run_ablation(campaign, 3, None, {})
    assert len(made) == len(set(made)) == 4 * 2 * 3


def test_a_branch_is_ablated_where_it_runs(record, monkeypatch):
    def run_tasks(problems, tasks, keep, jobs, plugins):
        for task in tasks:
            keep(RecordedRun.of(task, Outcome(value=len(task.text))))

    monkeypatch.setattr(running, "run_tasks", run_tasks)
    monkeypatch.setattr(folder, "reopen_problem", lambda record, place: None)
    winner = "IF(degree < 5, LS(SI), IF(sweeps < 30, LS(FI), STS))"
    record = replace(
        won_by(record, parse(winner).text),
        instances=tuple(replace(entry, least_work=6.25) for entry in record.instances),
        features=tuple({"degree": degree, "sweeps": 100} for degree in (4, 8, 9)),
    )
    run_ablation(record, 3, None, {})
    ablation = stored_ablation(record)
    cases = {
        (part, change): {(run.instance, run.budget) for run in ablation.runs if run.text == text}
        for part, change, text in ablation.variants
    }
    assert cases["[degree >= 5, sweeps >= 30] STS", "replaced by LS(BI)"] == {(1, 100), (2, 100)}
    assert cases["[degree >= 5, sweeps < 30] LS > FI", "replaced by BI"] == {(1, 25), (2, 25)}
    assert cases["[degree < 5] LS > SI", "replaced by BI"] == {(0, 100)}  # no test instance will do
    counts = {(w.part, w.change): w.worse + w.same + w.better for w in worths(record, ablation)}
    assert counts == {variant: 3 * len(own) for variant, own in cases.items()}


def test_an_ablation_of_another_winner_or_a_damaged_one_is_left_out(campaign, made):
    run_ablation(campaign, 1, None, {})
    assert stored_ablation(won_by(campaign, "LS(BI)")) is None
    save(campaign.folder / FILE, '{"winner": ')
    assert stored_ablation(campaign) is None


def test_a_winner_from_a_plugin_asks_for_it_and_runs_no_stored_code(record):
    settings = replace(record.settings, plugins={"mine.py": "raise SystemExit"})
    with pytest.raises(InputError, match=r"mine\.py with --plugin"):
        run_ablation(replace(won_by(record, "MY-OWN"), settings=settings), 1, None, {})

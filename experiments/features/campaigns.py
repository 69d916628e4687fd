"""Opening and reporting on simulated campaigns, and `compare`."""

import io
import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import ge_qubo as gq
from experiments.features.timing import Feature, Job, Jobs
from experiments.scaling import SimulatedPool, plan_for
from ge_qubo.analysis.report.features import features_of
from ge_qubo.analysis.report.page import write_report
from ge_qubo.campaign.driver import begin
from ge_qubo.campaign.journal import Journal
from ge_qubo.campaign.record import JOURNAL
from ge_qubo.campaign.stages import Stages
from ge_qubo.reductions.prepare import prepare
from ge_qubo.workers.runner import Runner

RUNS = 400, 20_000, "runs"
_INSTANCES = ["random:n=200,seed=5", "palubeckis:n=100,seed=5"]
_ALGORITHMS = ["STS", "SA(length=1)"]
_WORK = 5e6


def simulated(folder: Path, runs: int) -> Path:
    """The folder of a finished campaign, by the real search over a simulated worker."""
    if not (home := folder / f"campaign-{runs}").exists():
        home.mkdir()
        plan = plan_for(runs)
        runner = Runner(SimulatedPool(1), [prepare(each).model.features for each in plan.problems])
        record = begin(plan, home)
        with closing(Journal(home / JOURNAL)) as journal:
            Stages(plan, record, journal, runner).run()
    return home


def read_journal(home: Path) -> list[object]:
    """Every row, with its JSON parsed."""
    with closing(sqlite3.connect(home / JOURNAL)) as database:
        runs = database.execute("SELECT trace, profile, * FROM runs")
        found: list[object] = [(json.loads(a), json.loads(b), rest) for a, b, *rest in runs]
        return found + [
            json.loads(row) for (row,) in database.execute("SELECT data FROM generations")
        ]


def draw_like(page: Path) -> None:
    """As many plots as the page has, each with one short line."""
    for _ in range(page.read_text().count("data:image/svg")):
        figure = Figure()
        figure.subplots().plot(range(10))
        figure.savefig(io.BytesIO(), format="svg")


def _opening(folder: Path, runs: int) -> Jobs:
    home = simulated(folder, runs)
    return partial(gq.open_campaign, home), partial(read_journal, home)


def _afresh(job: Job) -> object:
    features_of.cache_clear()  # a user's call has not seen these algorithms before
    return job()


def _frame(folder: Path, runs: int) -> Jobs:
    campaign = gq.open_campaign(simulated(folder, runs))
    records = campaign.to_frame().to_dict("records")
    return partial(_afresh, campaign.to_frame), partial(pd.DataFrame, records)


def _report(folder: Path, runs: int) -> Jobs:
    home = simulated(folder, runs)
    return partial(_afresh, partial(write_report, home)), lambda: (
        read_journal(home),
        draw_like(home / "report.html"),
    )


def _compare(out: Path | None, runs: int) -> Jobs:
    problems, repeats = [*map(gq.load, _INSTANCES)], runs // len(_INSTANCES) // len(_ALGORITHMS)

    def loop() -> None:
        for problem in problems:
            for text in _ALGORITHMS:
                for seed in range(repeats):
                    gq.solve(problem, text, work=_WORK, seed=seed)
        if out:
            draw_like(out / "comparison.html")

    options = {"work": _WORK, "repeats": repeats, "budgets": 1, "jobs": 1, "out": out}
    return lambda: str(gq.compare(problems, _ALGORITHMS, **options)), loop


def features(folder: Path) -> Iterator[Feature]:
    yield Feature("`open_campaign`", "`sqlite3` and `json`", partial(_opening, folder), *RUNS)
    yield Feature("`to_frame`", "pandas, from its rows", partial(_frame, folder), *RUNS)
    yield Feature("`report`", "reading, and plain plots", partial(_report, folder), *RUNS)
    yield Feature("`compare`", "a loop of `solve`", partial(_compare, None), 20, 200, "runs")
    paged = partial(_compare, folder / "comparison")
    yield Feature("`compare`, with its page", "that, and plain plots", paged, 20, 200, "runs")

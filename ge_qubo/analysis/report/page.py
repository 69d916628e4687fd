"""A campaign's report: one page that opens offline, and its tables as CSV and LaTeX."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from ge_qubo.analysis.compare.comparison import held_out
from ge_qubo.analysis.compare.page import comparison_content
from ge_qubo.analysis.compare.plots import convergence_plots
from ge_qubo.analysis.compare.tables import TABLE_NAMES, compared_runs, runs_table
from ge_qubo.analysis.render.drawing import colours
from ge_qubo.analysis.render.files import export, exported, save_in_campaign, save_page
from ge_qubo.analysis.report import plots
from ge_qubo.analysis.report.ablation import (
    REPEATS,
    ablation_table,
    run_ablation,
    stored_ablation,
    worths,
)
from ge_qubo.analysis.report.history import History, finishes
from ge_qubo.analysis.report.tables import elites_table, generations_table, setting_table
from ge_qubo.campaign.edits import remove
from ge_qubo.campaign.record import Record, open_record
from ge_qubo.workers.capacity import check_jobs

REPORT = "report.html"
EXPORTS = "tables"


def write_report(
    folder: str | PathLike[str],
    ablate: bool = False,
    *,
    repeats: int = REPEATS,
    jobs: int | None = None,
    plugins: Iterable[str | PathLike[str]] = (),
) -> Path:
    """Reports on a campaign, finished or running. The keywords are for the ablation's runs."""
    check_jobs(jobs)
    record = open_record(folder)
    if ablate:
        from ge_qubo.workers.runner import load_plugins

        try:
            run_ablation(record, repeats, jobs, load_plugins(plugins))
        except KeyboardInterrupt:
            _write(record)
            raise
    return _write(record)


def _write(record: Record) -> Path:
    history, comparison = History(record), held_out(record)
    test = comparison_content(comparison) if comparison else None
    ablation = stored_ablation(record)
    parts = worths(record, ablation) if ablation else []
    tables = [elites_table(history), generations_table(history), setting_table(record)]
    tables += test["tables"].values() if test else []
    tables += [ablation_table(parts)] if parts else []
    training = ((record.instances[run.instance].name, run.text, run) for run in record.training)
    raw = [runs_table("training_runs", training)]
    raw += [compared_runs("test_runs", comparison)] if comparison else []
    save = partial(save_in_campaign, record.folder)
    exports = export(record.folder / EXPORTS, tables, raw, save)
    # An extended campaign has new elites, so what was exported of the old ones must not stay.
    for path in exported(record.folder / EXPORTS, (*TABLE_NAMES, "ablation", "test_runs")):
        if path.name not in exports:
            remove(record.folder, path)
    return save_page(
        record.folder / REPORT,
        save,
        name=record.folder.resolve().name,
        record=record,
        history=history,
        test=test,
        parts=parts,
        tables={table.name: table for table in tables},
        exports=exports,
        course=_course(history, with_convergence=test is None) if record.generations else None,
    )


def _course(history: History, with_convergence: bool) -> dict[str, Any]:
    """The plots of the search itself. Convergence on training instances stands in for a test."""
    record = history.record
    legend = colours(elite.name for elite in record.elites)
    elites_alone = [
        replace(
            trials,
            best_known=trials.reference,
            runs={e.name: trials.runs[e.text] for e in record.elites if e.text in trials.runs},
        )
        for trials in history.instances.values()
        if with_convergence
    ]
    return {
        "quality": plots.quality_plot(history),
        "instances": plots.instance_plots(history),
        "instances_legend": plots.RUNS_LEGEND,
        "structures": plots.structure_plots(history),
        "elites": plots.elites_plot(history),
        "races": plots.races_plot(history),
        "finishes": [(race, finishes(race)) for race in record.generations],
        "convergence": convergence_plots(elites_alone, "work", legend),
        "legend": legend,
    }

"""A campaign's report: one page that opens offline, and its tables as CSV and LaTeX."""

from collections.abc import Iterable
from functools import partial
from os import PathLike
from pathlib import Path

from ge_qubo.analysis.render.files import export, exported, filled, save_figures
from ge_qubo.analysis.render.formats import check_format
from ge_qubo.analysis.report.ablation import REPEATS, run_ablation
from ge_qubo.analysis.report.content import OCCASIONAL_TABLES, Report
from ge_qubo.campaign.edits import remove, update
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
    figures: str | None = None,
) -> Path:
    """Reports on a campaign, finished or running.

    `repeats`, `jobs` and `plugins` are for the ablation's runs. With `figures`, which is "pdf",
    "svg" or "png", each plot is also saved as a file.
    """
    check_jobs(jobs)
    check_format(figures)
    record = open_record(folder)
    if ablate:
        from ge_qubo.workers.runner import load_plugins

        try:
            run_ablation(record, repeats, jobs, load_plugins(plugins))
        except KeyboardInterrupt:
            _write(record, None)
            raise
    return _write(record, figures)


def _write(record: Record, figures: str | None) -> Path:
    report = Report(record)
    save = partial(update, record.folder)
    exports = export(record.folder / EXPORTS, report.tables.values(), report.raw_tables(), save)
    # An extended campaign has new elites, so what was exported of the old ones must not stay.
    for path in exported(record.folder / EXPORTS, OCCASIONAL_TABLES):
        if path.name not in exports:
            remove(record.folder, path)
    save(record.folder / REPORT, filled(REPORT, report=report, exports=exports))
    save_figures(record.folder, report.plots(), figures)
    return record.folder / REPORT

"""A comparison as a page of its own, in a notebook, or as part of a campaign's report."""

from pathlib import Path

from ge_qubo.analysis.compare import plots
from ge_qubo.analysis.compare.gathered import Gathered
from ge_qubo.analysis.compare.tables import TABLE_NAMES, compared_runs, comparison_tables
from ge_qubo.analysis.render.drawing import Legend, Plot, colours
from ge_qubo.analysis.render.files import export, exported, filled, save, save_figures
from ge_qubo.errors import InputError

PAGE = "comparison.html"
_EXPORTS = (*TABLE_NAMES, "runs", "budget_runs")


class Content:
    """All that a page shows of a comparison."""

    def __init__(self, comparison: Gathered, legend: Legend, convergence: list[Plot]) -> None:
        self.comparison, self.legend, self.convergence = comparison, legend, convergence
        self.tables = comparison_tables(comparison)
        ladder, clock = comparison.ladder, comparison.clock
        mean = plots.pooled_plot(ladder, clock, legend) if len(ladder) > 1 else None
        self.budgets = plots.budget_plots(ladder, clock, legend, mean)
        self.feasible = plots.feasibility_plot(ladder, clock, legend)
        self.target = plots.target_plot(comparison.instances, clock, legend)
        self.plots = [*self.budgets, *filter(None, [self.feasible, self.target]), *convergence]


def _alone(comparison: Gathered) -> Content:
    """With only one budget, the plots show the course of the runs instead."""
    legend = colours(comparison.algorithms)
    instances = () if comparison.ladder else comparison.instances
    return Content(comparison, legend, plots.convergence_plots(instances, comparison.clock, legend))


def prepare_folder(folder: Path) -> None:
    """Called before the runs, so that none is made in vain. Refuses to overwrite others' files."""
    if folder.is_file():
        raise InputError("this is a file. Give a folder for the comparison's output.", folder)
    folder.mkdir(parents=True, exist_ok=True)
    page = (folder / PAGE).read_bytes() if (folder / PAGE).is_file() else b""
    for path in exported(folder, _EXPORTS):
        if f'href="{path.name}"'.encode() not in page:
            raise InputError(f"{path.name} would be overwritten. Choose another folder.", folder)


def write_comparison(comparison: Gathered, folder: Path, figures: str | None) -> Path:
    prepare_folder(folder)
    content = _alone(comparison)
    for path in exported(folder, _EXPORTS):
        path.unlink(missing_ok=True)
    runs = {"runs": comparison.instances, "budget_runs": comparison.ladder}
    raw = [compared_runs(name, instances) for name, instances in runs.items() if instances]
    exports = export(folder, content.tables.values(), raw, save)
    save_figures(folder, content.plots, figures)
    save(folder / PAGE, filled(PAGE, test=content, exports=exports))
    return folder / PAGE


def notebook_html(comparison: Gathered) -> str:
    return filled("notebook", test=_alone(comparison))

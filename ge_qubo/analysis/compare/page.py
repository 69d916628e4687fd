"""A comparison as a page of its own, in a notebook, or as part of a campaign's report."""

from dataclasses import dataclass
from pathlib import Path

from ge_qubo.analysis.compare import plots
from ge_qubo.analysis.compare.comparison import Comparison
from ge_qubo.analysis.compare.tables import TABLE_NAMES, compared_runs, comparison_tables
from ge_qubo.analysis.render.drawing import Legend, Plot, colours
from ge_qubo.analysis.render.files import export, filled, save_figures, save_page, withdraw
from ge_qubo.analysis.render.tables import Table
from ge_qubo.errors import InputError

PAGE = "comparison.html"


@dataclass(frozen=True)
class Content:
    """All that a page shows of a comparison."""

    comparison: Comparison
    tables: dict[str, Table]
    legend: Legend
    budgets: list[Plot]
    convergence: list[Plot]
    target: Plot | None
    feasible: Plot | None

    @property
    def plots(self) -> list[Plot]:
        return [*self.budgets, *filter(None, [self.feasible, self.target]), *self.convergence]


def comparison_content(comparison: Comparison, legend: Legend, convergence: list[Plot]) -> Content:
    ladder, clock = comparison.ladder, comparison.clock
    mean = plots.pooled_plot(ladder, clock, legend) if len(ladder) > 1 else None
    return Content(
        comparison,
        comparison_tables(comparison),
        legend,
        budgets=plots.budget_plots(ladder, clock, legend, mean),
        convergence=convergence,
        target=plots.target_plot(comparison.instances, clock, legend),
        feasible=plots.feasibility_plot(ladder, clock, legend),
    )


def _alone(comparison: Comparison) -> Content:
    """The course of the runs stands in where there are no other budgets."""
    legend = colours(comparison.algorithms)
    instances = () if comparison.ladder else comparison.instances
    convergence = plots.convergence_plots(instances, comparison.clock, legend)
    return comparison_content(comparison, legend, convergence)


def prepare_folder(folder: Path) -> None:
    """Called before the runs, so that none is made in vain. Only a page's own exports may go."""
    if folder.is_file():
        raise InputError("this is a file. Give a folder for the comparison's output.", folder)
    folder.mkdir(parents=True, exist_ok=True)
    page = (folder / PAGE).read_bytes() if (folder / PAGE).is_file() else b""
    for path in folder.iterdir():
        clashes = path.stem in (*TABLE_NAMES, "runs", "budget_runs") and path.suffix in (
            ".csv",
            ".tex",
        )
        if clashes and f'href="{path.name}"'.encode() not in page:
            raise InputError(f"{path.name} would be overwritten. Choose another folder.", folder)


def write_comparison(comparison: Comparison, folder: Path, figures: str | None) -> Path:
    prepare_folder(folder)
    content = _alone(comparison)
    withdraw(folder, (*TABLE_NAMES, "budget_runs"))
    runs = {"runs": comparison.instances, "budget_runs": comparison.ladder}
    raw = [compared_runs(name, instances) for name, instances in runs.items() if instances]
    exports = export(folder, content.tables.values(), raw)
    save_figures(folder, content.plots, figures)
    return save_page(folder / PAGE, test=content, exports=exports)


def notebook_html(comparison: Comparison) -> str:
    return filled("notebook", test=_alone(comparison))

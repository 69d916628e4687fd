"""A comparison as a page of its own, or as part of a campaign's report."""

from pathlib import Path
from typing import Any

from ge_qubo.analysis.compare.comparison import Comparison
from ge_qubo.analysis.compare.plots import convergence_plots, profile_plot
from ge_qubo.analysis.compare.tables import TABLE_NAMES, compared_runs, comparison_tables
from ge_qubo.analysis.render.drawing import colours
from ge_qubo.analysis.render.files import export, save_page, withdraw
from ge_qubo.errors import InputError

PAGE = "comparison.html"


def comparison_content(comparison: Comparison) -> dict[str, Any]:
    legend = colours(comparison.algorithms)
    instances, clock = comparison.instances, comparison.clock
    return {
        "comparison": comparison,
        "tables": comparison_tables(comparison),
        "legend": legend,
        "convergence": convergence_plots(instances, clock, legend),
        "profile": profile_plot(instances, clock, legend) if len(legend) > 1 else None,
    }


def prepare_folder(folder: Path) -> None:
    """Called before the runs, so that none is made in vain. Only a comparison is overwritten."""
    if folder.is_file():
        raise InputError("this is a file. Give a folder for the comparison's output.", folder)
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.iterdir():
        clashes = path.stem in (*TABLE_NAMES, "runs") and path.suffix in (".csv", ".tex")
        if clashes and not (folder / PAGE).exists():
            raise InputError(f"{path.name} would be overwritten. Choose another folder.", folder)


def write_comparison(comparison: Comparison, folder: Path, budget: str) -> Path:
    content = comparison_content(comparison)
    withdraw(folder, TABLE_NAMES)
    exports = export(folder, content["tables"].values(), [compared_runs("runs", comparison)])
    return save_page(folder / PAGE, test=content, budget=budget, exports=exports)

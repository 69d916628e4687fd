"""The benchmark's gaps and tables."""

from collections.abc import Mapping, Sequence
from statistics import fmean, median

from experiments.programs.runs import Instance, Outcome
from experiments.tables import print_table

Runs = Mapping[Instance, Sequence[Outcome]]  # of one solver, with an outcome for each seed


def gap(value: float | None, best: float) -> float:
    """From 0 to 1, which also stands for no feasible solution."""
    if value is None:
        return 1.0
    if abs(value - best) <= 1e-9:  # or rounding beside a best of 0 would count as 1
        return 0.0
    return min(abs(value - best) / max(abs(value), abs(best)), 1.0)


def summary(runs: Runs) -> tuple[float, float, float]:
    """The instances that are feasible, those within 1%, and the mean gap: means over seeds."""
    gaps = [[gap(run.value, each.best) for run in runs[each]] for each in runs]
    feasible = sum(fmean(run.feasible for run in seeds) for seeds in runs.values())
    near = sum(fmean(each <= 0.01 for each in seeds) for seeds in gaps)
    return feasible, near, fmean(map(fmean, gaps))


def print_summary(solvers: Mapping[str, Runs]) -> None:
    rows = []
    for solver, runs in solvers.items():
        feasible, near, mean = summary(runs)
        rows.append([solver, len(runs), f"{feasible:.3g}", f"{near:.3g}", f"{mean:.2%}"])
    print_table(["Solver", "Instances", "Feasible", "Within 1%", "Mean gap"], rows)


def print_detail(instances: Sequence[Instance], solvers: Mapping[str, Runs]) -> None:
    def cell(instance: Instance, seeds: Sequence[Outcome]) -> str:
        if all(run.seconds is None for run in seeds):
            return "refused" if seeds else ""
        values = ", ".join(f"{run.value:.9g}" if run.feasible else "none" for run in seeds)
        return f"{values} ({fmean(gap(run.value, instance.best) for run in seeds):.2%})"

    rows = (
        [each.name, f"{each.best:.9g}", *(cell(each, by.get(each, ())) for by in solvers.values())]
        for each in instances
    )
    print_table(["Instance", "Best known", *solvers], rows)


def print_rates(runs: Runs, budget: float) -> None:
    """A run that ends early, with a proof, says little of the rate and is left out."""
    long = [run for seeds in runs.values() for run in seeds if (run.work or 0) >= budget / 2]
    if rates := [1e9 * run.seconds / run.work for run in long]:
        figures = [f"{measure(rates):.2f}" for measure in (median, min, max)]
        header = ["Runs timed", "CPU ns a unit of work: median", "Least", "Most"]
        print_table(header, [[len(rates), *figures]])

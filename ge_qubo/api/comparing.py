"""`compare`: run algorithms side by side."""

import logging
import os
from collections.abc import Iterable, Mapping
from math import isfinite
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.plugins import loaded_plugins
from ge_qubo.analysis.compare.comparison import Comparison
from ge_qubo.analysis.compare.contest import MOST_BUDGETS, run_budgets, run_contest
from ge_qubo.analysis.compare.gathered import by_short_name, distinct
from ge_qubo.analysis.compare.trials import Clock
from ge_qubo.analysis.render.formats import check_format
from ge_qubo.catalogue.resolve import Instance, load_instance
from ge_qubo.errors import InputError
from ge_qubo.formats.readers.objects import is_model
from ge_qubo.problem.problem import Sense
from ge_qubo.workers.capacity import check_jobs
from ge_qubo.workers.limits import check_runs
from ge_qubo.workers.runner import load_plugins

log = logging.getLogger(__name__)


def compare(
    instances: Any,
    algorithms: Any,
    *,
    work: float | Iterable[float] | None = None,
    time: float | Iterable[float] | None = None,
    budgets: int | None = None,
    repeats: int = 10,
    seed: int = 0,
    targets: float | Iterable[float] | None = None,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    figures: str | None = None,
    plugins: Iterable[str | os.PathLike[str]] = (),
    format: str | None = None,
    problem: int | None = None,
    sense: Sense | None = None,
) -> Comparison:
    """Runs every algorithm on every instance, with the same seeds and budget.

    Args:
        instances: Anything that `load` takes, a list of such, or a dictionary of them by name.
        algorithms: Anything that `solve` takes or a campaign, a list, or a dictionary by name.
        work, time: The budget of a run, by default 2e8 work. With a list, the tables are of the
            largest, and quality is plotted against them all.
        budgets: How many budgets to make of a single one, each a quarter of the last. The default
            is 4 with `out`, and otherwise 1.
        repeats, seed: The number of seeds, and the first.
        targets: A value to time for each instance. Runs do not stop there.
        jobs: How many worker processes to use. The default is one a core.
        out: A folder for the page and the tables.
        figures: "pdf", "svg" or "png", to save the plots in `out` as well.
        plugins: Python files of your own components, besides those already loaded.
        format, problem, sense: As for `load`, for all the instances.

    Returns:
        The runs and their figures. After Ctrl-C it is `interrupted`, and covers the seeds that
        every algorithm finished.

    Raises:
        InputError: For bad input, before any run is made.
    """
    check_jobs(jobs)
    check_format(figures)
    if figures and out is None:
        raise InputError("figures are saved in the folder `out`. Give one.")
    budgets = None if budgets is None else _whole("budgets", budgets, 1, MOST_BUDGETS)
    amounts = run_budgets(work, time, budgets, plotted=out is not None)
    first, repeats = _whole("seed", seed, 0, 2**32), _whole("repeats", repeats, 1)
    sources = loaded_plugins() | load_plugins(_listed(plugins))
    texts = _algorithms(algorithms)
    specs = _named("instance", instances)
    check_runs("--repeats", repeats, len(specs) * len(texts) * len(amounts))
    loaded = _instances(specs, format=format, problem=problem, sense=sense)
    goals, seeds = _targets(targets, len(loaded)), range(first, first + repeats)
    if out is not None:
        from ge_qubo.analysis.compare.page import prepare_folder  # late: it imports matplotlib

        prepare_folder(Path(out).expanduser())
    clock: Clock = "work" if time is None else "seconds"
    comparison = run_contest(texts, loaded, goals, seeds, amounts, clock, jobs, sources)
    if out is not None:
        comparison.save(out, figures)
    return comparison


def _algorithms(given: Any) -> dict[str, str]:
    """Each text by its name."""
    typed = []
    for name, spec in _named("algorithm", given):
        if hasattr(spec, "winner"):  # a campaign
            name, spec = name or "winner", spec.winner
        typed.append((name or str(spec), resolve_algorithm(spec).text))
    return by_short_name(typed)


def _instances(specs: list[tuple[str | None, Any]], **reading: Any) -> dict[str, Instance]:
    names, loaded = [], []
    for number, (name, spec) in enumerate(specs, 1):
        loaded.append(instance := load_instance(spec, **reading))
        log.info(instance.reading)
        in_memory = not isinstance(spec, str | os.PathLike)
        names.append(name or (f"instance-{number}" if in_memory else instance.name))
    return dict(zip(distinct(names), loaded, strict=True))


def _named(what: str, given: Any) -> list[tuple[str | None, Any]]:
    """Each item, with its name if the user gave one."""
    by_name = isinstance(given, Mapping) and not is_model(given)
    named: list[tuple[str | None, Any]] = (
        [(str(name), item) for name, item in given.items()]
        if by_name
        else [(None, item) for item in _listed(given)]
    )
    if not named:
        raise InputError(f"give at least one {what} to compare.")
    return named


def _listed(given: Any) -> list[Any]:
    """One item stands for a list of one."""
    single = isinstance(given, str) or not isinstance(given, Iterable) or is_model(given)
    return [given] if single else list(given)


def _targets(given: Any, count: int) -> list[float | None]:
    """One for each of `count` instances, as plain numbers: JSON refuses numpy's."""
    items = [] if given is None else list(given) if isinstance(given, Iterable) else [given]
    if items and len(items) != count:
        raise InputError(
            f"give a target once for each instance, in their order: {count} in all, "
            f"not {len(items)}."
        )
    items = [item.item() if hasattr(item, "item") else item for item in items]
    if not all(isinstance(item, Real) and isfinite(item) for item in items):
        raise InputError("a target must be a finite number.")
    return items or [None] * count


def _whole(name: str, value: Any, least: int, most: int | None = None) -> int:
    if not isinstance(value, Integral) or int(value) < least or (most and int(value) > most):
        span = f"from {least} to {most}" if most else f"from {least} up"
        raise InputError(f"{name} must be a whole number {span}, not {value!r:.40}.")
    return int(value)

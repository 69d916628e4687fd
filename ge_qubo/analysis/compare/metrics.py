"""The figures of a comparison. Every instance holds the same algorithms, run on the same seeds."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from statistics import fmean, stdev

import numpy as np

from ge_qubo.analysis.compare.trials import Clock, Trials, feasible_value


@dataclass(frozen=True)
class Summary:
    """One algorithm on one instance. A mean over a failed or infeasible run is infinite."""

    instance: str
    algorithm: str
    runs: int
    failures: int
    best_value: float | None
    best_gap: float
    mean_gap: float
    mean_gap_percent: float
    hits: int  # runs that reached the reference value
    seconds_to_best: float
    work_to_best: float
    reached_target: int
    seconds_to_target: float
    work_to_target: float
    infeasible: int  # runs that broke a declared constraint
    gap_deviation: float | None = None  # the standard deviation of two gaps or more


@dataclass(frozen=True)
class Dunning:
    """The metrics of Dunning, Gupta and Silberholz (2018), as Delazeri (2023) states them.

    All but the rank are percentages. The deviations there are value / best. Here they are
    1 - shortfall / |best|, which is the same when maximising positive values, and still has 100
    for best and less for worse when minimising or below zero.
    """

    algorithm: str
    first_equal: float
    first_strict: float
    best_achieved: float
    worst_deviation: float
    mean_deviation: float
    best_deviation: float
    average_rank: float


def summarise(trials: Trials, algorithm: str) -> Summary:
    runs = trials.runs[algorithm]
    finished = [run for run in runs if run.value is not None]
    gaps = [trials.gap(run) for run in runs]
    return Summary(
        instance=trials.name,
        algorithm=algorithm,
        runs=len(runs),
        failures=len(runs) - len(finished),
        best_value=trials.best([feasible_value(run) for run in runs]),
        best_gap=min(gaps),
        mean_gap=fmean(gaps),
        mean_gap_percent=fmean(map(trials.percent_gap, runs)),
        hits=gaps.count(0),
        seconds_to_best=fmean([run.seconds_to_best for run in finished] or [inf]),
        work_to_best=fmean([run.work_to_best for run in finished] or [inf]),
        reached_target=sum(trials.time_to_target(run, "work") < inf for run in runs),
        seconds_to_target=expected_time(trials, algorithm, "seconds"),
        work_to_target=expected_time(trials, algorithm, "work"),
        infeasible=sum(run.violation > 0 for run in finished),
        gap_deviation=stdev(gaps) if len(gaps) > 1 and max(gaps) < inf else None,
    )


def expected_time(trials: Trials, algorithm: str, clock: Clock) -> float:
    """The time spent for each success. Leaving out the runs that missed would reward luck."""
    runs = trials.runs[algorithm]
    times = [trials.time_to_target(run, clock) for run in runs]
    spent = sum(getattr(run, clock) if t == inf else t for run, t in zip(runs, times, strict=True))
    successes = sum(time < inf for time in times)
    return spent / successes if successes else inf


def dunning_metrics(instances: Sequence[Trials]) -> list[Dunning]:
    metrics = []
    for algorithm in instances[0].runs:
        columns = zip(*(_on_instance(trials, algorithm) for trials in instances), strict=True)
        metrics.append(Dunning(algorithm, *map(fmean, columns)))
    return metrics


def _on_instance(trials: Trials, algorithm: str) -> tuple[float, ...]:
    values = map(feasible_value, trials.runs[algorithm])
    own = [trials.shortfall(value, trials.best_found) for value in values]
    rivals = [name for name in trials.runs if name != algorithm]
    ahead = sum(trials.is_ahead(rival, algorithm) for rival in rivals)
    deviations = (max(own), fmean(own), min(own))
    return (
        100 * (ahead == 0),
        100 * all(trials.is_ahead(algorithm, rival) for rival in rivals),
        100 * any(trials.gap(run) == 0 for run in trials.runs[algorithm]),
        *(100 - trials.percent(shortfall, trials.best_found) for shortfall in deviations),
        1 + ahead,
    )


def performance_ratios(instances: Sequence[Trials], clock: Clock) -> dict[str, list[float]]:
    """Dolan and Moré's profile: each run's time to the target over the fastest with its seed.

    A run that missed the target has an infinite ratio. Each list is sorted.
    """
    names = list(instances[0].runs)
    times = np.array(
        [
            [trials.time_to_target(run, clock) for trials in instances for run in trials.runs[name]]
            for name in names
        ],
        dtype=float,
    ).clip(min=1 if clock == "work" else 1e-9)  # a target met at the very start takes one tick
    ratios = np.divide(times, times.min(axis=0), out=np.full_like(times, inf), where=times < inf)
    return {name: sorted(row.tolist()) for name, row in zip(names, ratios, strict=True)}

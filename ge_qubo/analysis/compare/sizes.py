"""By how much one algorithm leads another. Ranks say only how often, and so hide a disaster."""

from collections.abc import Iterable, Sequence
from statistics import fmean

from ge_qubo.analysis.compare.trials import feasible_value
from ge_qubo.analysis.render.tables import counted, listed, percent
from ge_qubo.campaign.record import RecordedRun

FAR = 0.05  # a mean gap above this is far behind
_ROUNDING = 1e-13  # of the largest value that a run met


def lead(own: float | None, rival: float | None, sense: str) -> float:
    """The gap |own - rival| / max(|own|, |rival|), at most 1, and negative if `own` is worse.

    None stands for no feasible solution, which has a gap of 1 to any value.
    """
    if own is None or rival is None:
        return (own is not None) - (rival is not None)
    gap = min(1, abs(own - rival) / (max(abs(own), abs(rival)) or 1))
    return gap if (own > rival) == (sense == "max") else -gap


def final_lead(own: RecordedRun, rival: RecordedRun, sense: str) -> float:
    """The `lead` of a run's result. Near 0, real values may differ by 100% from rounding alone."""
    mine, its = feasible_value(own), feasible_value(rival)
    if mine is not None and its is not None and (mine % 1 or its % 1):
        scale = max((abs(point.value) for point in (*own.trace, *rival.trace)), default=0)
        if abs(mine - its) <= _ROUNDING * scale:
            return 0
    return lead(mine, its, sense)


def lost_runs(runs: Sequence[RecordedRun]) -> str:
    """Such as "was infeasible in 2 of 10 runs". Empty if every run has a feasible value."""
    counts = {
        "was infeasible": sum(run.violation > 0 for run in runs),
        "failed": sum(run.value is None for run in runs),
    }
    return listed([f"{verb} in {n} of {len(runs)} runs" for verb, n in counts.items() if n])


def why_far_behind(runs: Sequence[tuple[RecordedRun, RecordedRun, float]]) -> str | None:
    """Why an algorithm is far behind a rival on one instance and budget, or None if it is not.

    Each item is its run, the rival's run with the same seed, and its `lead` there. This describes
    the runs and is no test, so it works with any number of seeds.
    """
    total = counted(len(runs), "run")

    def repeatedly(differences: Iterable[int]) -> int:
        """How many are 1, if none is -1 and that happened twice or in the only run. Else 0."""
        found = list(differences)
        return sum(found) if -1 not in found and sum(found) >= min(2, len(found)) else 0

    lost = ((feasible_value(own) is None) - (feasible_value(its) is None) for own, its, _ in runs)
    if count := repeatedly(lost):
        failed = any(own.value is None for own, _, _ in runs)
        return f"{'failed' if failed else 'infeasible'} in {count} of {total}"
    if (mean := fmean(ahead for _, _, ahead in runs)) < -FAR:
        return f"by {percent(-mean)} over {total}"
    if count := repeatedly(
        (ahead < 0 and own.broken > 0 == its.broken) - (ahead > 0 and its.broken > 0 == own.broken)
        for own, its, ahead in runs
    ):
        return f"breaking what look like constraints in {count} of {total}"
    return None

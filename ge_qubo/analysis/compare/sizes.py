"""Words for runs that were lost, and for an algorithm that is far behind another."""

from collections.abc import Callable, Sequence

from ge_qubo.analysis.render.tables import counted, listed, percent
from ge_qubo.campaign.record import RecordedRun
from ge_qubo.racing.sizes import Quality, seed_noise, why_far_behind


def lost_runs(runs: Sequence[RecordedRun]) -> str:
    """Such as "was infeasible in 2 of 10 runs". Empty if every run has a feasible value."""
    counts = {
        "was infeasible": sum(run.violation > 0 for run in runs),
        "failed": sum(run.value is None for run in runs),
    }
    return listed([f"{verb} in {n} of {len(runs)} runs" for verb, n in counts.items() if n])


def how_far_behind(
    runs: Sequence[tuple[RecordedRun, RecordedRun]], quality: Callable[[RecordedRun], Quality]
) -> str | None:
    """Why an algorithm is far behind a rival on one instance and budget, or None if it is not.

    Each item is its run, and the rival's run with the same seed.
    """
    pairs = [(quality(own), quality(its)) for own, its in runs]
    if not (cause := why_far_behind(pairs, seed_noise(zip(*pairs, strict=True)) or 0)):
        return None
    total = counted(len(runs), "run")
    if cause.kind == "gap":
        return f"by {percent(cause.size)} over {total}"
    if cause.kind == "broken":
        return f"breaking what look like constraints in {cause.size} of {total}"
    failed = any(own.value is None for own, _ in runs)
    return f"{'failed' if failed else 'infeasible'} in {cause.size} of {total}"

"""The campaigns that evolve specialists for each kind of case."""

from collections.abc import Sequence
from pathlib import Path

from experiments.cliffs.runs import Case
from experiments.default.table import Kind
from experiments.training import train_only

_SIZES: dict[Kind, tuple[int, int]] = {  # runs, and niches
    "free": (5000, 10),
    "recognised": (9000, 8),
    "declared": (10_000, 8),
}


def evolve(kind: Kind, cases: Sequence[Case], starts: Sequence[str], out: Path, jobs: int) -> None:
    runs, niches = _SIZES[kind]
    search = {"niches": niches, "library": False}
    entries = [{"path": instance, "work": work} for instance, work in cases]
    train_only(
        train=entries,
        start_from=list(starts),
        runs=runs,
        search=search,
        seed=1,
        patience=600,
        out=out,
        jobs=jobs,
    )

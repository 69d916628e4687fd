"""Makes the runs that the ledger lacks."""

import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from experiments.peers.ledger import Ledger, Row
from experiments.peers.protocol import Entry, Solver, value_of
from experiments.peers.solvers import Roster
from ge_qubo.catalogue.resolve import load_instance


def measure(
    spec: str,
    entries: Sequence[Entry],
    seeds: range,
    roster: Roster,
    ledger: Ledger,
    again: Sequence[str] = (),
) -> None:
    """Runs the entries in turn for each seed, so that a change of load falls on all alike."""
    versions = {entry.solver: roster.version(entry.solver) for entry in entries}
    ledger.forget(
        lambda row: (
            row.instance == spec
            and row.solver in versions
            and (row.version != versions[row.solver] or row.solver in again)
        )
    )
    missing = [
        (entry, seed)
        for seed in seeds
        for entry in entries
        if not ledger.runs(spec, entry, range(seed, seed + 1))
    ]
    if not missing:
        return
    instance = load_instance(spec)
    problem = instance.problem
    loaded: dict[str, Solver] = {}
    with TemporaryDirectory() as scratch:
        for entry, seed in missing:
            if entry.solver not in loaded:
                loaded[entry.solver] = roster.load(entry.solver, problem, Path(scratch))
            attempt = loaded[entry.solver].run(entry.seconds, seed)
            row = Row(
                instance=spec,
                solver=entry.solver,
                clock=entry.seconds,
                seed=seed,
                version=versions[entry.solver],
                sense=problem.sense,
                best_known=instance.best_known,
                value=value_of(problem, attempt),
                seconds=round(attempt.seconds, 4),
                moves=attempt.moves,
            )
            ledger.add(row)
            print(f"{spec}: {entry}, seed {seed}: {row.value} in {row.seconds} s", file=sys.stderr)

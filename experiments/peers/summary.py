"""The ledger as Markdown tables."""

from collections.abc import Sequence
from statistics import mean, median
from typing import NamedTuple

from experiments.peers.ledger import Ledger, Row
from experiments.peers.protocol import Entry


class Duel(NamedTuple):
    """One line of the table of rates."""

    counted: str
    instance: str
    ours: str
    peer: str


def best_first(
    ledger: Ledger, instance: str, entries: Sequence[Entry], seeds: range
) -> list[Entry]:
    reference, _ = _reference(ledger, instance)
    return sorted(entries, key=lambda entry: _gap(ledger.runs(instance, entry, seeds), reference))


def quality_table(
    ledger: Ledger, instances: Sequence[str], entries: Sequence[Entry], seeds: range
) -> str:
    references = [_reference(ledger, instance) for instance in instances]
    values = [_figure(value, 10) + mark for value, mark in references]
    lines = [["Reference value", *values, "", ""]]
    for entry in entries:
        runs = [ledger.runs(instance, entry, seeds) for instance in instances]
        gaps = [
            _figure(_gap(rows, reference)) if rows else ""
            for rows, (reference, _) in zip(runs, references, strict=True)
        ]
        if used := [mean(row.seconds for row in rows) for rows in runs if rows]:
            repeats = min(len(rows) for rows in runs if rows)
            lines.append([str(entry), *gaps, str(repeats), f"{min(used):.2f} to {max(used):.2f}"])
    header = ["Solver, clock", *instances, "Seeds", "Seconds used"]
    note = "Mean gaps. * marks the best that any run found, not a record."
    return f"{_markdown(header, lines)}\n\n{note}"


def rates_table(ledger: Ledger, duels: Sequence[Duel], seconds: float, seeds: range) -> str:
    lines = []
    for duel in duels:
        ours, peer = (
            median(map(_rate, ledger.runs(duel.instance, Entry(solver, seconds), seeds)))
            for solver in (duel.ours, duel.peer)
        )
        rates = [f"{ours:,.0f}", duel.peer, f"{peer:,.0f}", f"{ours / peer:.1f}"]
        lines.append([duel.counted, duel.instance, *rates])
    header = ["Counted", "Instance", "Ours, a second", "Peer", "Peer's, a second", "Ratio"]
    return f"{_markdown(header, lines)}\n\nMedians of {seconds:g} s runs; seeds: {len(seeds)}."


def _gap(rows: Sequence[Row], reference: float) -> float:
    return mean(abs(reference - row.value) for row in rows)


def _rate(row: Row) -> float:
    assert row.moves is not None
    return row.moves / row.seconds


def _reference(ledger: Ledger, instance: str) -> tuple[float, str]:
    rows = [row for row in ledger.rows if row.instance == instance]
    known = [row.best_known for row in rows if row.best_known is not None]
    best = (max if rows[0].sense == "max" else min)(known + [row.value for row in rows])
    return best, "" if best in known else "*"


def _figure(value: float, digits: int = 4) -> str:
    return f"{value:.0f}" if abs(value) >= 10**digits - 1 else f"{value:.{digits}g}"


def _markdown(header: list[str], lines: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(line)} |" for line in (header, ["---"] * len(header), *lines))

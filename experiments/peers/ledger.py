"""The benchmark's results: a CSV file, saved after every run so that a restart loses none."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from experiments.peers.protocol import Entry


class Row(NamedTuple):
    instance: str
    solver: str
    clock: float  # the seconds allowed
    seed: int
    version: str
    sense: str
    best_known: float | None
    value: float
    seconds: float  # the seconds used
    moves: int | None


class Ledger:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.rows: list[Row] = []
        if path.exists():
            with path.open(newline="") as file:
                self.rows = [_parsed(fields) for fields in csv.DictReader(file)]

    def runs(self, instance: str, entry: Entry, seeds: range) -> list[Row]:
        key = (instance, entry.solver, entry.seconds)
        return [row for row in self.rows if row[:3] == key and row.seed in seeds]

    def forget(self, is_stale: Callable[[Row], bool]) -> None:
        self.rows = [row for row in self.rows if not is_stale(row)]

    def add(self, row: Row) -> None:
        self.rows.append(row)
        self._path.parent.mkdir(parents=True, exist_ok=True)
        draft = self._path.with_suffix(".partial")
        with draft.open("w", newline="") as file:
            ordered = sorted(self.rows, key=lambda row: row[:4])
            csv.writer(file, lineterminator="\n").writerows([Row._fields, *ordered])
        draft.replace(self._path)


def _parsed(fields: dict[str, str]) -> Row:
    return Row(
        instance=fields["instance"],
        solver=fields["solver"],
        clock=float(fields["clock"]),
        seed=int(fields["seed"]),
        version=fields["version"],
        sense=fields["sense"],
        best_known=_number(fields["best_known"]) if fields["best_known"] else None,
        value=_number(fields["value"]),
        seconds=float(fields["seconds"]),
        moves=int(fields["moves"]) if fields["moves"] else None,
    )


def _number(text: str) -> float:
    return int(text) if text.lstrip("-").isdigit() else float(text)

"""The public benchmark instances: their names, best-known values and fingerprints."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from typing import TYPE_CHECKING

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.resources import shipped

if TYPE_CHECKING:
    from ge_qubo.problem.problem import Problem


@dataclass(frozen=True)
class Known:
    name: str
    family: str
    n: int
    sense: str
    best_known: int
    optimal: bool  # whether the value is proven
    site: str  # who publishes the file; the catalogue names it where that is not the family
    origin: str  # a generator call, or the file's path at that site
    problem: int | None  # the position in a file that holds several
    fingerprint: str  # empty where no copy was at hand to take one from

    @property
    def generated(self) -> bool:
        return ":" in self.origin


@cache
def catalogue() -> dict[str, Known]:
    """Every instance, by its name in lower case."""
    with (shipped("instances") / "catalogue.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"].lower(): _known(row) for row in csv.DictReader(file)}


def _known(row: dict[str, str]) -> Known:
    return Known(
        name=row["name"],
        family=row["family"],
        n=int(row["n"]),
        sense=row["sense"],
        best_known=int(row["best_known"]),
        optimal=row["optimal"] == "1",
        site=row["site"] or row["family"],
        origin=row["origin"],
        problem=int(row["problem"]) if row["problem"] else None,
        fingerprint=row["fingerprint"],
    )


def recognise(problem: "Problem") -> Known | None:
    """The instance with this content. Names prove nothing: two graphs circulate as G23."""
    alike = (k for k in catalogue().values() if (k.n, k.sense) == (problem.n, problem.sense))
    return next((known for known in alike if known.fingerprint == problem.fingerprint), None)


def select(patterns: Iterable[str]) -> list[Known]:
    """The instances that names, families or patterns such as `G1?` stand for, in that order."""
    chosen: list[Known] = []
    for pattern in patterns:
        matches = [
            known
            for name, known in catalogue().items()
            if pattern.lower() in (known.family, name.partition(".")[0])
            or fnmatchcase(name, pattern.lower())
        ]
        if not matches:
            names = [word for known in catalogue().values() for word in (known.name, known.family)]
            hint = did_you_mean(pattern, names)
            raise InputError(f"not in the catalogue; see `ge-qubo instances list`.{hint}", pattern)
        chosen += matches
    return list(dict.fromkeys(chosen))

"""What each algorithm loses on each training case."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Literal

import numpy as np
from scipy.spatial.distance import cdist

from experiments.cliffs.hunt import CLIFF, panel
from experiments.cliffs.runs import Bench, Case, on_cases
from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.routing import needs_penalties
from ge_qubo.evolution.branches import FeatureValues
from ge_qubo.evolution.niches import position

Kind = Literal["free", "recognised", "declared"]
KINDS: tuple[Kind, ...] = ("free", "recognised", "declared")
_FEW = 0.05  # constrained variables, as a share, which hardly make a difference
CHEAP = 1e8  # work
_LONG = 8  # the weight of a costlier case
_REACH = 0.7  # within which cases are similar; see `position`
_FINEST = 5e-5  # smaller gaps hardly count
_UNMEASURED = 1e6  # as a gap
_parsed = cache(parse)


@dataclass
class Row:
    features: FeatureValues
    gaps: dict[str, float] = field(default_factory=dict)  # by text, to the best of all runs

    @property
    def kind(self) -> Kind:
        if self.features["declared"]:
            return "declared"
        return "recognised" if self.features["constrained"] >= _FEW else "free"


def loss(gap: float, work: float) -> float:
    """Each tenfold gap loses alike, and cliffs lose more on top.

    A long run is judged more finely, and counts more: there are few, and users make mostly such.
    """
    finest, weight = _FINEST * min(1, CHEAP / work), _LONG if work > CHEAP else 1
    return weight * (math.log1p(gap / finest) + cliff_loss(gap))


def cliff_loss(gap: float) -> float:
    return 4.0 * min(gap / CLIFF, 1) + 6.0 * min(gap / 0.05, 1)


class Table:
    """It grows by cases and by algorithms. The hunt's store keeps the runs."""

    def __init__(self, jobs: int) -> None:
        self.rows: dict[Case, Row] = {}
        self._jobs = jobs

    def measure(self, cases: Iterable[Case], texts: Mapping[Kind, Collection[str]]) -> None:
        """Adds the cases, and runs on each the algorithms of its kind."""
        cases = list(cases)
        self._measure_each({case: [] for case in cases})
        self._measure_each({case: texts.get(self.rows[case].kind, ()) for case in cases})

    def _measure_each(self, wanted: Mapping[Case, Collection[str]]) -> None:
        known = {case: self.rows[case].gaps if case in self.rows else None for case in wanted}
        texts = {
            case: list(dict.fromkeys([*(gaps or ()), *wanted[case]]))
            for case, gaps in known.items()
            if gaps is None or not gaps.keys() >= set(wanted[case])
        }
        self.rows |= zip(texts, on_cases(partial(_row, texts), texts, self._jobs), strict=True)

    def cases_of(self, *kinds: Kind) -> list[Case]:
        return [case for case, row in self.rows.items() if row.kind in kinds]

    def losses(self, cases: Iterable[Case], texts: Collection[str]) -> np.ndarray:
        gaps = ((self.rows[case].gaps, case.work) for case in cases)
        return np.array([[loss(of.get(t, _UNMEASURED), work) for t in texts] for of, work in gaps])

    def smoothed_losses(self, texts: Collection[str]) -> np.ndarray:
        """Of all cases. A run is mostly luck, so each is averaged with those on similar cases."""
        rows, work = self.rows.values(), np.array([case.work for case in self.rows])
        points = np.array([position(row.features) for row in rows])
        points = np.c_[points, np.log10(work)]
        likeness = np.exp(-cdist(points, points, "sqeuclidean") / _REACH**2)
        has_run = np.array([[text in row.gaps for text in texts] for row in rows])
        losses, weights = self.losses(self.rows, texts), np.where(work > CHEAP, _LONG, 1)[:, None]
        totals, counts = likeness @ (has_run * losses / weights), likeness @ has_run
        # A case's own bad luck stays in part, since it may be a cliff.
        return np.where(has_run, 0.25 * losses + 0.75 * weights * totals / (counts + 1e-12), losses)

    def shared(self, cases: Sequence[Case]) -> list[str]:
        """The algorithms that ran on all these cases."""
        rows = [self.rows[case].gaps for case in cases]
        return [text for text in rows[0] if all(text in row for row in rows)]

    def singles(self, cases: Sequence[Case]) -> list[str]:
        """Those of them that are no races."""
        return [text for text in self.shared(cases) if not text.startswith("RACE")]

    def least_gap(self, case: Case, texts: Iterable[str]) -> float:
        """Of any of these. One that has not run there counts as infeasible."""
        return min(self.rows[case].gaps.get(text, 1) for text in texts)

    def best(self, cases: Sequence[Case], count: int) -> list[str]:
        """Of the algorithms that ran on all these cases, those that do best together."""
        texts = self.shared(cases)
        return [texts[at] for at in complements(self.losses(cases, texts), count)]


def complements(losses: np.ndarray, count: int, costs: np.ndarray | float = 0) -> list[int]:
    """Columns that do well together: each in turn lowers the rows' least losses the most."""
    chosen: list[int] = []
    least = np.full((len(losses), 1), np.inf)
    for _ in range(min(count, losses.shape[1])):
        totals = np.minimum(losses, least).sum(axis=0) + costs
        totals[chosen] = np.inf
        chosen.append(int(np.argmin(totals)))
        least = np.minimum(least, losses[:, chosen[-1:]])
    return chosen


def flips(text: str, features: FeatureValues) -> bool:
    return needs_penalties(leaf_for(_parsed(text), features))


def _row(texts: Mapping[Case, Sequence[str]], bench: Bench) -> Row:
    """Under declared constraints nothing may flip, since large models cannot hold penalties."""
    allowed = [
        text
        for text in texts[bench.case]
        if not (bench.features["declared"] and flips(text, bench.features))
    ]
    costs = {text: bench.costs(_parsed(text), [0]) for text in allowed}
    if not allowed:
        return Row(bench.features)
    if bench.case.instance.startswith("recipe") and bench.case.work <= 1e8:
        costs |= {name: bench.costs(each, [0]) for name, each in panel(bench).items()}
    gaps = bench.gaps(costs)
    return Row(bench.features, {text: gaps[text] for text in allowed})

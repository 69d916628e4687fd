"""Which choices and numbers explain the differences between candidates.

Candidates are not a random sample: a good parent hands its useless numbers on with its useful
ones, so each looks good when it is seen alone. So the decisions enter one additive model stepwise,
and each must explain what the others do not.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import fdtrc

from ge_qubo.analysis.report.features import features_of
from ge_qubo.racing.statistics import SIGNIFICANCE

LEAST_CANDIDATES = 20
_MOST_CANDIDATES = 1500  # beyond these, an even sample is as telling
LEAST_SUPPORT = 5  # candidates for each coefficient of a decision
_MOST_KNOTS = 5
_MOST_ENTERED = 15


@dataclass(frozen=True)
class Decision:
    """A choice or a number, as the candidates that have it set it."""

    name: str
    kind: Literal["part", "option", "number"]
    rows: np.ndarray  # places in the study's candidates
    values: np.ndarray


@dataclass(frozen=True)
class Effect:
    decision: Decision
    share: float  # of the variance of quality, in percent, that it adds to the effects before it
    p: float  # given all the other effects, and adjusted for the number of decisions


@dataclass(frozen=True)
class Study:
    n: int  # the size at which a number such as n/10 is taken
    quality: np.ndarray  # of each candidate
    decisions: dict[str, Decision]  # those with enough candidates to be judged
    effects: list[Effect]  # the significant ones, in the order in which they explain most


def study(qualities: Mapping[str, float], n: int) -> Study | None:
    """From each candidate's quality by its text. Sizes such as n/10 are taken at this `n`."""
    texts = list(qualities)[:: 1 + len(qualities) // _MOST_CANDIDATES]
    quality = np.array([qualities[text] for text in texts])
    if len(texts) < LEAST_CANDIDATES or np.ptp(quality) == 0:
        return None
    decisions = {decision.name: decision for decision in _decisions(texts, n)}
    columns = {name: _columns(decision, len(texts)) for name, decision in decisions.items()}
    columns = {name: block for name, block in columns.items() if block.size}
    effects = [Effect(decisions[name], *rest) for name, *rest in _stepwise(columns, quality)]
    return Study(n, quality, {name: decisions[name] for name in columns}, effects)


def _decisions(texts: Sequence[str], n: int) -> list[Decision]:
    found: dict[tuple[str, str], dict[int, object]] = defaultdict(dict)
    every = [features_of(text) for text in texts]
    for part in dict.fromkeys(part for features in every for part in features.parts):
        used = ("with" if part in features.parts else "without" for features in every)
        found[part, "part"] = dict(enumerate(used))
    for row, features in enumerate(every):
        for name, option in features.options.items():
            found[name, "option"][row] = option
        for name, size in features.numbers.items():
            found[name, "number"][row] = float(size.values(n, lambda: 0.5))
    return [
        Decision(name, kind, np.array(list(own)), np.array(list(own.values())))  # type: ignore[arg-type]
        for (name, kind), own in found.items()
    ]


def _columns(decision: Decision, candidates: int) -> np.ndarray:
    """A decision's terms in the model. They sum to 0, so they say nothing of having it at all."""
    if decision.kind == "number":
        # A broken line over the values' ranks, which suits any scale, and infinity.
        distinct, places, counts = np.unique(
            decision.values, return_inverse=True, return_counts=True
        )
        ranks = (counts.cumsum() - counts / 2)[places]
        count = min(_MOST_KNOTS, len(distinct), len(ranks) // (2 * LEAST_SUPPORT) + 1)
        knots = np.linspace(ranks.min(), ranks.max(), count)
        terms = [np.interp(ranks, knots, corner) for corner in np.eye(count)[1:]]
    else:
        # The commonest option is the baseline, and takes in those that are too rare to judge.
        others = Counter(decision.values).most_common()[1:]
        terms = [decision.values == option for option, count in others if count >= LEAST_SUPPORT]
    block = np.zeros((candidates, len(terms)))
    for column, term in enumerate(terms):
        block[decision.rows, column] = term - term.mean()
    return block


def _stepwise(
    columns: dict[str, np.ndarray], quality: np.ndarray
) -> list[tuple[str, float, float]]:
    """The name, share and p-value of each decision that stays in the model."""
    model = _Model(columns, quality)
    level, kept = SIGNIFICANCE / max(len(columns), 1), list[str]()
    for _ in range(_MOST_ENTERED):
        tests = model.tests(kept, [name for name in columns if name not in kept])
        best = min(tests, key=lambda name: (tests[name][1], -tests[name][0]), default=None)
        if best is None or tests[best][1] >= level:
            break
        kept.append(best)
    ps: dict[str, float] = {}
    while kept:  # one that entered early may only have stood in for later ones
        ps = {name: model.tests([k for k in kept if k != name], [name])[name][1] for name in kept}
        if ps[worst := max(ps, key=ps.__getitem__)] < level:
            break
        kept.remove(worst)
    effects: list[tuple[str, float, float]] = []
    while kept:
        tests = model.tests([name for name, _, _ in effects], kept)
        kept.remove(best := max(tests, key=tests.__getitem__))
        effects.append((best, 100 * tests[best][0], ps[best] * len(columns)))
    return effects


class _Model:
    """Least squares over blocks of columns."""

    def __init__(self, columns: dict[str, np.ndarray], quality: np.ndarray) -> None:
        self._columns = columns
        centred = quality - quality.mean()
        self._target = centred / np.linalg.norm(centred)

    def tests(self, given: Sequence[str], names: Sequence[str]) -> dict[str, tuple[float, float]]:
        """For each name, the share of variance that it adds to `given`, and its F-test's p."""
        empty = np.zeros((len(self._target), 0))
        basis = _orthonormal(np.hstack([empty, *(self._columns[name] for name in given)]))
        residual = self._target - basis @ (basis.T @ self._target)
        tests = {}
        for name in names:
            new = _orthonormal(self._columns[name] - basis @ (basis.T @ self._columns[name]))
            added, terms = float(np.sum((new.T @ residual) ** 2)), new.shape[1]
            freedom = len(residual) - 1 - basis.shape[1] - terms
            noise = max(residual @ residual - added, 1e-12) / max(freedom, 1)
            p = fdtrc(terms, freedom, added / terms / noise) if terms and freedom > 0 else 1
            tests[name] = added, float(p)
        return tests


def _orthonormal(columns: np.ndarray) -> np.ndarray:
    """A basis of their span, less the directions that are only rounding."""
    variances, directions = np.linalg.eigh(columns.T @ columns)
    real = variances > 1e-8
    return columns @ (directions[:, real] / np.sqrt(variances[real]))

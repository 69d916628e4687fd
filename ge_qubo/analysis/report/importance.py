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

from ge_qubo.analysis.report.features import features_of, value_at
from ge_qubo.analysis.report.regression import significant_blocks

LEAST_CANDIDATES = 20
_MOST_CANDIDATES = 1500  # beyond these, an even sample is as telling
LEAST_SUPPORT = 5  # candidates for each coefficient of a decision
_MOST_KNOTS = 5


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
    share: float  # of the variance of quality, in percent
    p: float  # given all the other effects, and adjusted for the number of decisions


@dataclass(frozen=True)
class Study:
    n: int  # the size at which a number such as n/10 is taken
    quality: np.ndarray  # of each candidate
    decisions: dict[str, Decision]  # those with enough candidates to be judged
    effects: list[Effect]  # the significant ones, the largest first


def study(qualities: Mapping[str, float], n: int) -> Study | None:
    """From each candidate's quality by its text. Sizes such as n/10 are taken at this `n`."""
    texts = list(qualities)[:: 1 + len(qualities) // _MOST_CANDIDATES]
    quality = np.array([qualities[text] for text in texts])
    if len(texts) < LEAST_CANDIDATES or np.ptp(quality) == 0:
        return None
    decisions = {decision.name: decision for decision in _decisions(texts, n)}
    columns = {name: _columns(decision, len(texts)) for name, decision in decisions.items()}
    columns = {name: block for name, block in columns.items() if block.size}
    effects = [
        Effect(decisions[name], *rest) for name, *rest in significant_blocks(columns, quality)
    ]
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
            found[name, "number"][row] = value_at(size, n)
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

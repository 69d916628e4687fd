"""By how much one algorithm leads another. Ranks say only how often, and so hide a disaster."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise
from math import isclose, isfinite, sqrt
from statistics import fmean, median
from typing import Literal, NamedTuple

from ge_qubo.racing.blocks import Cost

FAR = 0.05  # a mean gap above this is far behind
NEARLY = 1 / 5  # of the gap that is far behind: one who trails by less is nearly as good
# Real values of equally good vectors differ in their last bits, and published ones are rounded.
REAL_TOLERANCE = 1e-10
_BEYOND_NOISE = 4  # times the noise: about three standard deviations of a difference of two runs


class Quality(NamedTuple):
    """What a run achieved. Lower values are better, and None stands for no feasible solution."""

    value: float | None
    broken: bool = False  # whether it breaks recognised constraints
    rounding: float = 0  # real values that differ by no more than this are equal
    scale: float = 0  # gaps are measured against this, if the values are nearer to 0
    course: tuple[float | None, ...] = ()  # its values at several moments, if those count

    @classmethod
    def of_cost(cls, cost: Cost) -> "Quality":
        """For a cost that begins with the value."""
        return cls(cost[0] if isfinite(cost[0]) else None)


class Cause(NamedTuple):
    """Why an algorithm is far behind."""

    kind: Literal["lost", "gap", "broken"]
    size: float  # the mean gap, or else the number of such runs


def order(own: Cost, rival: Cost, with_work: bool = False) -> int:
    """1 if `own` is the lower cost, -1 if `rival` is, and 0 if they differ only by rounding.

    A cost ends in the work to its best value, which settles a race's ties but is no quality.
    """
    end = None if with_work else -1
    for mine, other in zip(own[:end], rival[:end], strict=False):
        are_whole = mine % 1 == 0 == other % 1
        if mine != other and (are_whole or not isclose(mine, other, rel_tol=REAL_TOLERANCE)):
            return 1 if mine < other else -1
    return 0


def lead(own: Quality, rival: Quality) -> float:
    """The gap |own - rival| / max(|own|, |rival|), at most 1, and negative if `own` is worse.

    No feasible solution has a gap of 1 to any value.
    """
    scale = max(own.scale, rival.scale)
    if own.value is not None and rival.value is not None:
        if own.course and rival.course:
            return fmean(map(partial(_signed_gap, scale=scale), own.course, rival.course))
        if abs(own.value - rival.value) <= max(own.rounding, rival.rounding):
            return 0
    return _signed_gap(own.value, rival.value, scale)


def _signed_gap(own: float | None, rival: float | None, scale: float) -> float:
    if own is None or rival is None:
        return (own is not None) - (rival is not None)
    return max(-1, min(1, (rival - own) / (max(abs(own), abs(rival), scale) or 1)))


def seed_noise(series: Iterable[Iterable[Quality]]) -> float | None:
    """The median difference between two seeds of one algorithm. None if none has run twice.

    Each series holds one algorithm's runs on the same instance and budget.
    """
    values = ([run.value for run in runs if run.value is not None] for runs in series)
    steps = [abs(first - second) for own in values for first, second in pairwise(own)]
    return median(steps) if steps else None


def why_far_behind(
    pairs: Sequence[tuple[Quality, Quality]], noise: float, far: float = FAR
) -> Cause | None:
    """Why an algorithm is far behind a rival on one instance and budget, or None if it is not.

    Each pair is its run and the rival's with the same seed. Near a value of 0 any difference is
    a wide gap, so a gap counts only if the values also differ by more than `noise` explains.
    """

    def repeatedly(differences: Iterable[int]) -> int:
        """How many are 1, if none is -1 and that happened twice or in the only run. Else 0."""
        found = list(differences)
        return sum(found) if -1 not in found and sum(found) >= min(2, len(found)) else 0

    lost = [(own.value is None) - (its.value is None) for own, its in pairs]
    if count := repeatedly(lost):
        return Cause("lost", count)
    leads = [lead(*pair) for pair in pairs]
    broken = [
        (ahead < 0 and own.broken > its.broken) - (ahead > 0 and its.broken > own.broken)
        for (own, its), ahead in zip(pairs, leads, strict=True)
    ]
    gap = -fmean(leads)
    if gap > far and (sum(lost) > 0 or sum(broken) > 0 or not _is_noise(pairs, noise)):
        return Cause("gap", gap)
    return Cause("broken", count) if (count := repeatedly(broken)) else None


def _is_noise(pairs: Sequence[tuple[Quality, Quality]], noise: float) -> bool:
    """Whether the values differ only as seeds do. Not if a steady rival is better twice."""
    values = ((own.value, its.value) for own, its in pairs)
    differences = [own - its for own, its in values if own is not None and its is not None]
    if len({its.value for _, its in pairs}) == 1 and sum(each > 0 for each in differences) > 1:
        return False
    return abs(sum(differences)) < _BEYOND_NOISE * noise * sqrt(len(differences))

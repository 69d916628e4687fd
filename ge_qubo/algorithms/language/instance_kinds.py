"""The kind of instance that some conditions of `IF` describe, in plain words."""

import math
from typing import NamedTuple

from ge_qubo.algorithms.language.parameters import Condition

# The features that IFs have asked about, in order, each with what is then known: low <= it < high.
Asked = tuple[tuple[str, tuple[float, float]], ...]


class _Wording(NamedTuple):
    amount: str  # `<>` stands for the range. After a `|` comes the singular.
    small: tuple[float, str] = (0, "")  # for a range that lies wholly below this number
    large: tuple[float, str] = (math.inf, "")  # for one that lies wholly at or above this
    is_whole: bool = False
    most: float = math.inf  # the feature's largest value
    is_percent: bool = False


def _flag(no: str, yes: str) -> _Wording:
    return _Wording("", (1, no), (1, yes), is_whole=True, most=1)


def _share(what: str, small: tuple[float, str] = (0, "")) -> _Wording:
    return _Wording(f"<> of the variables {what}", small, most=1, is_percent=True)


# A feature without an entry goes by its name.
_WORDINGS = {
    "declared": _flag("no declared constraints", "declared constraints"),
    "constrained": _share("constrained", (0.1, "few or no constraints")),
    "permutation": _flag("no permutation", "a permutation"),
    "sequence": _flag("no tour", "a tour"),
    "inequalities": _Wording(
        "<> inequalities|<> inequality", (1, "no inequalities"), is_whole=True
    ),
    "groups": _Wording("groups per variable <>"),
    "integers": _share("encode integers"),
    "products": _share("are products"),
    "n": _Wording("<> variables|<> variable", (1000, "small"), (10_000, "large"), is_whole=True),
    "degree": _Wording("degree <>", (50, "sparse"), (100, "dense")),
    "hubs": _Wording("degrees vary by <>", (0.1, "regular"), (0.5, "with hubs"), is_percent=True),
    "bits": _Wording("weights of <> bits|weights of <> bit", (1, "no couplings"), is_whole=True),
    "spread": _Wording("largest weight <> times the mean"),
    "field": _Wording("linear terms <> times the couplings"),
    "sweeps": _Wording("<> sweeps|<> sweep", (300, "short budget"), (1000, "long budget")),
}


def split(known: Asked, condition: Condition) -> tuple[Asked | None, Asked | None]:
    """What is known where the condition holds, and where it fails. None where it cannot."""
    feature, limit = condition
    wording = _wording(feature)
    low, high = dict(known).get(feature, (0, math.inf))  # no feature is negative
    if limit <= low:
        return None, known
    if limit > wording.most or limit == math.inf:
        return known, None
    if (limit := math.ceil(limit) if wording.is_whole else limit) >= high:
        return known, None
    earlier = known[:-1] if known and known[-1][0] == feature else known
    return (*earlier, (feature, (low, limit))), (*earlier, (feature, (limit, high)))


def kind_of_instance(known: Asked) -> list[str]:
    """A phrase for each question, such as "dense (degree at least 300)", the first asked first."""
    return [_phrase(_wording(feature), *bounds) for feature, bounds in known] or ["any"]


def _wording(feature: str) -> _Wording:
    return _WORDINGS.get(feature, _Wording(f"{feature} <>"))


def _phrase(wording: _Wording, low: float, high: float) -> str:
    (small, if_small), (large, if_large) = wording.small, wording.large
    quality = if_small if high <= small else if_large if low >= large else ""
    if not wording.amount or (quality and wording.is_whole and high == 1):
        return quality
    start, end = (_number(each, wording.is_percent) for each in (low, high - wording.is_whole))
    if not low:
        span = f"under {_number(high, wording.is_percent)}"
    elif high == math.inf:
        span = f"at least {start}"
    else:
        span = start if start == end else f"{start} to {end}"
    plural, _, singular = wording.amount.partition("|")
    amount = (singular if singular and span.split()[-1] == "1" else plural).replace("<>", span)
    return f"{quality} ({amount})" if quality else amount


def _number(value: float, is_percent: bool) -> str:
    return f"{100 * value:,.10g}%" if is_percent else f"{value:,.10g}"

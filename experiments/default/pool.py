"""The specialists from which `default` is put together, and the races that can be made of them."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from experiments.default.table import Kind
from ge_qubo.algorithms.components.combinators import Choice, Exact
from ge_qubo.algorithms.components.racing import Race
from ge_qubo.algorithms.components.traits import keeps_constraints
from ge_qubo.algorithms.language.effects import normalised
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.language.settling import settled

PLAIN = ("SA(length=1)", "STS", "CSA", "CTS", "WEIGHTING")


def ancestors() -> list[str]:
    """The specialists of earlier releases' campaigns, and plain searches at their defaults."""
    stored = Path(__file__).with_name("ancestors.txt").read_text().splitlines()
    return as_branches([*stored, *PLAIN])


def as_branches(texts: Iterable[str]) -> list[str]:
    """As they run at the top of an algorithm, and each once. A race stands for its members."""
    found = [settled(part, {}).outermost() for text in texts for part in _members(parse(text))]
    return list({normalised(part).text: part.text for part in found}.values())


def _members(algorithm: Algorithm) -> Iterator[Algorithm]:
    if isinstance(algorithm, Choice | Exact | Race):
        for child in algorithm.children.values():
            yield from _members(child)
    else:
        yield algorithm


def suited(texts: Sequence[str]) -> dict[Kind, list[str]]:
    """For each kind of case, those that are worth running there."""
    flipping = [text for text in texts if not keeps_constraints(parse(text))]
    return {"free": flipping, "recognised": list(texts), "declared": list(texts)}


def suited_to_rows(texts: Iterable[str]) -> list[str]:
    return [text for text in dict.fromkeys(texts) if keeps_constraints(parse(text))]

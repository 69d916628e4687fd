"""Specialists that earlier campaigns evolved, so that a new one need not rediscover them."""

import json
from collections.abc import Sequence
from math import dist
from typing import NamedTuple

from ge_qubo.evolution.branches import FeatureValues
from ge_qubo.evolution.niches import position
from ge_qubo.resources import shipped


class Specialist(NamedTuple):
    text: str
    features: FeatureValues  # of a typical case among those that it was evolved for


def shipped_library() -> tuple[Specialist, ...]:
    """The output of `python -m experiments.default`."""
    entries = json.loads(shipped("library.json").read_bytes())
    return tuple(Specialist(each["text"], each["features"]) for each in entries)


def nearest_first(library: Sequence[Specialist], cases: Sequence[FeatureValues]) -> list[str]:
    """The specialists' texts, those from the most similar instances and budgets first."""
    points = [position(each) for each in cases]

    def distance(specialist: Specialist) -> float:
        return round(min(dist(position(specialist.features), point) for point in points), 6)

    return [specialist.text for specialist in sorted(library, key=distance)]

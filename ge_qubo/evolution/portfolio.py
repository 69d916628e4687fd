"""Joins the specialists of several niches into one algorithm, with as few branches as it needs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ge_qubo.algorithms.components.combinators import Choice
from ge_qubo.algorithms.language.notation import Algorithm
from ge_qubo.evolution.branches import FeatureValues, pruned
from ge_qubo.evolution.candidate import Candidate
from ge_qubo.evolution.niches import Region

Contenders = Mapping[frozenset[int], Sequence[Candidate]]
"""For the cases of each niche, the candidates that are about as good as its best, best first."""


class Portfolio(NamedTuple):
    algorithm: Algorithm
    members: tuple[str, ...]  # the texts of the candidates that it holds


def assemble(tree: Region, contenders: Contenders, cases: Sequence[FeatureValues]) -> Portfolio:
    """Neighbouring niches share a branch where one candidate contends in all of them."""
    rankings = [contenders[niche.cases] for niche in tree.niches()]
    if common := [each for each in rankings[0] if all(each in others for others in rankings)]:
        best = min(common, key=lambda each: sum(ranking.index(each) for ranking in rankings))
        # A user's own algorithm stays as written, unless it is only a branch.
        own = [cases[case] for case in sorted(tree.cases)]
        return Portfolio(
            pruned(best.algorithm, own) if tree.bounds else best.algorithm, (best.text,)
        )
    assert tree.split is not None
    condition, *parts = tree.split
    below, above = (assemble(part, contenders, cases) for part in parts)
    choice = Choice(then=below.algorithm, otherwise=above.algorithm, condition=condition)
    return Portfolio(pruned(choice, cases), tuple(dict.fromkeys(below.members + above.members)))

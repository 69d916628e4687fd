"""The statistics of a campaign, as DEAP keeps them. docs/search.md explains each column."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from deap import tools

from ge_qubo.evolution.generation import Generation
from ge_qubo.racing.elimination import RULES

_SUMMARIES: dict[str, Any] = {"min": np.min, "avg": np.mean, "max": np.max, "std": np.std}


def statistics(scores: Sequence[float]) -> dict[str, float]:
    """The usual summary of a generation's scores."""
    # Rounding keeps the journal the same on machines whose last bits differ.
    return {name: round(float(summary(scores)), 6) for name, summary in _SUMMARIES.items()}


def logbook(generations: Iterable[Generation]) -> tools.Logbook:
    """A row for each generation. What a journal of format 1 did not record is None."""
    book, spent = tools.Logbook(), 0
    for generation in generations:
        entrants = generation.entrants
        rules = Counter(each.rule for each in generation.eliminations)
        row: dict[str, float | None] = {
            "gen": generation.number,
            "nevals": generation.runs - spent,
            "runs": generation.runs,
            "candidates": len(entrants),
            "newcomers": sum(each.born == generation.number for each in entrants),
            "structures": len({each.structure for each in entrants}),
            "blocks": len(generation.blocks),
            **{str(rule): None if rules[None] else rules[rule] for rule in RULES},
            **{name: generation.statistics.get(name) for name in _SUMMARIES},
        }
        book.header = list(row)
        book.record(**row, phase=generation.phase, niche=generation.niche, leader=generation.leader)
        spent = generation.runs
    return book

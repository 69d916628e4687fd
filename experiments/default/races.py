"""Races that may do well on a set of cases, judged by how their members do alone."""

from collections.abc import Iterator, Sequence

import numpy as np

from experiments.cliffs.runs import Case
from experiments.default.table import Table, cliff_loss, complements, flips
from ge_qubo.algorithms.language.notation import parse

_TRIALS = 0.4  # of the budget, for all together; with less, and with shorter turns, races did worse
_TURNS = (0.12, 0.22)


def complementary(
    table: Table, cases: Sequence[Case], texts: Sequence[str], size: int
) -> list[str]:
    """Those that leave the fewest cliffs between them, the best alone first.

    Small gaps are left out, since they would favour a second seed of the same search.
    """
    gaps = [[table.rows[case].gaps.get(text, 1) for text in texts] for case in cases]
    return [texts[at] for at in complements(np.vectorize(cliff_loss)(gaps), size)]


def race_of(members: Sequence[str], turn: float = _TURNS[0], finalists: int = 6) -> str:
    size = len(members)
    numbers = f"trial={_TRIALS / size:.2g}, finalists={min(finalists, size)}, turn={turn}"
    return parse(f"RACE({', '.join(members)}, {numbers})").text


def general_races(table: Table, cases: Sequence[Case]) -> Iterator[str]:
    """Of five or six searches that keep constraints. In one, flips stand in on penalty models."""
    recognised = [case for case in cases if table.rows[case].kind == "recognised"]
    features = table.rows[recognised[0]].features
    singles = table.singles(recognised)
    flipping = [text for text in singles if flips(text, features)]
    members = complementary(table, cases, [t for t in singles if t not in flipping], 6)
    yield from (race_of(members[:5], turn) for turn in _TURNS)
    yield race_of(members)
    (best,) = complementary(table, recognised, flipping, 1)
    yield race_of([*members[:5], f"IF(declared < 0.5, {best}, {members[5]})"])


def permutation_races(table: Table, cases: Sequence[Case]) -> Iterator[str]:
    """Of two or three. A population would begin anew at each turn, so the leader may have all."""
    members = complementary(table, cases, table.singles(cases), 3)
    yield from (race_of(members[:size], finalists=1) for size in (2, 3))
    yield race_of(members, _TURNS[1])

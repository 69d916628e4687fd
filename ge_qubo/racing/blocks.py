"""What a race asks for, and of whom."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple, Protocol

Cost = tuple[int | float, int | float]
"""Lower is better: the value, negated when maximising, then the work it took to reach it.

Costs are only ever compared. Integers must stay integers: as floats, 2**55 + 1 ties with 2**55.
"""

FAILED: Cost = (inf, inf)


class Block(NamedTuple):
    """An instance and a seed, on which every candidate is run alike."""

    index: int  # type: ignore[assignment]  # its place in the campaign's stream of blocks
    instance: int
    seed: int


class Evaluator(Protocol):
    def costs(
        self, wanted: Sequence[tuple[str, Block]], likely_next: Iterable[tuple[str, Block]] = ()
    ) -> list[Cost]:
        """The cost of each wanted run, in order.

        A run is wanted once ever, and counts against the budget. `likely_next` is only a hint for
        idle workers: lazy, most likely first, and valid until this call returns.
        """
        ...

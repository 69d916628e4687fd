"""What a race asks for, and of whom."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple, Protocol

Cost = tuple[int | float, ...]
"""Lower is better, and each number breaks the ties of those before it: such as a violation of
constraints, the value (negated when maximising), and the work it took to reach that.

Costs are only ever compared. Integers must stay integers: as floats, 2**55 + 1 ties with 2**55.
"""

FAILED: Cost = (inf, inf)


class Block(NamedTuple):
    """An instance, a seed and a budget, on which every candidate is run alike."""

    index: int  # type: ignore[assignment]  # its place in the campaign's stream of blocks
    instance: int
    seed: int
    level: int = 0  # which of the campaign's budgets for a run it has, the least being 0


class Evaluator(Protocol):
    def costs(
        self, wanted: Sequence[tuple[str, Block]], likely_next: Iterable[tuple[str, Block]] = ()
    ) -> list[Cost]:
        """The cost of each wanted run, in order.

        A run is wanted once ever, and counts against the budget. `likely_next` is only a hint for
        idle workers: lazy, most likely first, and valid until this call returns.
        """
        ...

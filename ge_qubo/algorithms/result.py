"""What a run gives back."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ge_qubo.trace import Point, Profile


@dataclass(frozen=True, eq=False)
class Result:
    value: int | float  # recomputed from the problem's own coefficients
    x: np.ndarray = field(repr=False)  # in variable order, and in the problem's domain
    sense: str
    work: int
    moves: int  # flips made, or attempted by annealing
    seconds: float  # of search alone: loading and compiling are left out
    trace: tuple[Point, ...] = field(repr=False)
    labels: Sequence[Hashable] = field(repr=False)
    interrupted: bool = False  # by Ctrl-C
    optimal: bool = False  # True only if that is proven, by enumeration or by presolve
    feasible: bool | None = None  # whether x keeps the constraints; None if there are none
    violation: float = 0.0  # by how much x breaks the declared constraints; it ranks before value
    profile: Profile = field(default=(), repr=False)

    @property
    def sample(self) -> dict[Hashable, int]:
        return dict(zip(self.labels, self.x.tolist(), strict=True))

    @property
    def work_to_best(self) -> int:
        return self.trace[-1].work

    @property
    def seconds_to_best(self) -> float:
        return self.trace[-1].seconds

"""What a run gives back."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ge_qubo.model.constraints import Tally
from ge_qubo.trace import Point, Profile


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    """A solution in the user's terms. Inside the search, it is a `Solution` with a score."""

    value: int | float  # from the problem's own coefficients
    x: np.ndarray = field(repr=False)  # in variable order, and in the problem's domain
    sense: str
    labels: Sequence[Hashable] = field(repr=False)
    feasible: bool | None = None  # whether x keeps the declared constraints; None without any
    violation: float = 0.0  # by how much x breaks them
    # The constraints that were guessed from the penalties in a QUBO, by kind.
    recognised: list[Tally] = field(default_factory=list, repr=False)

    @property
    def sample(self) -> dict[Hashable, int]:
        return dict(zip(self.labels, self.x.tolist(), strict=True))

    @property
    def rank(self) -> tuple[float, int | float, int]:
        """Less is better. A recognised constraint is only a guess, so it only breaks ties."""
        cost = self.value if self.sense == "min" else -self.value
        return self.violation, cost, sum(each.broken for each in self.recognised)


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Answer):
    """The best answer, and how the run came to it."""

    work: int
    moves: int  # flips made, or attempted by annealing
    seconds: float  # of search alone: loading and compiling are left out
    trace: tuple[Point, ...] = field(repr=False)
    interrupted: bool = False  # by Ctrl-C
    optimal: bool = False  # True only if that is proven, by enumeration or by presolve
    profile: Profile = field(default=(), repr=False)
    solutions: tuple[Answer, ...] = field(default=(), repr=False)  # distinct, and best first

    @property
    def work_to_best(self) -> int:
        return self.trace[-1].work

    @property
    def seconds_to_best(self) -> float:
        return self.trace[-1].seconds

    def with_solutions(self, answers: Iterable[Answer], keep: int) -> "Result":
        """With the `keep` best distinct ones of its own and `answers`. Ties keep their order.

        Beside a feasible one, none is infeasible.
        """
        distinct: dict[bytes, Answer] = {}
        for answer in (*self.solutions, *answers):
            distinct.setdefault(answer.x.tobytes(), answer)
        ranked = sorted(distinct.values(), key=lambda answer: answer.rank)[:keep]
        best, trace = ranked[0], self.trace
        solutions = tuple(each for each in ranked if best.violation or not each.violation)
        if best.rank[:2] != self.rank[:2]:
            trace = (*(() if self.violation else trace), Point(self.work, self.seconds, best.value))
        return replace(self, **vars(best), solutions=solutions, trace=trace)

"""What the search tells of each generation: plain data that a journal can keep as JSON."""

from dataclasses import dataclass
from typing import Any, Self

from ge_qubo.racing.blocks import Block


@dataclass(frozen=True)
class Entrant:
    text: str
    structure: str  # the text without its parameters
    born: int  # the number of the generation in which it first raced
    origin: str  # "start", "random", "mutation" or "crossover"
    parents: tuple[str, ...] = ()
    # For each training instance. Entrants with the same number there share their runs on it.
    branches: tuple[int, ...] = ()


@dataclass(frozen=True)
class Elimination:
    text: str
    after: int  # blocks of this race that it had been compared on


@dataclass(frozen=True)
class Generation:
    """One race. The last of a phase has no newcomers: it is the final among the elites."""

    number: int  # from 1, counting on through the phases
    phase: int  # from 1
    runs: int  # spent by the whole campaign when this race ended
    entrants: tuple[Entrant, ...]
    blocks: tuple[Block, ...]  # in the order raced
    eliminations: tuple[Elimination, ...]
    ranking: tuple[str, ...]  # every entrant, best first
    elites: tuple[str, ...]  # best first

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """The inverse of `dataclasses.asdict`, also after a round trip through JSON."""
        return cls(
            number=data["number"],
            phase=data["phase"],
            runs=data["runs"],
            entrants=tuple(
                Entrant(**{key: _frozen(value) for key, value in entrant.items()})
                for entrant in data["entrants"]
            ),
            blocks=tuple(Block(*block) for block in data["blocks"]),
            eliminations=tuple(Elimination(**dropped) for dropped in data["eliminations"]),
            ranking=tuple(data["ranking"]),
            elites=tuple(data["elites"]),
        )


def _frozen(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value

"""What the search tells of each generation: plain data that a journal can keep as JSON."""

from dataclasses import dataclass, field

from ge_qubo.grammar.records import Codons, Expansion
from ge_qubo.racing.blocks import Block
from ge_qubo.racing.elimination import Elimination


@dataclass(frozen=True)
class Entrant:
    """A candidate in a race. A journal of format 1 has nothing from `operator` on."""

    text: str
    structure: str  # the text without its parameters
    born: int  # the number of the generation in which it first raced
    origin: str  # "start", "library", "random", "mutation", "crossover" or "portfolio"
    parents: tuple[str, ...] = ()
    # For each training instance at the least budget, then at the next, and so on. Entrants with
    # the same number there share their runs.
    branches: tuple[int, ...] = ()
    operator: str | None = None  # the name of the mutation or crossover that made it
    # These two are None for an algorithm with components that the grammar cannot put together.
    genotype: Codons | None = field(default=None, hash=False)
    derivation: tuple[Expansion, ...] | None = None
    # What the genotype maps to, if that is not `text`: the grammar's nearest algorithm to a
    # user's own, or the same algorithm with branches that no training instance takes.
    nearest: str | None = None

    def branch_on(self, case: int) -> int:
        """A journal may list the instances only once, if no budget makes a difference."""
        return self.branches[case % len(self.branches)]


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
    statistics: dict[str, float] = field(default_factory=dict, hash=False)  # see `logbook.py`
    niche: str = ""  # the conditions that its cases meet; none if it has them all
    portfolio: str | None = None  # of the niches' specialists as they now stand

    @property
    def leader(self) -> str:
        """The best algorithm so far for the whole training set."""
        return self.portfolio or self.elites[0]

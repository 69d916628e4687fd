"""Every algorithm that entered a campaign, with where it came from and why it left."""

from dataclasses import dataclass

from ge_qubo.campaign.niches import conditions_of, deciding_races
from ge_qubo.campaign.record import Record
from ge_qubo.evolution.generation import Entrant, Generation


@dataclass(frozen=True, repr=False)
class Candidate(Entrant):
    """An entrant with its fate. What a journal of format 1 did not keep is None."""

    # The rule that ended its last race, visits to other niches aside. None if it lasted, or is an
    # elite of any niche.
    eliminated_by: str | None = None
    block: int | None = None  # after which it was eliminated
    p_value: float | None = None  # of the test that eliminated it
    niche: str | None = None  # the conditions of that race, if any

    @property
    def generation(self) -> int:
        """The one in which it first raced."""
        return self.born

    def __repr__(self) -> str:
        text, generation, eliminated_by = self.text, self.born, self.eliminated_by
        return f"Candidate({text=}, {generation=}, {eliminated_by=})"


def candidates_of(record: Record) -> tuple[Candidate, ...]:
    """Every candidate of a finished race, oldest first."""
    entrants = {each.text: each for race in record.generations for each in race.entrants}
    deciding = deciding_races(record)
    return tuple(candidate(entrant, deciding.get(text)) for text, entrant in entrants.items())


def candidate(entrant: Entrant, race: Generation | None = None) -> Candidate:
    """An entrant with its fate in `race`. An elite that the final drops is not eliminated."""
    dropped = race.eliminations if race and entrant.text not in race.elites else ()
    end = next((each for each in dropped if each.text == entrant.text), None)
    return Candidate(
        **vars(entrant),
        eliminated_by=end.rule if end else None,
        block=end.block if end else None,
        p_value=end.p_value if end else None,
        niche=conditions_of(race) if race and race.niche else None,
    )

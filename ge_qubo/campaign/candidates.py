"""Every algorithm that entered a campaign, with where it came from and why it left."""

from dataclasses import dataclass, field

from ge_qubo.campaign.niches import conditions_of, deciding_races
from ge_qubo.campaign.record import Record
from ge_qubo.evolution.generation import Entrant, Generation
from ge_qubo.grammar.records import Codons, Expansion


@dataclass(frozen=True)
class Candidate:
    """What a journal of format 1 did not keep is None."""

    text: str
    generation: int  # in which it first raced
    # The rule that ended its last race, visits to other niches aside. None if it lasted, or is an
    # elite of any niche.
    eliminated_by: str | None
    structure: str = field(repr=False)  # the text without its parameters
    parents: tuple[str, ...] = field(repr=False)  # their texts
    origin: str = field(repr=False)  # see `Entrant`
    operator: str | None = field(repr=False)
    genotype: Codons | None = field(repr=False, hash=False)
    derivation: tuple[Expansion, ...] | None = field(repr=False)
    block: int | None = field(repr=False)  # after which it was eliminated
    p_value: float | None = field(repr=False)  # of the test that eliminated it
    niche: str | None = field(default=None, repr=False)  # the conditions of that race, if any


def candidates_of(record: Record) -> tuple[Candidate, ...]:
    """Oldest first."""
    entrants = {each.text: each for race in record.generations for each in race.entrants}
    deciding = deciding_races(record)
    return tuple(candidate(entrant, deciding.get(text)) for text, entrant in entrants.items())


def candidate(entrant: Entrant, race: Generation | None = None) -> Candidate:
    """`race` settled its fate. A portfolio has no such race. The final may drop an elite."""
    dropped = race.eliminations if race and entrant.text not in race.elites else ()
    end = next((each for each in dropped if each.text == entrant.text), None)
    return Candidate(
        text=entrant.text,
        generation=entrant.born,
        eliminated_by=end.rule if end else None,
        structure=entrant.structure,
        parents=entrant.parents,
        origin=entrant.origin,
        operator=entrant.operator,
        genotype=entrant.genotype,
        derivation=entrant.derivation,
        block=end.block if end else None,
        p_value=end.p_value if end else None,
        niche=conditions_of(race) if race and race.niche else None,
    )

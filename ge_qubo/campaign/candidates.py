"""Every algorithm that entered a campaign, with where it came from and why it left."""

from dataclasses import dataclass, field

from ge_qubo.campaign.record import Record
from ge_qubo.grammar.records import Codons, Expansion


@dataclass(frozen=True)
class Candidate:
    """What a journal of format 1 did not keep is None."""

    text: str
    generation: int  # in which it first raced
    eliminated_by: (
        str | None
    )  # the rule that ended its last race; None if it lasted, or is an elite
    structure: str = field(repr=False)  # the text without its parameters
    parents: tuple[str, ...] = field(repr=False)  # their texts
    origin: str = field(repr=False)  # see `Entrant`
    operator: str | None = field(repr=False)
    genotype: Codons | None = field(repr=False, hash=False)
    derivation: tuple[Expansion, ...] | None = field(repr=False)
    block: int | None = field(repr=False)  # after which it was eliminated
    p_value: float | None = field(repr=False)  # of the test that eliminated it


def candidates_of(record: Record) -> tuple[Candidate, ...]:
    """Oldest first."""
    elites = record.generations[-1].elites if record.generations else ()
    found = {}
    for race in record.generations:  # a later race overrules an earlier one
        dropped = {each.text: each for each in race.eliminations if each.text not in elites}
        for entrant in race.entrants:
            end = dropped.get(entrant.text)
            found[entrant.text] = Candidate(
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
            )
    return tuple(found.values())

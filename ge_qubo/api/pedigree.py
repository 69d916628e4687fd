"""Where a campaign's winner came from: its genotype, derivation, parents and operator."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Self

from ge_qubo.campaign.record import holds_campaign, open_record
from ge_qubo.errors import InputError
from ge_qubo.evolution.generation import Entrant
from ge_qubo.grammar.records import written

_ORIGINS = {
    "start": "given as a starting algorithm",
    "library": "taken from the library of specialists",
    "random": "drawn at random from the grammar",
    "portfolio": "joined from specialists",
}


@dataclass(frozen=True)
class Pedigree:
    winner: str
    entrant: Entrant  # the winner as it raced, before any part was struck out

    @classmethod
    def of(cls, folder: str | PathLike[str]) -> Self:
        """Raises `InputError` unless the folder has a winner. Runs none of its plugins."""
        if not holds_campaign(Path(folder)):
            raise InputError("only a campaign's winner has a genotype: give its folder.", folder)
        record = open_record(folder)
        if record.format == 1:
            raise InputError(
                "this campaign is from release 0.1.0, whose folders (format 1) keep no genotypes. "
                "`ge-qubo show` prints its winner.",
                folder,
            )
        winner = record.winner
        entrants = (entrant for each in record.generations for entrant in each.entrants)
        entrant = next((e for e in entrants if winner and e.text == winner.raced), None)
        if winner is None or entrant is None:
            raise InputError("no race has ended yet, so no genotype has been kept.", folder)
        return cls(winner.text, entrant)

    def as_dict(self) -> dict[str, Any]:
        entrant = self.entrant
        return {
            "text": self.winner,
            "raced": entrant.text,
            "nearest": entrant.nearest,
            "generation": entrant.born,
            "origin": entrant.origin,
            "operator": entrant.operator,
            "parents": entrant.parents,
            "genotype": entrant.genotype,
            "derivation": entrant.derivation and [step._asdict() for step in entrant.derivation],
        }

    def __str__(self) -> str:
        entrant = self.entrant
        origin = _ORIGINS.get(entrant.origin, f"by {entrant.origin}")
        facts = [
            ("Winner", self.winner),
            ("Raced as", entrant.text if entrant.text != self.winner else None),
            ("Maps to", entrant.nearest),
            ("Born", f"in generation {entrant.born}, {origin}"),
            ("Operator", entrant.operator),
            *(("Parent", parent) for parent in entrant.parents),
        ]
        lines = [f"{name:10}{value}" for name, value in facts if value]
        if entrant.genotype is None or entrant.derivation is None:
            genotype = "It has no genotype, as the grammar cannot put its components together."
        else:
            genotype = written(entrant.genotype, entrant.derivation)
        return "\n".join([*lines, "", genotype])

"""Where a campaign's winner came from: its genotype, derivation, parents and operator."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from textwrap import indent
from typing import Any, Self

from ge_qubo.algorithms.language.stored import for_people
from ge_qubo.analysis.report.features import structure_of
from ge_qubo.campaign.niches import Niche, niches_of
from ge_qubo.campaign.record import Record, holds_campaign, open_record
from ge_qubo.errors import InputError
from ge_qubo.evolution.generation import Entrant
from ge_qubo.grammar.records import written

_Facts = Iterable[tuple[str, str | None]]
_ORIGINS = {
    "start": "given as a starting algorithm",
    "library": "taken from the library of specialists",
    "random": "drawn at random from the grammar",
    "portfolio": "joined from specialists",
}


def winning_entrant(record: Record) -> Entrant | None:
    """The winner as it raced. None before the first race has ended."""
    if not (record.winner and record.generations):
        return None
    text, last = record.winner.raced, record.generations[-1]
    entrants = (each for race in record.generations for each in race.entrants if each.text == text)
    if (entrant := next(entrants, None)) or not last.portfolio:
        return entrant
    # A portfolio enters a race only when its phase ends.
    specialists = dict.fromkeys(each.specialist for each in niches_of(record) if each.specialist)
    born = next(race.number for race in record.generations if race.portfolio == text)
    return Entrant(text, structure_of(text), born, "portfolio", tuple(specialists))


@dataclass(frozen=True)
class Pedigree:
    """What `ge-qubo show --genotype` prints: `str` gives the text, and `as_dict` the JSON."""

    winner: str
    entrant: Entrant  # the winner as it raced, before any part was struck out
    plugins: Mapping[str, str]  # the campaign's, by file name
    specialists: tuple[tuple[Niche, Entrant | None], ...] = ()  # None before a niche's first race

    @classmethod
    def of(cls, folder: str | PathLike[str]) -> Self:
        """Reads a campaign's folder. Raises `InputError` unless it keeps a winner's genotype."""
        if not holds_campaign(Path(folder)):
            raise InputError("only a campaign's winner has a genotype: give its folder.", folder)
        record = open_record(folder)
        if record.format == 1:
            raise InputError(
                "this campaign is from release 0.1.0, whose folders (format 1) keep no genotypes. "
                "`ge-qubo show` prints its winner.",
                folder,
            )
        winner, entrant = record.winner, winning_entrant(record)
        if winner is None or entrant is None:
            raise InputError("no race has ended yet, so no genotype has been kept.", folder)
        entrants = {each.text: each for race in record.generations for each in race.entrants}
        specialists = ((each, entrants.get(each.specialist or "")) for each in niches_of(record))
        return cls(winner.text, entrant, record.settings.plugins, tuple(specialists))

    def as_dict(self) -> dict[str, Any]:
        specialists = [
            {"niche": niche.number, "conditions": niche.conditions, **_as_dict(entrant)}
            for niche, entrant in self.specialists
            if entrant
        ]
        facts = {"text": self.winner, **_as_dict(self.entrant)}
        return facts | ({"specialists": specialists} if self.specialists else {})

    def __str__(self) -> str:
        """A portfolio was not bred, so it shows the genotypes of its specialists, which were."""
        entrant = self.entrant
        raced = entrant.text if entrant.text != self.winner else None
        names = {"Winner": self.winner, "Raced as": raced}
        if not self.specialists:
            return _story(names, entrant, self.plugins)
        stories = [_aligned([*_brief(names.items(), self.plugins), ("Born", _birth(entrant))])]
        for niche, specialist in self.specialists:
            title = f"Niche {niche.number}, where {niche.conditions}"
            story = "It has not raced yet, and borrows another's specialist."
            if specialist:
                story = _story({"Raced as": specialist.text}, specialist, self.plugins)
            stories.append(f"{title}\n{indent(story, '  ')}")
        return "\n\n".join(stories)


def _as_dict(entrant: Entrant) -> dict[str, Any]:
    return {
        "raced": entrant.text,
        "nearest": entrant.nearest,
        "generation": entrant.born,
        "origin": entrant.origin,
        "operator": entrant.operator,
        "parents": entrant.parents,
        "genotype": entrant.genotype,
        "derivation": entrant.derivation and [step._asdict() for step in entrant.derivation],
    }


def _story(names: Mapping[str, str | None], entrant: Entrant, plugins: Mapping[str, str]) -> str:
    facts = [
        *_brief([*names.items(), ("Maps to", entrant.nearest)], plugins),
        ("Born", _birth(entrant)),
        ("Operator", entrant.operator),
        *_brief((("Parent", parent) for parent in entrant.parents), plugins),
    ]
    if entrant.genotype is None or entrant.derivation is None:
        genotype = "It has no genotype, as the grammar cannot put its components together."
    else:
        genotype = written(entrant.genotype, entrant.derivation)
    return f"{_aligned(facts)}\n\n{genotype}"


def _brief(texts: _Facts, plugins: Mapping[str, str]) -> _Facts:
    return [(name, for_people(text, plugins)) for name, text in texts if text]


def _birth(entrant: Entrant) -> str:
    return f"in generation {entrant.born}, {_ORIGINS.get(entrant.origin, f'by {entrant.origin}')}"


def _aligned(facts: _Facts) -> str:
    return "\n".join(f"{name:10}{value}" for name, value in facts if value)

"""The niches of a campaign whose training set was split, worked out from its record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ge_qubo.campaign.conditions import Bound, FeatureValues, bounds_of, narrowed, written
from ge_qubo.campaign.record import Record
from ge_qubo.evolution.generation import Generation

Case = tuple[int, float | None]  # a training instance's place, and a budget


@dataclass(frozen=True)
class Niche:
    """Training cases that are alike, and what their own races found."""

    number: int  # from 1, in the order of the portfolio's text
    conditions: str
    runs: int  # of training, on its cases
    specialist: str | None  # the elite whose branch it has in the portfolio; None before a race
    elites: tuple[str, ...] = field(repr=False)  # their texts, best first
    instances: tuple[str, ...] = field(repr=False)  # their names
    budgets: tuple[float, ...] = field(repr=False)  # least first
    bounds: tuple[Bound, ...] = field(repr=False)
    cases: frozenset[Case] = field(repr=False)
    features: tuple[FeatureValues, ...] = field(repr=False, hash=False)  # of those cases
    # Its own, after those of any wider niche that an extension split.
    races: tuple[Generation, ...] = field(repr=False, hash=False)

    def part_of(self, text: str) -> str:
        """What an algorithm runs here: its text without the branches for other cases."""
        return narrowed(text, self.features)

    def holds(self, features: FeatureValues) -> bool:
        return all(bound.holds(features) for bound in self.bounds)

    def as_json(self) -> dict[str, object]:
        shown = ("number", "conditions", "instances", "budgets", "runs", "specialist", "elites")
        return {name: getattr(self, name) for name in shown}


def niches_of(record: Record) -> tuple[Niche, ...]:
    """The niches of the latest phase. A campaign that was never split has none."""
    regions = {bounds_of(race.niche) for race in record.generations if race.niche}
    leaves = _leaves((), regions) if regions else ()
    return tuple(_niche(record, number, bounds) for number, bounds in enumerate(leaves, 1))


def niche_at(record: Record, niches: Sequence[Niche], case: Case) -> Niche | None:
    """The niche in which a training or test instance lies at some budget."""
    return next((niche for niche in niches if niche.holds(record.features_at(*case))), None)


def contests(generations: Sequence[Generation]) -> list[Generation]:
    """The real races: without the generations that only join specialists into a portfolio."""
    split = next((race.number for race in generations if race.niche), len(generations) + 1)
    return [race for race in generations if race.niche or race.number < split]


def conditions_of(race: Generation) -> str:
    return written(bounds_of(race.niche))


def deciding_races(record: Record) -> dict[str, Generation]:
    """For each candidate, oldest first, the race that settled its fate.

    That is its last in a niche where it was born or has been an elite. A leader also visits the
    other niches, and to lose there says nothing against it. A present elite has its niche's last.
    """
    deciding: dict[str, Generation] = {}
    homes: dict[str, set[tuple[Bound, ...]]] = {}
    for race in contests(record.generations):
        bounds = bounds_of(race.niche)
        for text in (entrant.text for entrant in race.entrants):
            if text not in homes or text in race.elites:
                homes.setdefault(text, set()).add(bounds)
            if any(_lies_in(bounds, home) for home in homes[text]):
                deciding[text] = race
    niches = [niche for niche in reversed(niches_of(record)) if niche.races]
    deciding |= {text: niche.races[-1] for niche in niches for text in niche.elites}
    return deciding | {niche.specialist: niche.races[-1] for niche in niches if niche.specialist}


def _lies_in(inner: tuple[Bound, ...], outer: tuple[Bound, ...]) -> bool:
    return inner[: len(outer)] == outer


def _leaves(
    bounds: tuple[Bound, ...], regions: set[tuple[Bound, ...]]
) -> Iterator[tuple[Bound, ...]]:
    """The bounds of each undivided region. A split has two sides, even if one has not raced."""
    inner = (each for each in regions if each != bounds and _lies_in(each, bounds))
    if (region := next(inner, None)) is None:
        yield bounds
        return
    below = region[len(bounds)]._replace(is_below=True)
    yield from _leaves((*bounds, below), regions)
    yield from _leaves((*bounds, below.opposite), regions)


def _niche(record: Record, number: int, bounds: tuple[Bound, ...]) -> Niche:
    races = [r for r in contests(record.generations) if _lies_in(bounds, bounds_of(r.niche))]
    cases = [
        case
        for case in record.training_cases
        if all(bound.holds(record.features_at(*case)) for bound in bounds)
    ]
    features = tuple(record.features_at(*case) for case in cases)
    elites = races[-1].elites if races else ()
    # Neighbours may share a branch, which then need not be each one's first elite.
    branch = narrowed(record.generations[-1].leader, features)
    specialists = (text for text in elites if narrowed(text, features) == branch)
    own = frozenset[Case](cases)
    return Niche(
        number=number,
        conditions=written(bounds),
        runs=sum((run.instance, run.budget) in own for run in record.training),
        specialist=next(specialists, elites[0]) if elites else None,
        elites=elites,
        instances=tuple(record.instances[at].name for at in dict.fromkeys(at for at, _ in cases)),
        budgets=tuple(sorted({budget for _, budget in cases})),
        bounds=bounds,
        cases=own,
        features=features,
        races=tuple(races),
    )

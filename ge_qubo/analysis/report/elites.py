"""Which elites the runs cannot tell apart."""

from collections.abc import Mapping, Sequence
from functools import cache
from math import comb

from ge_qubo.analysis.render.tables import listed
from ge_qubo.analysis.report.duels import Duel, far_behind, grouped, mirrored, paired
from ge_qubo.campaign.niches import Niche
from ge_qubo.campaign.record import Record, RecordedRun
from ge_qubo.racing.statistics import SIGNIFICANCE


def level_elites(record: Record, niche: Niche | None = None) -> list[str]:
    """A sentence on each group of level elites, by their test runs or else their training runs."""
    evidence = "test" if record.tests and not niche else "training"
    named = (
        listed([f"the {name}" if name.isalpha() else name for name in group])
        for group in level_groups(record, niche)
    )
    return [
        f"{names.capitalize()} are level: the {evidence} runs cannot tell them apart."
        for names in named
    ]


def level_groups(record: Record, niche: Niche | None = None) -> list[list[str]]:
    """The names in each group of two level elites or more."""
    if niche:
        texts = niche_elites(niche)
        runs = [run for run in record.training if (run.instance, run.budget) in niche.cases]
    else:
        texts = {each.name: each.text if record.tests else each.raced for each in record.elites}
        runs = list(record.tests or record.training)
    return _level_groups(record, texts, runs)


def niche_elites(niche: Niche) -> dict[str, str]:
    """Each text by its name, best first."""
    return {
        "specialist" if text == niche.specialist else f"elite {place}": text
        for place, text in enumerate(niche.elites, 1)
    }


def _level_groups(
    record: Record, texts: Mapping[str, str], runs: Sequence[RecordedRun]
) -> list[list[str]]:
    """Best first, each joins the first group with all of whose members it is level.

    Two are level unless the sign test favours one, with Bonferroni's adjustment for the number of
    pairs, or one loses every run on some instance and is far behind there.
    """

    @cache
    def runs_of(name: str) -> list[RecordedRun]:
        return [run for run in runs if run.text == texts[name]]

    def are_level(one: str, other: str) -> bool:
        pairs = paired(record, runs_of(one), runs_of(other))
        differ = Duel.of_signs([p.sign for p in pairs]).lead(SIGNIFICANCE / comb(len(texts), 2))
        cases = grouped(pairs, lambda pair: (pair.own.instance, pair.share)).values()
        swept = [pair for own in cases if abs(sum(p.sign for p in own)) == len(own) for pair in own]
        return not (differ or far_behind(record, swept) or far_behind(record, mirrored(swept)))

    groups: list[list[str]] = []
    for name in texts:
        if home := next((own for own in groups if all(are_level(name, e) for e in own)), None):
            home.append(name)
        else:
            groups.append([name])
    return [group for group in groups if len(group) > 1]

"""The shipped library: the best of each niche of some campaigns, unedited."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import median_low

from experiments.default.pool import PLAIN, as_branches
from ge_qubo.campaign.record import Record, open_record
from ge_qubo.model.features import FEATURES
from ge_qubo.resources import shipped

KEPT = 2  # structures from each niche's final


def specialists(record: Record) -> Iterator[dict[str, object]]:
    entries = record.instances
    finals = {race.niche: race for race in record.generations}
    if len(finals) > 1:
        finals.pop("", None)  # those races are among portfolios
    served = defaultdict(list)  # the cases of each specialist
    for race in finals.values():
        cases = sorted({(block.instance, block.level) for block in race.blocks})
        structures = {entrant.text: entrant.structure for entrant in race.entrants}
        best_of_each = {structures[text]: text for text in reversed(race.ranking)}
        for text in sorted(best_of_each.values(), key=race.ranking.index)[:KEPT]:
            served[text] += [record.features_at(at, entries[at].budget_at(k)) for at, k in cases]
    for text, cases in served.items():
        typical = {name: round(median_low(case[name] for case in cases), 2) for name in FEATURES}
        yield {"text": text, "features": typical}


def write(campaigns: Iterable[Path]) -> None:
    entries = (entry for folder in campaigns for entry in specialists(open_record(folder)))
    plain = as_branches(PLAIN)  # these may lead a niche, but were not evolved
    lines = ",\n".join(json.dumps(entry) for entry in entries if entry["text"] not in plain)
    shipped("library.json").write_text(f"[\n{lines}\n]\n")

"""Evolves the shipped library of specialists: `python -m experiments.library`.

It runs the campaign `library.yaml`, or goes on with it, and writes each niche's best, unedited.
"""

import argparse
import json
import logging
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median_low

from experiments.training import train_only
from ge_qubo.campaign.record import Record, open_record
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.model.model import FEATURES, with_budget
from ge_qubo.reductions.prepare import prepare
from ge_qubo.resources import shipped

CAMPAIGN = Path(__file__).with_name("library.yaml")
KEPT = 2  # structures from each niche's final


def specialists(record: Record) -> Iterator[dict[str, object]]:
    entries = record.instances
    features = [prepare(load_instance(entry.name).problem).model.features for entry in entries]
    finals = {race.niche: race for race in record.generations if race.niche}
    served = defaultdict(list)  # the cases of each specialist
    for race in finals.values():
        cases = sorted({(block.instance, block.level) for block in race.blocks})
        structures = {entrant.text: entrant.structure for entrant in race.entrants}
        best_of_each = {structures[text]: text for text in reversed(race.ranking)}
        for text in sorted(best_of_each.values(), key=race.ranking.index)[:KEPT]:
            served[text] += [with_budget(features[at], entries[at].budget_at(k)) for at, k in cases]
    for text, cases in served.items():
        typical = {name: round(median_low(case[name] for case in cases), 2) for name in FEATURES}
        yield {"text": text, "features": typical}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("runs/library"))
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    train_only(CAMPAIGN, out=options.out, jobs=options.jobs)
    lines = ",\n".join(map(json.dumps, specialists(open_record(options.out))))
    shipped("library.json").write_text(f"[\n{lines}\n]\n")


if __name__ == "__main__":
    main()

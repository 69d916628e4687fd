"""Evolves the shipped `default`. Stop it at any time: the same command goes on.

Each campaign's winner is written, unedited, beside its file. `default` is then joined anew.
"""

import argparse
import logging
from pathlib import Path

from experiments.default import CAMPAIGNS, models, training_set
from experiments.default.joining import joined
from experiments.training import train_only
from ge_qubo.algorithms.language.named import named_files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=CAMPAIGNS, help=", ".join(CAMPAIGNS))
    parser.add_argument("--out", type=Path, default=Path("runs/default"))
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    if unknown := set(options.names) - set(CAMPAIGNS):
        parser.error(f"unknown campaigns: {', '.join(sorted(unknown))}")
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    for name in options.names:
        train = training_set(name)
        for entry in train:
            if isinstance(entry["path"], Path):
                models.write(entry["path"])
        train_only(CAMPAIGNS[name], train=train, out=options.out / name, jobs=options.jobs)
        winner = (options.out / name / "winner.alg").read_text()
        CAMPAIGNS[name].with_suffix(".alg").write_text(winner)
    named_files()["default"].write_text(joined())


if __name__ == "__main__":
    main()

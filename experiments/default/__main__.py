"""Evolves the shipped `default`. Stop it at any time: the same command goes on.

Each campaign's winner is written beside its file, unedited, and the last one's is `default`.
"""

import argparse
import logging
from pathlib import Path

from experiments.default import CAMPAIGNS
from experiments.training import train_only
from ge_qubo.algorithms.language.named import named_files

HEADING = """\
# A portfolio of evolved specialists, chosen by the instance's features and the budget.
# Source: the winner of experiments/default/final.yaml, unedited.
"""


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
        train_only(CAMPAIGNS[name], out=options.out / name, jobs=options.jobs)
        winner = (options.out / name / "winner.alg").read_text()
        if name == "final":
            named_files()["default"].write_text(HEADING + winner)
        else:
            CAMPAIGNS[name].with_suffix(".alg").write_text(winner)


if __name__ == "__main__":
    main()

"""Evolves the shipped `default`. Stop it at any time: the same command goes on.

Each campaign's winner is written, unedited, beside its file. The last two are joined as `default`.
"""

import argparse
import logging
from pathlib import Path

from experiments.default import CAMPAIGNS, models, training_set
from experiments.training import train_only
from ge_qubo.algorithms.language.named import named_files, resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.printing import as_tree

HEADER = """\
# A portfolio of evolved specialists, chosen by the instance's features and the budget.
# Source: the unedited winners of experiments/default/final.yaml and declared.yaml. EXACT and the
# first IF, which join them, are written by hand.
"""


def joined() -> str:
    """The text of `default`."""
    files = (CAMPAIGNS[name].with_suffix(".alg") for name in ("final", "declared"))
    bare, declared = (resolve_algorithm(file).text for file in files)
    return f"{HEADER}{as_tree(parse(f'EXACT(IF(declared < 0.5, {bare}, {declared}))'))}\n"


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

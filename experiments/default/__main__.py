"""Evolves the shipped `default`. Stop it at any time: the same command goes on.

Each campaign's winner is written, unedited, beside its file or into the package.
"""

import argparse
import logging
from pathlib import Path

from experiments.default import CAMPAIGNS, models, training_set
from experiments.training import train_only
from ge_qubo.algorithms.declared import DECLARED_DEFAULT
from ge_qubo.algorithms.language.named import named_files

SHIPPED = {  # the campaigns whose winners are in the package: where, and what each is
    "final": (
        named_files()["default"],
        "A portfolio of evolved specialists, chosen by the instance's features and the budget.",
    ),
    "declared": (DECLARED_DEFAULT, "What `default` runs under declared constraints."),
}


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
        if name in SHIPPED:
            file, purpose = SHIPPED[name]
            source = f"Source: the winner of experiments/default/{name}.yaml, unedited."
            file.write_text(f"# {purpose}\n# {source}\n{winner}")
        else:
            CAMPAIGNS[name].with_suffix(".alg").write_text(winner)


if __name__ == "__main__":
    main()

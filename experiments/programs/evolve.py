"""Evolves a specialist for each family of generated programs. The same command goes on.

python -m experiments.programs.evolve [FAMILY ...]
"""

import argparse
import logging
import shutil
from pathlib import Path

import yaml

from experiments.default import models
from experiments.training import train_only

HERE = Path(__file__).parent
FAMILIES = yaml.safe_load((HERE / "families.yaml").read_text())
# A winner's name is its family's, after that of the methods that its grammar holds.
GRAMMARS = {"weighting": HERE / "weighting.bnf", "moves": HERE.parent / "default" / "declared.bnf"}
NAMES = [*(f"weighting-{family}" for family in FAMILIES), "moves-knapsacks", "moves-selections"]


def instance(entry: str) -> str | Path:
    if not entry.startswith("built/"):
        return entry
    models.write(path := HERE.parent / "default" / entry)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES, help=", ".join(NAMES))
    parser.add_argument("--out", type=Path, default=Path("runs/programs"))
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    for name in options.names:
        methods, family = name.split("-")
        train_only(
            train=list(map(instance, FAMILIES[family])),
            grammar=GRAMMARS[methods],
            runs=1000,
            work=1e8,
            seed=1,
            search={"niches": 1, "library": False},
            out=options.out / name,
            jobs=options.jobs,
        )
        shutil.copy(options.out / name / "winner.alg", HERE / "winners" / f"{name}.alg")


if __name__ == "__main__":
    main()

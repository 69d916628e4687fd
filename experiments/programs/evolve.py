"""Evolves a specialist for each family of generated programs. The same command goes on.

python -m experiments.programs.evolve [FAMILY ...]
"""

import argparse
import logging
import shutil
from pathlib import Path

import yaml

from experiments.default import models
from experiments.default.joining import joined
from experiments.training import train_only
from ge_qubo.algorithms.language.named import named_files

HERE = Path(__file__).parent
FAMILIES = yaml.safe_load((HERE / "families.yaml").read_text())
WEIGHTING = (HERE / "weighting.bnf").read_text()
# Puzzles have no cost, so their winner is the search that is feasible soonest, and stops there.
FIRST_FEASIBLE = "<first> ::= WEIGHTING(<weighting>, stagnation=1, persistence=0.5)\n"


def instance(entry: str) -> str | Path:
    if not entry.startswith("built/"):
        return entry
    models.write(path := HERE.parent / "default" / entry)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=FAMILIES, help=", ".join(FAMILIES))
    parser.add_argument("--out", type=Path, default=Path("runs/programs"))
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    for name in options.names:
        train_only(
            train=list(map(instance, FAMILIES[name])),
            grammar=FIRST_FEASIBLE * (name == "puzzles") + WEIGHTING,
            runs=1000,
            work=1e8,
            seed=1,
            search={"niches": 1, "library": False},
            out=options.out / name,
            jobs=options.jobs,
        )
        shutil.copy(options.out / name / "winner.alg", HERE / "winners" / f"{name}.alg")
    named_files()["default"].write_text(joined())


if __name__ == "__main__":
    main()

"""Times every feature beside a peer or its plain lower bound, and prints tables in Markdown."""

import argparse
import logging
import re
import tempfile
from importlib import import_module
from pathlib import Path

from experiments.features.timing import print_timings
from experiments.tables import print_table

TIMED = ["files", "objects", "reductions", "solving", "campaigns", "commands"]
USUAL = [*TIMED, "waiting", "memory"]
PARTS = [*USUAL, "first"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=USUAL, help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--only", default="", help="a pattern for the names of a part's features")
    parser.add_argument("--folder", type=Path, help="keeps the generated inputs for the next time")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    logging.getLogger("ge_qubo").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in options.parts:
            part = import_module(f"experiments.features.{name}")
            if name in TIMED:
                chosen = (
                    each for each in part.features(folder) if re.search(options.only, each.name)
                )
                print_timings(name.capitalize(), chosen)
            else:
                print_table(part.HEADER, part.rows(folder))


if __name__ == "__main__":
    main()

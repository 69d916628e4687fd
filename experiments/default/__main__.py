"""Makes the shipped library and `default`. Stop it at any time: the same command goes on."""

import argparse
import logging
from pathlib import Path

from experiments.default.making import Making


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("runs/default"))
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    Making(options.out, options.jobs).run()


if __name__ == "__main__":
    main()

"""Speed on this machine: `python -m experiments.speed [PART ...]`. Keep the other cores quiet."""

import argparse
from importlib import import_module

PARTS = ["tabu", "replicas", "limits", "portability"]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", default=PARTS, help=f"any of {', '.join(PARTS)}")
for part in parser.parse_args().parts:
    import_module(f"experiments.speed.{part}").main()

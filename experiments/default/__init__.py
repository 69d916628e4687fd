"""The campaigns that evolve `default`: `python -m experiments.default`."""

from pathlib import Path

import yaml

CAMPAIGNS = {  # each after those that it starts from
    name: Path(__file__).with_name(f"{name}.yaml")
    for name in ("broad", "short", "long", "longer", "final")
}


def trained_on() -> set[str]:
    files = (yaml.safe_load(path.read_text()) for path in CAMPAIGNS.values())
    return {entry["path"] for file in files for entry in file["train"]}

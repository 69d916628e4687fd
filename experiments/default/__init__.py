"""The campaigns that evolve `default`: `python -m experiments.default`."""

from pathlib import Path
from typing import Any

import yaml

SPECIALISTS = ("broad", "short", "dense", "lattices", "between", "converted")
PARTS = ("final-sparse", "final-dense", "final-penalised")
CAMPAIGNS = {  # each after those that it starts from
    name: Path(__file__).with_name(f"{name}.yaml")
    for name in (*SPECIALISTS, *PARTS, "final", "declared")
}


def training_set(name: str) -> list[dict[str, Any]]:
    """Entries of `train`. A model of models.py has the whole path of its file."""
    if name == "final":
        return [entry for part in PARTS for entry in training_set(part)]
    written = yaml.safe_load(CAMPAIGNS[name].read_text())["train"]
    entries = [{"path": entry} if isinstance(entry, str) else entry for entry in written]
    for entry in entries:
        if entry["path"].startswith("built/"):
            entry["path"] = CAMPAIGNS[name].parent / entry["path"]
    return entries


def trained_on() -> set[str]:
    return {str(entry["path"]) for name in CAMPAIGNS for entry in training_set(name)}

"""Making `default`: `python -m experiments.default`."""

from pathlib import Path
from typing import Any

import yaml

from experiments.cliffs.runs import Case

HERE = Path(__file__).parent


def listed_cases() -> list[Case]:
    """Those of cases.yaml. A model of models.py has the whole path of its file."""
    written = yaml.safe_load((HERE / "cases.yaml").read_text())
    return [
        Case(str(HERE / name) if name.startswith("built/") else name, float(work))
        for name, work in written
    ]


def dense_training() -> list[dict[str, Any]]:
    return yaml.safe_load((HERE / "dense.yaml").read_text())["train"]


def trained_on() -> set[str]:
    """Apart from recipes."""
    return {case.instance for case in listed_cases()} | {each["path"] for each in dense_training()}

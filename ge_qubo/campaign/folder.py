"""A campaign's output folder: who may write there, and the files beside the journal."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml
from filelock import FileLock, Timeout

from ge_qubo.campaign.record import JOURNAL, Described, Record
from ge_qubo.errors import InputError
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.store import open_problem, save_problem

if TYPE_CHECKING:
    from ge_qubo.campaign.plan import Plan

SCRATCH = ".scratch"
_INPUTS = ("campaign.yaml", "grammar.bnf", "instances", "plugins")
_OUTPUTS = ("winner.alg", "report.html", "tables", "ablation.json")


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Keeps other campaigns out. The lock ends with the process, however that ends."""
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file. Give a folder for the campaign's output.", folder)
    if not (folder / JOURNAL).exists():
        for name in (*_INPUTS, *_OUTPUTS, SCRATCH):
            if (folder / name).exists():
                raise InputError(
                    f"this folder holds no campaign, and its {name} would be overwritten. "
                    "Choose another output folder.",
                    folder,
                )
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / ".lock").acquire(timeout=0)
    except Timeout:
        raise InputError(
            "another process is running this campaign. Wait for it, or choose another output "
            "folder. `ge-qubo report` shows how far it is.",
            folder,
        ) from None
    with lock:
        yield


def write_inputs(record: Record, plan: "Plan") -> None:
    """Keeps all that is needed to run the campaign again, wherever the folder is moved."""
    folder = record.folder
    for problem in plan.problems:
        if not (folder / _copy_of(problem.fingerprint) / "problem.json").exists():
            save_problem(problem, folder / _copy_of(problem.fingerprint))
    for name, source in record.settings.plugins.items():
        _write(folder / "plugins" / name, source)
    _write(folder / "grammar.bnf", record.settings.grammar_text)
    as_run = yaml.safe_dump(_as_run(record, plan), sort_keys=False, allow_unicode=True, width=1000)
    _write(folder / "campaign.yaml", f"# The campaign as it was run.\n{as_run}")


def write_winner(folder: Path, winner: Described) -> None:
    _write(folder / "winner.alg", f"{winner.tree}\n")


def reopen_problem(record: Record, index: int) -> Problem:
    """The problem of `record.instances[index]`, from the copy in the campaign's folder."""
    return open_problem(record.folder / _copy_of(record.instances[index].fingerprint))


def _copy_of(fingerprint: str) -> str:
    return f"instances/{fingerprint[:16]}"


def _as_run(record: Record, plan: "Plan") -> dict[str, Any]:
    def instances(role: str) -> list[dict[str, Any]]:
        return [
            {"name": entry.name, "path": _copy_of(entry.fingerprint), "work": entry.work}
            for entry in record.instances
            if entry.role == role
        ]

    settings = record.settings
    return {
        "grammar": "grammar.bnf",
        "depth": settings.depth,
        "train": instances("train"),
        "test": instances("test"),
        "runs": record.budget,
        "seed": settings.seed,
        "start_from": list(settings.start_from),
        "baselines": [baseline.text for baseline in record.baselines],
        "repeats": settings.repeats,
        "plugins": [f"plugins/{name}" for name in settings.plugins],
        "patience": plan.patience,
    }


def _write(path: Path, text: str) -> None:
    """A reader, or a crash, finds the old file or the new one, never a part."""
    path.parent.mkdir(exist_ok=True)
    draft = path.with_name(f".{path.name}.draft")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)

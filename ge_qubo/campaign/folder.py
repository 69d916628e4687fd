"""A campaign's output folder: who may write there, and the files beside the journal."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml
from filelock import SoftFileLease, Timeout

from ge_qubo.campaign.edits import update
from ge_qubo.campaign.record import Described, Entry, Record, holds_campaign, replicate_folder
from ge_qubo.errors import InputError
from ge_qubo.locks import try_lock
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.store import open_problem, save_problem

if TYPE_CHECKING:
    from ge_qubo.campaign.plan import Plan

log = logging.getLogger(__name__)

SCRATCH = ".scratch"
_LEASE = 30.0  # seconds; every release must use the same, or filelock refuses their leases
_INPUTS = ("campaign.yaml", "grammar.bnf", "instances", "plugins")
_OUTPUTS = ("winner.alg", "report.html", "tables", "ablation.json")


@contextmanager
def claim(folder: Path) -> Iterator[Callable[[], None]]:
    """Keeps other campaigns out. The claim ends with the process, however that ends.

    Raises InputError if the folder is in use or holds other files of a campaign's names. Yields a
    check, which raises InputError if another process has since taken the folder over.
    """
    check_free(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with try_lock(folder / ".lock") as locking:
        if locking == "busy":
            raise _in_use(folder)
        if locking == "held":
            yield lambda: None
        else:
            with _lease(folder) as check:
                yield check


def check_free(folder: Path) -> None:
    """Raises InputError if a new campaign here would overwrite something."""
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file. Give a folder for the campaign's output.", folder)
    if not holds_campaign(folder):
        for name in (*_INPUTS, *_OUTPUTS, SCRATCH):
            if (folder / name).exists():
                raise InputError(
                    f"this folder holds no campaign, and its {name} would be overwritten. "
                    "Choose another output folder.",
                    folder,
                )


@contextmanager
def _lease(folder: Path) -> Iterator[Callable[[], None]]:
    """A claim without locks: a marker that its holder keeps touching, and that lapses otherwise."""
    lease = SoftFileLease(folder / ".lease", lease_duration=_LEASE, thread_local=False)
    try:
        lease.acquire(timeout=_LEASE / 100)
    except Timeout:
        log.warning(
            "Another job has claimed %s, and this file system has no locks to tell whether it "
            "still runs. Watching for a sign of life, for up to %.0f seconds.",
            folder,
            1.2 * _LEASE,
        )
        try:
            lease.acquire(timeout=1.2 * _LEASE)
        except Timeout:
            raise _in_use(folder) from None

    def check() -> None:
        if lease.compromise:
            raise InputError(
                "this job stood still or lost touch with the folder, so its claim lapsed and "
                "another job may have taken over. If none has, the same command goes on from here.",
                folder,
            )

    try:
        yield check
    finally:
        lease.release()


def _in_use(folder: Path) -> InputError:
    return InputError(
        "another process is running this campaign. Wait for it, or choose another output "
        "folder. `ge-qubo report` shows how far it is.",
        folder,
    )


def write_inputs(record: Record, plan: "Plan") -> None:
    """Keeps all that is needed to run the campaign again, wherever the folder is moved."""
    folder = record.folder
    for problem in () if record.replicates else plan.problems:
        if not (folder / _copy_of(problem.fingerprint) / "problem.json").exists():
            save_problem(problem, folder / _copy_of(problem.fingerprint))
    for name, source in record.settings.plugins.items():
        update(folder, folder / "plugins" / name, source, as_before=True)
    update(folder, folder / "grammar.bnf", record.settings.grammar_text, as_before=True)
    as_run = yaml.safe_dump(_as_run(record, plan), sort_keys=False, allow_unicode=True, width=1000)
    update(folder, folder / "campaign.yaml", f"# The campaign as it was run.\n{as_run}")


def write_winner(folder: Path, winner: Described, *, as_before: bool = False) -> None:
    """`as_before` says that this was already the winner when the campaign last stopped."""
    update(folder, folder / "winner.alg", f"{winner.tree}\n", as_before=as_before)


def reopen_problem(record: Record, index: int) -> Problem:
    """The problem of `record.instances[index]`, from the copy in the campaign's folder."""
    return open_problem(record.home / _copy_of(record.instances[index].fingerprint))


def _copy_of(fingerprint: str) -> str:
    return f"instances/{fingerprint[:16]}"


def _as_run(record: Record, plan: "Plan") -> dict[str, Any]:
    # Replicates have a copy of the instances each.
    home = f"{replicate_folder(Path(), plan.seeds[0])}/" if plan.seeds else ""

    def instances(role: str) -> list[dict[str, Any]]:
        return [_as_written(entry, home) for entry in record.instances if entry.role == role]

    settings = record.settings
    space = {"grammar": "grammar.bnf", "depth": settings.depth}
    optional = {
        "objective": settings.objective if settings.objective != "value" else None,
        "against": settings.against,
        "search": plan.search.model_dump(exclude_defaults=True),
        "race": plan.race.model_dump(exclude_defaults=True),
    }
    return {
        **({"tune": settings.tune} if settings.tune else space),
        "train": instances("train"),
        "test": instances("test"),
        "runs": record.budget,
        "seed": list(plan.seeds) or settings.seed,
        "start_from": list(settings.start_from),
        "baselines": [baseline.text for baseline in record.baselines],
        "repeats": settings.repeats,
        "plugins": [f"plugins/{name}" for name in settings.plugins],
        "patience": plan.patience,
        **{key: value for key, value in optional.items() if value},
    }


def _as_written(entry: Entry, home: str) -> dict[str, Any]:
    return {
        "name": entry.name,
        "path": home + _copy_of(entry.fingerprint),
        "work": [entry.least_work, entry.work] if entry.least_work else entry.work,
        **({} if entry.target is None else {"target": entry.target}),
    }

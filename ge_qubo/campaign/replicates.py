"""Several campaigns that differ only in their seed, in one folder."""

import json
from dataclasses import replace
from pathlib import Path

from ge_qubo.campaign.edits import write_whole
from ge_qubo.campaign.folder import check_free, write_inputs, write_winner
from ge_qubo.campaign.plan import Plan
from ge_qubo.campaign.record import (
    FORMAT,
    JOURNAL,
    REPLICATES,
    open_record,
    replicate_folder,
    replicate_seeds,
)
from ge_qubo.campaign.resume import phases_to_run
from ge_qubo.errors import InputError


def check_kind(plan: Plan, folder: Path) -> None:
    """Raises `InputError` if replicates would replace a single campaign, or lose a seed."""
    if plan.seeds and (folder / JOURNAL).exists():
        raise InputError(
            "this folder holds a single campaign, and seed is now a list. Restore the seed, or "
            "choose another output folder.",
            folder,
        )
    before = replicate_seeds(folder)
    if not set(before) <= set(plan.seeds):
        raise InputError(
            f"this folder holds replicates with the seeds {before}. Give a list with all of them, "
            "and any more, or choose another output folder.",
            folder,
        )


def replicates_of(plan: Plan, folder: Path) -> list[tuple[Plan, Path]]:
    """Each seed's plan and folder. All are checked before anything is written."""
    replicates = []
    for seed in plan.seeds:
        own = replace(plan, settings=replace(plan.settings, seed=seed), seeds=())
        check_free(home := replicate_folder(folder, seed))
        if (home / JOURNAL).exists():
            record = open_record(home)
            if not record.settings.replicate:
                cause = "this holds a campaign that is no replicate. Choose another output folder."
                raise InputError(cause, home)
            phases_to_run(record, own)
        replicates.append((own, home))
    write_whole(folder / REPLICATES, json.dumps({"format": FORMAT, "seeds": plan.seeds}) + "\n")
    return replicates


def write_summary(plan: Plan, folder: Path) -> None:
    """The files that make the whole folder stand for its best replicate."""
    record = open_record(folder)
    write_inputs(record, plan)
    if record.winner:
        write_winner(folder, record.winner)

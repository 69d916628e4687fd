"""Compares designers on the same grammar, instances and runs, by their winners on new instances.

Each finished campaign is appended to a file, so the same command goes on where it stopped. Lines
made with another grammar, scenario, search or price of work are ignored.
"""

import hashlib
import json
import os
import sys
from collections.abc import Callable
from concurrent.futures import as_completed
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from loky import get_reusable_executor

from experiments.designers.irace import irace
from experiments.designers.ours import evolution, sampling, with_aids
from experiments.designers.scenarios import (
    AIDS_SCENARIOS,
    SCENARIOS,
    TUNING_SCENARIOS,
    Trainer,
    held_out_values,
)
from experiments.designers.table import Outcome, table
from ge_qubo.algorithms.execution import ENGINE
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.evolution.loop import SEARCH_VERSION
from ge_qubo.evolution.space import Space, load_space

Designer = Callable[[Space, Trainer, int], str]


def smac3(space: Space, trainer: Trainer, seed: int) -> str:
    from experiments.designers.smac3 import smac3  # so that the other arms need no SMAC3

    return smac3(space, trainer, seed)


ARMS: dict[str, tuple[Designer, float]] = {  # each with its share of the runs
    "ours": (evolution, 1),
    "ours-half": (evolution, 0.5),
    "random": (sampling, 1),
    "irace": (irace, 1.008),  # with its defaults, it refuses fewer than 1008
    "smac3": (smac3, 1),
}
AIDS_ARMS: dict[str, tuple[Designer, float]] = {
    "all-aids": (with_aids, 1),
    **{
        f"no-{aid}": (partial(with_aids, **{aid: False}), 1)
        for aid in ("screen", "surrogate", "library")
    },
}
_ALL_ARMS = ARMS | AIDS_ARMS
_SMAC_SEEDS = 5  # its model takes far longer than the runs
# The last keeps SMAC's forest from starting a pool of threads for each prediction.
_ONE_CORE = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "LOKY_MAX_CPU_COUNT": "1"}
_ALL_SCENARIOS = SCENARIOS | AIDS_SCENARIOS | TUNING_SCENARIOS
_RESULTS = Path(__file__).parents[1] / "results" / "designers.jsonl"


def main(
    scenario: Annotated[list[str] | None, typer.Option(help=", ".join(_ALL_SCENARIOS))] = None,
    arm: Annotated[list[str] | None, typer.Option(help=", ".join(_ALL_ARMS))] = None,
    aids: Annotated[bool, typer.Option(help="Measure the search without each aid.")] = False,
    runs: int = 1000,
    seeds: int = 10,
    jobs: int = 1,
    out: Path = _RESULTS,
) -> None:
    scenarios = scenario or list(AIDS_SCENARIOS if aids else SCENARIOS)
    arms = arm or list(AIDS_ARMS if aids else ARMS)
    if unknown := {*scenarios} - {*_ALL_SCENARIOS} | {*arms} - {*_ALL_ARMS}:
        raise typer.BadParameter(f"unknown: {', '.join(sorted(unknown))}")
    plan = [
        (_setup(name, designer, runs), name, designer, seed)
        for seed in range(1, seeds + 1)
        for name in scenarios
        for designer in arms
        if designer != "smac3" or seed <= _SMAC_SEEDS
    ]
    done = {(each.setup, each.scenario, each.arm, each.seed): each for each in _read(out)}
    pool = get_reusable_executor(jobs, env=_ONE_CORE)
    futures = {pool.submit(_campaign, runs, *key): key for key in plan if key not in done}
    try:
        for count, future in enumerate(as_completed(futures), 1):
            outcome = done[futures[future]] = future.result()
            with out.open("a") as file:
                print(json.dumps(asdict(outcome)), file=file)
            print(f"{count}/{len(futures)}", *futures[future][1:], file=sys.stderr)
    finally:
        pool.shutdown(kill_workers=True)
    print(
        table(
            [done[key] for key in plan], references=("all-aids",) if aids else ("ours", "ours-half")
        )
    )


def _space(scenario: str) -> Space:
    return load_space(_ALL_SCENARIOS[scenario].grammar, Path(__file__).parent)


def _setup(scenario: str, arm: str, runs: int) -> str:
    space = _space(scenario)
    search = "" if _ALL_ARMS[arm][0] in (irace, smac3) else SEARCH_VERSION
    facts = (space.source_text, space.mapper.depth, _ALL_SCENARIOS[scenario], runs, ENGINE, search)
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _read(path: Path) -> list[Outcome]:
    lines = path.read_text().splitlines() if path.exists() else []
    return [Outcome(**json.loads(line)) for line in lines]


def _campaign(runs: int, setup: str, scenario: str, arm: str, seed: int) -> Outcome:
    designer, share = _ALL_ARMS[arm]
    space, trainer = _space(scenario), Trainer(_ALL_SCENARIOS[scenario], round(runs * share))
    before = sum(os.times()[:4])  # with child processes, for irace
    winner = parse(designer(space, trainer, seed)).text
    seconds = round(sum(os.times()[:4]) - before, 1)
    values = held_out_values(_ALL_SCENARIOS[scenario], winner)
    return Outcome(setup, scenario, arm, seed, winner, values, trainer.spent, seconds)


if __name__ == "__main__":
    typer.run(main)

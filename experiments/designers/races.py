"""Counts why candidates leave our races, and judges the winners on new instances."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Annotated

import typer

from experiments.designers.ours import evolution
from experiments.designers.scenarios import FAMILIES, Trainer, held_out_values
from experiments.designers.table import Outcome, table
from ge_qubo.evolution.generation import Generation
from ge_qubo.evolution.space import load_space
from ge_qubo.racing.settings import RaceSettings

ARMS: dict[str, Callable[..., str]] = {
    "ours": evolution,
    "plain": partial(evolution, race=RaceSettings(screen=False)),
}
_REPEATS = 3  # on each held-out instance


def main(
    arm: Annotated[list[str] | None, typer.Option(help=", ".join(ARMS))] = None,
    grammar: str = str(Path(__file__).parent / "grammar.bnf"),
    runs: int = 1000,
    seeds: int = 6,
) -> None:
    space, outcomes = load_space(grammar), []
    fates: defaultdict[str, Counter[str | None]] = defaultdict(Counter)
    for seed, family, name in product(range(1, seeds + 1), FAMILIES, arm or ["ours"]):
        began, generations = time.process_time(), list[Generation]()
        trainer = Trainer(FAMILIES[family], runs)
        winner = ARMS[name](space, trainer, seed, on_generation=generations.append)
        seconds = time.process_time() - began
        values = held_out_values(FAMILIES[family], winner, _REPEATS)
        outcomes.append(Outcome("", family, name, seed, winner, values, runs, seconds))
        for generation in generations:
            fates[name] += _fates(generation)
    print(table(outcomes, references=tuple(fates)))
    for name, counts in fates.items():
        print(f"\n{name}:", ", ".join(f"{fate} {count}" for fate, count in counts.most_common()))


def _fates(generation: Generation) -> Counter[str | None]:
    """Why each entrant that is no elite has left."""
    rules = {each.text: each.rule for each in generation.eliminations}
    gone = generation.ranking[len(generation.elites) :]
    return Counter(rules.get(text, "outranked") for text in gone)


if __name__ == "__main__":
    typer.run(main)

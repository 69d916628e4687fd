"""Our search, and the same races fed by random sampling."""

from typing import Any

from experiments.designers.scenarios import Trainer
from ge_qubo.evolution.loop import search
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import Space


def evolution(space: Space, trainer: Trainer, seed: int, **settings: Any) -> str:
    features, phases = trainer.features, [trainer.runs]
    return search(space, trainer, cases=features, phases=phases, seed=seed, **settings)[0]


def sampling(space: Space, trainer: Trainer, seed: int) -> str:
    return evolution(space, trainer, seed, settings=SearchSettings(sampling="random"))

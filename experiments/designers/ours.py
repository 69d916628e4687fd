"""Our search: as a whole, fed by random sampling, and without each of its aids."""

from typing import Any

from experiments.designers.scenarios import Trainer
from ge_qubo.evolution.library import shipped_library
from ge_qubo.evolution.loop import search
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import Space
from ge_qubo.racing.settings import RaceSettings


def evolution(space: Space, trainer: Trainer, seed: int, **settings: Any) -> str:
    features, phases = trainer.features, [trainer.runs]
    return search(space, trainer, cases=features, phases=phases, seed=seed, **settings)[0]


def sampling(space: Space, trainer: Trainer, seed: int) -> str:
    return evolution(space, trainer, seed, settings=SearchSettings(sampling="random"))


def with_library(space: Space, trainer: Trainer, seed: int, **settings: Any) -> str:
    return evolution(space, trainer, seed, library=shipped_library(), **settings)


def without_screen(space: Space, trainer: Trainer, seed: int) -> str:
    return with_library(space, trainer, seed, race=RaceSettings(screen=False))


def without_surrogate(space: Space, trainer: Trainer, seed: int) -> str:
    return with_library(space, trainer, seed, settings=SearchSettings(surrogate=False))

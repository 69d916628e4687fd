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


def with_aids(
    space: Space,
    trainer: Trainer,
    seed: int,
    screen: bool = True,
    surrogate: bool = True,
    library: bool = True,
) -> str:
    return evolution(
        space,
        trainer,
        seed,
        race=RaceSettings(screen=screen),
        settings=SearchSettings(surrogate=surrogate),
        library=shipped_library() if library else (),
    )

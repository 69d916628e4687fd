"""Our search, and the same races fed by random sampling."""

from collections.abc import Sequence

from experiments.designers.scenarios import Trainer
from ge_qubo.evolution.loop import Search, search
from ge_qubo.evolution.proposals import Nursery
from ge_qubo.evolution.space import Space


def evolution(space: Space, trainer: Trainer, seed: int) -> str:
    return search(space, trainer, instances=trainer.features, phases=[trainer.runs], seed=seed)[0]


class _Orphanage(Nursery):
    def newcomers(
        self, count: int, ranking: Sequence[str], focus: frozenset[int], born: int, progress: float
    ) -> list[str]:
        return super().newcomers(count, [], focus, born, progress)


class _Sampling(Search):
    nursery_type = _Orphanage


def sampling(space: Space, trainer: Trainer, seed: int) -> str:
    state = _Sampling(space, trainer, trainer.features, seed)
    state.run_phase(trainer.runs)
    return state.elites[0]

"""Our search, and the same races fed by random sampling."""

from collections.abc import Sequence

from experiments.designers.scenarios import Trainer
from ge_qubo.campaign.nursery import Nursery
from ge_qubo.campaign.search import Search, search
from ge_qubo.campaign.space import Space
from ge_qubo.racing.ledger import Ledger


def evolution(space: Space, trainer: Trainer, seed: int) -> str:
    return search(space, trainer, instances=trainer.instances, phases=[trainer.runs], seed=seed)[0]


class _Orphanage(Nursery):
    def newcomers(
        self, count: int, ranking: Sequence[str], born: int, progress: float
    ) -> list[str]:
        return super().newcomers(count, [], born, progress)


def sampling(space: Space, trainer: Trainer, seed: int) -> str:
    ledger = Ledger(trainer, trainer.instances, seed)
    state = Search(_Orphanage(space, ledger, seed), ledger, (), lambda generation: None)
    state.run_phase(trainer.runs)
    return state.elites[0]

"""Our search, and the same races fed by random sampling."""

from collections.abc import Sequence

from experiments.designers.scenarios import Trainer
from ge_qubo.evolution.candidate import Candidate
from ge_qubo.evolution.loop import search
from ge_qubo.evolution.proposals import Proposer
from ge_qubo.evolution.schedule import Turn
from ge_qubo.evolution.space import Space


def evolution(
    space: Space, trainer: Trainer, seed: int, proposer: type[Proposer] = Proposer
) -> str:
    features, phases = trainer.features, [trainer.runs]
    return search(
        space, trainer, instances=features, phases=phases, seed=seed, proposer_type=proposer
    )[0]


class _RandomSampling(Proposer):
    def propose(self, turn: Turn, leaders: Sequence[Candidate]) -> list[str]:
        return super().propose(turn, [])


def sampling(space: Space, trainer: Trainer, seed: int) -> str:
    return evolution(space, trainer, seed, _RandomSampling)

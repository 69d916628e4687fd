"""The solvers by name, and the version that tells whether a stored result is still theirs."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from experiments.peers import mqlib, samplers
from experiments.peers.protocol import Attempt, Solver
from ge_qubo.algorithms.execution import ENGINE, run_once
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.rehearsal import warm_up
from ge_qubo.problem.problem import Problem
from ge_qubo.reductions.prepare import prepare

SAMPLERS: dict[str, tuple[str, Callable[[Problem], Solver]]] = {
    "dwave-annealing": ("dwave-samplers", samplers.DwaveAnnealing),
    "dwave-tabu": ("dwave-samplers", samplers.DwaveTabu),
    "openjij": ("openjij", samplers.OpenJijAnnealing),
}
PEERS = (*SAMPLERS, *mqlib.HEURISTICS)


class Ours:
    def __init__(self, problem: Problem, algorithm: str) -> None:
        self._prepared, self._algorithm = prepare(problem), resolve_algorithm(algorithm)
        warm_up(self._prepared)

    def run(self, seconds: float, seed: int) -> Attempt:
        result = run_once(self._prepared, self._algorithm, seed=seed, time=seconds)
        return Attempt(result.x, result.seconds, result.moves)


@dataclass(frozen=True)
class Roster:
    """Builds solvers by name. Any name that is not a peer's is one of our algorithms."""

    mqlib: Path | None
    count_moves: bool = False

    def load(self, name: str, problem: Problem, scratch: Path) -> Solver:
        if name in SAMPLERS:
            return SAMPLERS[name][1](problem)
        if name in mqlib.HEURISTICS:
            assert self.mqlib is not None
            heuristic = mqlib.CountedTabu if self.count_moves else mqlib.Heuristic
            return heuristic(self.mqlib, name, problem, scratch)
        return Ours(problem, name)

    def version(self, name: str) -> str:
        if name in SAMPLERS:
            package = SAMPLERS[name][0]
            return f"{package} {metadata.version(package)}"
        if name in mqlib.HEURISTICS:
            return "MQLib"
        text = resolve_algorithm(name).text
        return f"engine {ENGINE}, text {hashlib.sha256(text.encode()).hexdigest()[:8]}"

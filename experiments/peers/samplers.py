"""dwave-samplers and OpenJij, each with its own defaults, stretched to fill a clock."""

from abc import ABC, abstractmethod
from math import ceil
from time import perf_counter

import dimod
import numpy as np

from experiments.peers.protocol import Attempt, as_bqm
from ge_qubo.problem.problem import Problem

_FILLED = 0.9  # a run that used less of its clock is made again, longer
_MOST_GROWTH = 4


def _vector(samples: dimod.SampleSet) -> np.ndarray:
    best = samples.first.sample
    return np.array([best[variable] for variable in range(len(best))])


class _Annealer(ABC):
    """One anneal as long as the clock. These samplers take sweeps, so pilots find their pace."""

    _sweeps_a_second: float | None = None

    @abstractmethod
    def _anneal(self, sweeps: int, seed: int) -> Attempt: ...

    def run(self, seconds: float, seed: int) -> Attempt:
        if self._sweeps_a_second is None:
            self._sweeps_a_second = self._pilot(min(seconds / 2, 1.0))
        sweeps = max(2, round(self._sweeps_a_second * seconds))
        attempt = self._anneal(sweeps, seed)
        while attempt.seconds < _FILLED * seconds:
            # Less its loading, a short run may seem to have taken no time at all.
            sweeps = ceil(sweeps * min(_MOST_GROWTH, seconds / attempt.seconds))
            attempt = self._anneal(sweeps, seed)
        self._sweeps_a_second = sweeps / attempt.seconds
        return attempt

    def _pilot(self, at_least: float) -> float:
        sweeps = 16
        while (seconds := self._anneal(sweeps, seed=0).seconds) < at_least:
            sweeps = round(sweeps * min(8, 1.5 * at_least / seconds))
        return sweeps / seconds


class DwaveAnnealing(_Annealer):
    def __init__(self, problem: Problem) -> None:
        from dwave.samplers import SimulatedAnnealingSampler

        self._sampler = SimulatedAnnealingSampler()
        self._bqm = as_bqm(problem).change_vartype(dimod.SPIN, inplace=False)
        # Its default range takes long to work out on a dense model, so it is asked for once.
        self._betas = self._sampler.sample(self._bqm, num_sweeps=1).info["beta_range"]
        # Its own timer includes building the neighbour lists, which is loading.
        self._loading = min(self._timed(sweeps=0, seed=0)[1] for _ in range(2))

    def _timed(self, sweeps: int, seed: int) -> tuple[dimod.SampleSet, float]:
        samples = self._sampler.sample(
            self._bqm, num_sweeps=sweeps, beta_range=self._betas, seed=seed
        )
        return samples, samples.info["timing"]["sampling_ns"] / 1e9

    def _anneal(self, sweeps: int, seed: int) -> Attempt:
        samples, seconds = self._timed(sweeps, seed)
        return Attempt(
            _vector(samples), max(seconds - self._loading, 1e-6), sweeps * len(self._bqm)
        )


class OpenJijAnnealing(_Annealer):
    def __init__(self, problem: Problem) -> None:
        import openjij

        self._sampler = openjij.SASampler()
        bqm = as_bqm(problem)
        self._sparse = not isinstance(problem.pairs, np.ndarray)
        if self._sparse:
            self._model = openjij.BinaryQuadraticModel(
                dict(bqm.linear), dict(bqm.quadratic), 0.0, bqm.vartype, sparse=True
            )
        else:
            linear, (rows, columns, weights), *_ = bqm.to_numpy_vectors()
            matrix = np.diag(linear)
            matrix[np.minimum(rows, columns), np.maximum(rows, columns)] = weights
            self._model = openjij.BinaryQuadraticModel.from_numpy_matrix(
                matrix, vartype=bqm.vartype.name, sparse=False
            )

    def _anneal(self, sweeps: int, seed: int) -> Attempt:
        samples = self._sampler.sample(
            self._model, num_sweeps=sweeps, sparse=self._sparse, seed=seed
        )
        return Attempt(_vector(samples), samples.info["execution_time"] / 1e6)


class DwaveTabu:
    def __init__(self, problem: Problem) -> None:
        from dwave.samplers import TabuSampler

        self._sampler = TabuSampler()
        self._bqm = as_bqm(problem).change_vartype(dimod.BINARY, inplace=False)
        self._loading = min(self._timed(timeout=0.001, seed=0)[1] for _ in range(2))
        self._allowance = 0.0  # for the part of its loading that it counts against its timeout

    def _timed(self, timeout: float, seed: int) -> tuple[dimod.SampleSet, float]:
        start = perf_counter()
        samples = self._sampler.sample(self._bqm, timeout=round(1000 * timeout), seed=seed)
        return samples, perf_counter() - start

    def run(self, seconds: float, seed: int) -> Attempt:
        while True:
            samples, elapsed = self._timed(seconds + self._allowance, seed)
            used = elapsed - self._loading
            if used >= _FILLED * seconds:
                return Attempt(_vector(samples), used)
            self._allowance += seconds - used

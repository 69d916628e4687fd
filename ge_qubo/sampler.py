"""ge-qubo as a dimod sampler."""

from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

try:
    import dimod
except ImportError as error:
    raise ImportError("the sampler needs dimod: pip install 'ge-qubo[dimod]'") from error

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.api.sampling import Reads, read
from ge_qubo.api.solving import Solver
from ge_qubo.errors import InputError
from ge_qubo.problem.cqm import dqm_problem, is_dqm, with_folded
from ge_qubo.problem.declared import Declared
from ge_qubo.problem.problem import Problem

MAX_READS = 10**6
_PARAMETERS = (
    "num_reads",
    "seed",
    "time_limit",
    "work",
    "target",
    "threads",
    "initial_states",
    "algorithm",
)


class EvolvedSampler(dimod.Sampler, dimod.PolySampler):
    """Minimises any of dimod's models, with one independent run for each read.

    `algorithm` is a name, algorithm text, a file of it, or a campaign folder. With none it is
    `default`, except that many reads with no budget may be the replicas of one anneal.
    """

    def __init__(self, algorithm: Any = None) -> None:
        self.algorithm = resolve_algorithm("default" if algorithm is None else algorithm)
        self._has_choice = algorithm is None

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in _PARAMETERS} | {"algorithm": ["algorithm"]}

    @property
    def properties(self) -> dict[str, Any]:
        return {"algorithm": str(self.algorithm)}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        num_reads: int | None = None,
        seed: int | None = None,
        time_limit: float | None = None,
        work: float | None = None,
        target: float | None = None,
        threads: int = 1,
        initial_states: Any = None,
        algorithm: Any = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """The best solution of each of `num_reads` runs.

        `time_limit` is in seconds for the whole call, and is shared among the reads. `work` is a
        budget for each read, which with a `seed` makes the samples repeatable. With neither, the
        more reads there are, the shorter each is. A read ends early at an energy of `target` or
        less, and is the best of `threads` runs side by side.

        Reads start from `initial_states` (anything that dimod.as_samples takes) in turn, which may
        leave variables out; if there are more reads than states, the rest start as the algorithm
        does by itself. Ctrl-C gives the reads so far.
        """
        self.remove_unknown_kwargs(**unknown)
        reads = self._read(
            Problem.from_bqm(bqm),
            num_reads=num_reads,
            seed=seed,
            time_limit=time_limit,
            work=work,
            target=target,
            threads=threads,
            initial_states=initial_states,
            algorithm=algorithm,
        )
        return _sample_set(reads, bqm.vartype, bqm)

    def sample_poly(self, polynomial: dimod.BinaryPolynomial, **options: Any) -> dimod.SampleSet:
        """As `sample`, with the same options, for terms of any order. It needs no strength."""
        problem = Problem.from_polynomial(polynomial)
        reads = self._read(problem, **self.remove_unknown_kwargs(**options))
        return _sample_set(reads, getattr(polynomial, "vartype", "BINARY"))

    def sample_dqm(self, dqm: dimod.DiscreteQuadraticModel, **options: Any) -> dimod.SampleSet:
        """As `sample`, with the same options. Each value is the number of a case."""
        if not is_dqm(dqm):
            raise InputError(f"expected a dimod DiscreteQuadraticModel, not a {type(dqm).__name__}")
        reads = self._read(dqm_problem(dqm), **self.remove_unknown_kwargs(**options))
        return _sample_set(reads, "DISCRETE")

    def sample_cqm(
        self,
        cqm: dimod.ConstrainedQuadraticModel,
        *,
        penalty: float | None = None,
        rtol: float | None = None,
        atol: float | None = None,
        **options: Any,
    ) -> dimod.SampleSet:
        """As `sample`, with the same options, for a constrained model.

        Energies, `is_feasible`, `is_satisfied` and `info["constraint_labels"]`
        are dimod's own. A constraint may be passed by `atol` + `rtol` * |its right-hand side|, in
        the search too. With neither, dimod's defaults judge the samples, and the search keeps to
        those and to its own tolerance. A read that finds no feasible solution gives its least
        infeasible one. `penalty` is that of `Problem.from_cqm`.
        """
        chosen = rtol is not None or atol is not None
        rtol, atol = _tolerance("rtol", rtol, 1e-6), _tolerance("atol", atol, 1e-8)
        problem = Problem.from_cqm(cqm, penalty)
        if declared := problem.declared:
            problem = replace(problem, declared=_as_dimod_judges(declared, cqm, rtol, atol, chosen))
        reads = self._read(problem, **self.remove_unknown_kwargs(**options))
        samples: Any = reads.vectors, list(problem.labels)
        if problem.folded:  # a sample set has a value for every variable
            rows = (dict(zip(problem.labels, x, strict=True)) for x in reads.vectors.tolist())
            samples = [with_folded(cqm, row) for row in rows]
        return dimod.SampleSet.from_samples_cqm(
            samples, cqm, rtol, atol, info=reads.info, sort_labels=False, **reads.efforts
        )

    def _read(
        self,
        problem: Problem,
        num_reads: int | None = None,
        seed: int | None = None,
        time_limit: float | None = None,
        initial_states: Any = None,
        algorithm: Any = None,
        **options: Any,
    ) -> Reads:
        """`options` are the solver's."""
        chosen = self.algorithm if algorithm is None else resolve_algorithm(algorithm)
        starts = _starts(initial_states, problem)
        reads = _whole("num_reads", (len(starts) or 1) if num_reads is None else num_reads, 1)
        if reads > MAX_READS:
            raise InputError(f"num_reads may be at most {MAX_READS:,}, not {reads:,}")
        if time_limit is not None and not (isinstance(time_limit, Real) and time_limit > 0):
            raise InputError(f"time_limit must be a positive number of seconds, not {time_limit!r}")
        if time_limit is not None and options.get("work") is not None:
            raise InputError("give time_limit or work, not both")
        entropy = np.random.SeedSequence(None if seed is None else _whole("seed", seed, 0))
        time = None if time_limit is None else min(time_limit, 10**30) / reads
        solver = Solver(problem, chosen, time=time, reads=reads, **options)
        seeds = entropy.generate_state(reads).tolist()
        made = read(solver, seeds, starts, may_choose=self._has_choice and algorithm is None)
        return made._replace(info=made.info | {"seed": entropy.entropy})


def _sample_set(reads: Reads, vartype: Any, bqm: Any = None) -> dimod.SampleSet:
    """A `bqm` values many replicas far quicker than one by one."""
    samples, values = (reads.vectors, list(reads.problem.labels)), reads.values
    if values is None:
        values = reads.evaluated() if bqm is None else bqm.energies(samples)
    energies = np.array(values, np.float64)
    return dimod.SampleSet.from_samples(
        samples, vartype, energies, info=reads.info, sort_labels=False, **reads.efforts
    )


def _as_dimod_judges(
    declared: Declared, cqm: Any, rtol: float, atol: float, is_chosen: bool
) -> Declared:
    """With dimod's tolerances as the most allowed, and as the least too if the user chose them."""
    rows, listed = declared.rows, cqm.constraints
    low, high, most = rows.low.copy(), rows.high.copy(), np.zeros(len(rows.low))
    for r, name in enumerate(declared.names):
        if name in listed:  # and is not the bounds of a variable, which are exact
            row = listed[name]
            most[r], bound = atol + rtol * abs(row.rhs), row.rhs - row.lhs.offset
            # Undo the allowance for the constant's rounding, unless a slack has widened the row.
            if all(cqm.vartype(u) is not dimod.REAL for u in row.lhs.variables):
                low[r], high[r] = (end if np.isinf(end) else bound for end in (low[r], high[r]))
    rows = rows._replace(low=low, high=high)
    return replace(declared, rows=rows, tolerance_range=(most * is_chosen, most))


def _tolerance(name: str, value: Any, default: float) -> float:
    if value is not None and not (isinstance(value, Real) and 0 <= float(value) < np.inf):
        raise InputError(f"{name} must be a finite number from 0, not {value!r}")
    return default if value is None else float(value)


def _whole(name: str, value: Any, least: int) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least}, not {value!r}")
    return int(value)


def _starts(states: Any, problem: Problem) -> list[dict[Any, int]]:
    """As in dimod's own samplers, states may be binary or spin whatever the model is."""
    if states is None:
        return []
    try:
        values, labels = dimod.as_samples(states)
    except (TypeError, ValueError) as error:
        raise InputError(f"initial_states are not samples: {error}") from None
    known = {*problem.labels, *problem.folded}
    if len(values) and (unknown := [label for label in labels if label not in known]):
        raise InputError(f"initial_states have {unknown[0]!r:.40}, which the model does not")
    if problem.domain != "integer" and not problem.folded:
        if not (np.isin(values, (0, 1)).all() or np.isin(values, (-1, 1)).all()):
            raise InputError("initial_states must hold only 0 and 1, or only -1 and +1")
        values = np.where(values == 1, 1, -1 if problem.domain == "spin" else 0)
    return [dict(zip(labels, row, strict=True)) for row in values.tolist()]

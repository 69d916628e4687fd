"""Running an algorithm on a prepared problem."""

from typing import Any

import numpy as np

from ge_qubo.algorithms.declared import DeclaredExecution
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.result import Result
from ge_qubo.algorithms.scored import Execution
from ge_qubo.problem.prepare import Prepared

# Raise this when the same text, seed and work would give another vector. A campaign cannot be
# resumed across such a change.
ENGINE = "4"

# Between them, these reach the kernels that most algorithms use.
_REHEARSAL = ("LS(BI)", "STS", "SA(length=2)", "SA(length=2, replicas=2)")
_rehearsed: set[tuple[object, ...]] = set()


def new_execution(prepared: Prepared, algorithm: Algorithm, **options: Any) -> Execution:
    """One of the kind that the problem needs. `options` are those of `Execution`."""
    return (DeclaredExecution if prepared.expansion else Execution)(prepared, algorithm, **options)


def run_once(
    prepared: Prepared,
    algorithm: Algorithm,
    *,
    seed: int,
    work: float | None = None,
    time: float | None = None,
    target: float | None = None,
    start: np.ndarray | None = None,
) -> Result:
    """Search in the calling thread."""
    execution = new_execution(
        prepared, algorithm, seed=seed, work=work, time=time, target=target, start=start
    )
    execution.search()
    return execution.result()


def warm_up(prepared: Prepared) -> None:
    """Compile the common kernels for this storage. Whoever first needs a rarer one compiles it."""
    model = prepared.model
    kind = (type(model.couplings), model.couplings.weights.dtype, model.graph is None)
    if kind not in _rehearsed:
        _rehearsed.add(kind)
        for text in _REHEARSAL:
            work = 1e6 + model.n * (200 + 2 * model.features["degree"])
            run_once(prepared, parse(text), seed=0, work=work)

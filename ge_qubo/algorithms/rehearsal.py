"""Short runs whose only purpose is to compile kernels."""

from ge_qubo.algorithms.execution import run_once
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.reductions.prepare import Prepared

# Between them, these reach the kernels that most algorithms use.
_FLIPS_REHEARSAL = ("LS(BI)", "STS", "SA(length=2)", "SA(length=2, replicas=2)")
_ROWS_REHEARSAL = ("CSA(length=2)", "CTS")
_rehearsed: set[tuple[object, ...]] = set()


def warm_up(prepared: Prepared) -> None:
    """Compile the common kernels for this storage. Whoever first needs a rarer one compiles it."""
    model = prepared.model
    texts = _ROWS_REHEARSAL if model.hard else _FLIPS_REHEARSAL
    kind = (texts, type(model.couplings), model.couplings.weights.dtype, model.graph is None)
    if kind not in _rehearsed:
        _rehearsed.add(kind)
        for text in texts:
            rehearse(prepared, parse(text), 1e6)


def rehearse(prepared: Prepared, algorithm: Algorithm, base_work: float) -> None:
    """A run of `base_work`, and more for the model's size: just enough to reach its kernels."""
    model = prepared.model
    work = base_work + model.n * (200 + 2 * min(model.features["degree"], 1000))
    run_once(prepared, algorithm, seed=0, work=work)

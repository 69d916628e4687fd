"""What a run does for users' components alone: their kernels, and the model as matrices."""

from __future__ import annotations

import inspect
from typing import TYPE_CHECKING, Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.runtime.prices import KERNEL_CALL, PYTHON_STEP
from ge_qubo.algorithms.runtime.walking import Walking
from ge_qubo.errors import InputError
from ge_qubo.kernels.compiler.waiting import off_the_clock
from ge_qubo.kernels.formulas.code import Code
from ge_qubo.kernels.layout import Sparse
from ge_qubo.kernels.plugins import Call, Kernel

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_OWN_RULE = -1
_WHEEL = 1000  # moves; a longer tenure goes round the timing wheel again


def is_built_in(kernel: Any) -> bool:
    return str(getattr(kernel, "__module__", "")).startswith("ge_qubo.kernels.")


def bound(run: Walking, kernel: Any, arguments: tuple[Any, ...]) -> Call:
    """A user's kernel with its arguments. Raises `InputError` if they do not suit each other."""
    if not isinstance(kernel, Kernel):
        raise InputError(f"{getattr(kernel, '__name__', kernel)} is no kernel. Put @kernel on it.")
    run.charge(2 * PYTHON_STEP)
    for argument in arguments:
        _check_argument(kernel, argument)
    tag = run.remember((bound, kernel, len(arguments)), lambda: _ready(kernel, len(arguments)))
    return Call(_OWN_RULE, tag, arguments, run.model.adjacency)


def walk(run: Walking, kernel: Any, arguments: tuple[Any, ...]) -> None:
    """Run a user's kernel on the walker as it stands."""
    call = bound(run, kernel, arguments)
    tabu = run.remember(_tabu_list, lambda: _tabu_list(run.n))
    run.charge(KERNEL_CALL)
    run.call(_calls().walk, call, tabu)


def couplings(run: Walking) -> csr_array:
    from scipy.sparse import csr_array

    stored = run.model.adjacency
    run.charge(100_000 + (4 if isinstance(stored, Sparse) else 20) * stored.weights.size)
    matrix = csr_array(run.model.pairs())
    matrix.eliminate_zeros()
    matrix.data = 2 * matrix.data.astype(np.int64)
    for array in (matrix.data, matrix.indices, matrix.indptr):
        array.flags.writeable = False
    return matrix


def rows(run: Any) -> tuple[csr_array, np.ndarray, np.ndarray]:
    from scipy.sparse import csr_array

    from ge_qubo.algorithms.runtime.neighbourhoods.flips import Flips

    # Declared rows belong to the outer run. Its variables come first here, and then slack bits.
    found = (Flips.of(run).outer if run.remembers(Flips.of) else run).model.constraints
    if found is None:
        return csr_array((0, run.n)), np.zeros(0), np.zeros(0)
    matrix = csr_array(found.rows.matrix, dtype=np.float64, copy=True)
    run.charge(100_000 + 10 * matrix.nnz)
    matrix.data[found.slack[matrix.indices]] = 0
    matrix.eliminate_zeros()
    matrix.resize(matrix.shape[0], run.n)
    totals = matrix.sum(axis=1) * found.complemented  # then the rows hold for 1 - x
    matrix, low, high = (
        (-matrix if found.complemented else matrix),
        found.rows.low - totals,
        found.rows.high - totals,
    )
    for array in (matrix.data, matrix.indices, matrix.indptr, low, high):
        array.flags.writeable = False
    return matrix, low, high


def _ready(kernel: Kernel, count: int) -> Any:
    try:
        inspect.signature(kernel.function).bind(*range(1 + count))
    except TypeError as error:
        raise kernel.fault(f"cannot take the walker and {count} more: {error}.") from None
    with off_the_clock():
        _calls()
        return kernel.tag


def _calls() -> Any:
    """Imported late, as it needs numba."""
    from ge_qubo.kernels.plugins import calls

    return calls


def _check_argument(kernel: Kernel, argument: Any) -> None:
    if type(argument) in (tuple, Code):
        for item in argument:
            _check_argument(kernel, item)
    elif isinstance(argument, int) and not -(1 << 63) <= argument < 1 << 63:
        raise kernel.fault(f"was given {argument}, which does not fit into 64 bits.")
    elif not isinstance(argument, int | float | np.number | np.bool_ | np.ndarray):
        kind = type(argument).__name__
        cures = {"Size": "run.size(...)", "Solution": "its x", "str": "a comparison with the word"}
        cures["Formula"] = "run.code(...)"
        cure = f" Give it {cures[kind]}." if kind in cures else ""
        raise kernel.fault(f"takes numbers, arrays and tuples of them, not a {kind}.{cure}")


def _tabu_list(n: int) -> Any:
    """Its one tenure is 0, as the kernel says when each ends."""
    tabu = kernels.tabu.new_tabu_list(n, np.array([_WHEEL], np.int32))
    return tabu._replace(tenures=np.zeros(1, np.int32))

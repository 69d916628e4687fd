"""How our kernels run a user's: as a whole walk, or to choose each flip."""

from typing import Any

from numba import NumbaError, UnsupportedBytecodeError, int64, types
from numba.extending import overload

from ge_qubo.kernels.compiler import jit
from ge_qubo.kernels.flips.selection import choose
from ge_qubo.kernels.flips.tabu import TabuList
from ge_qubo.kernels.layout import Walker
from ge_qubo.kernels.plugins import Call, walker  # noqa: F401  (declares the walker's members)
from ge_qubo.kernels.plugins.extension import OPTIONS, new_walker
from ge_qubo.kernels.plugins.faults import not_compiled
from ge_qubo.kernels.plugins.freezing import frozen


@jit.kernel
def walk(w: Walker, call: Call, tabu: TabuList) -> None:
    tabu.due[:] = -1
    _run(call, new_walker(w, call.adjacency, tabu, w.meter.moves))


@overload(choose, jit_options=OPTIONS)
def _choose(w: Any, rule: Any) -> Any:
    """By a user's rule. A flip that does not gain counts as none."""

    def by_kernel(w: Any, rule: Any) -> int:
        chooser = new_walker(w, rule.adjacency, None, w.meter.moves)
        k = int64(_run(rule, chooser))
        return k if k != -1 and chooser.gain(k) > 0 else -1

    return by_kernel if rule.instance_class is Call else None


def _run(call: Call, w: Any) -> Any:
    raise TypeError("only compiled code can call this")


@overload(_run, jit_options=OPTIONS)
def _users_code(call: Any, w: Any) -> Any:
    """Raises `InputError`, which numba passes on as it is, if the user's code is at fault."""
    _, tag, arguments, _ = call.types
    source, compiled, _ = frozen[next(iter(tag.fields))]
    try:
        *_, given, _ = compiled.get_call_template((w, *arguments.types), {})
    except (NumbaError, UnsupportedBytecodeError) as error:
        raise not_compiled(source, error) from None
    result = compiled.overloads[tuple(given)].signature.return_type
    if w.members["tabu"] == types.none and not isinstance(result, types.Integer):
        raise source.fault("must return a variable or -1, whichever way it ends.")

    def run(call: Any, w: Any) -> Any:
        return compiled(w, *call.arguments)

    return run

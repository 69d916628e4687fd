"""How functions become machine code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import overload, register_jitable

from ge_qubo.kernels.compiler import internals
from ge_qubo.kernels.layout import Dense

_F = TypeVar("_F", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", **internals.lean_options()}
_INLINE: Any = {**_OPTIONS, "forceinline": True}


def kernel(function: _F) -> _F:
    """Called from Python: compiled on first use for each storage, cached, and free of the GIL."""
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    internals.manage_compiling(dispatcher)
    return cast(_F, dispatcher)


def inline(function: _F) -> _F:
    """Called from kernels, and compiled into them."""
    return cast(_F, register_jitable(**_INLINE)(function))


def by_storage(dense: _F, sparse: _F) -> _F:
    """One primitive from its two forms. The couplings, its first argument, choose between them."""
    dense, sparse = inline(dense), inline(sparse)

    def primitive(couplings: Any, *arguments: Any) -> Any:
        raise TypeError("only compiled code can call this")

    @overload(primitive, jit_options=_INLINE)
    def choose(couplings: Any, *arguments: Any) -> Any:
        form = dense if couplings.instance_class is Dense else sparse

        def call(couplings: Any, *arguments: Any) -> Any:
            return form(couplings, *arguments)

        return call

    return cast(_F, primitive)

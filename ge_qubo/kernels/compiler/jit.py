"""How functions become machine code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

from ge_qubo.kernels.compiler import internals
from ge_qubo.kernels.layout import Dense

_F = TypeVar("_F", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", **internals.lean_options()}


def kernel(function: _F) -> _F:
    """Called from Python: compiled on first use for each storage, cached, and free of the GIL."""
    dispatcher = njit(nogil=True, **_OPTIONS, **internals.pipeline_options())(function)
    internals.manage_compiling(dispatcher)
    return cast(_F, dispatcher)


def inline(function: _F) -> _F:
    """Called from kernels, with every argument and by position, and compiled into them."""
    by_types(function, lambda *_: function)
    return function


def by_types(function: Callable[..., Any], choose: Callable[..., Any]) -> None:
    """In kernels, `function` stands for what `choose` gives for the types of its arguments.

    That may be None, for types that another definition serves.
    """
    internals.define_helper(function, choose, {**_OPTIONS, "forceinline": True})


def by_storage(dense: _F, sparse: _F) -> _F:
    """One primitive from its two forms. The couplings, its first argument, choose between them."""

    def primitive(couplings: Any, *arguments: Any) -> Any:
        raise TypeError("only compiled code can call this")

    by_types(primitive, lambda kind, *_: dense if kind.instance_class is Dense else sparse)
    return cast(_F, primitive)

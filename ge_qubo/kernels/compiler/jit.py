"""How functions become machine code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.extending import overload, register_jitable

from ge_qubo.kernels.compiler.cache import KernelCache, exclusive
from ge_qubo.kernels.layout import Dense
from ge_qubo.kernels.waiting import off_the_clock

_F = TypeVar("_F", bound=Callable[..., Any])

# Kernels never allocate. Without numba's runtime, passing an array counts no references.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINE: Any = {**_OPTIONS, "forceinline": True}


class _Kernel(CPUDispatcher):
    def compile(self, sig: Any) -> Any:
        # Waiting for another process counts as compiling, so no watchdog takes it for a hang.
        with off_the_clock(), global_compiler_lock, exclusive(self.py_func.__name__):
            return super().compile(sig)


def kernel(function: _F) -> _F:
    """Called from Python: compiled on first use for each storage, cached, and free of the GIL."""
    dispatcher: Any = _Kernel(function, targetoptions={**_OPTIONS, "nopython": True, "nogil": True})
    dispatcher._cache = KernelCache(function)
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

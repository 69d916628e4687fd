"""All use of numba's private API, with `pipeline.py`.

Where that API has changed, kernels still compile, but slowly and uncached.
"""

import gc
import logging
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.extending import overload

from ge_qubo.kernels.compiler.cache import CacheFile, folder
from ge_qubo.kernels.compiler.sources import Sources
from ge_qubo.kernels.compiler.waiting import off_the_clock

logger = logging.getLogger(__name__)

# The NUMBA_* settings that change the code, besides those that name a processor.
_SETTINGS = ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "SLP_VECTORIZE")


@contextmanager
def _if_numba_allows() -> Iterator[None]:
    """Abandons the block, with a warning, if numba is not as it expects."""
    try:
        yield
    except Exception:  # a changed API can fail in any way
        logger.debug("numba's private API failed.", exc_info=True)
        _warn_once()


@cache
def _warn_once() -> None:
    logger.warning(
        "The kernel cache does not work with numba %s, so each run may compile its kernels anew. "
        "Install a version of numba that ge-qubo requires: `pip check` names them.",
        numba.__version__,
    )


@cache
def _announce_compiling() -> None:
    logger.info("Compiling kernels for this machine. Later runs load them from a cache.")


def lean_options() -> dict[str, bool]:
    """Kernels never allocate. Without numba's runtime, passing an array counts no references."""
    with _if_numba_allows():
        from numba.core.cpu import CPUTargetOptions

        wanted = {"_nrt": False, "no_cfunc_wrapper": True}
        return {name: value for name, value in wanted.items() if hasattr(CPUTargetOptions, name)}
    return {}


def pipeline_options() -> dict[str, Any]:
    """Has numba compile a kernel by our shorter pipeline."""
    with _if_numba_allows():
        from ge_qubo.kernels.compiler.pipeline import Pipeline

        return {"pipeline_class": Pipeline}
    return {}


def define_helper(function: Any, choose: Callable[..., Any], options: dict[str, Any]) -> None:
    """Lets kernels call `function`. `choose` gives its code for the types of its arguments."""
    with _if_numba_allows():
        from ge_qubo.kernels.compiler import pipeline

        pipeline.define_helper(function, choose, options)
        return
    overload(function, jit_options=options, strict=False)(choose)


def processor() -> tuple[str, str, str]:
    """The platform, name and features that numba compiles for. All are empty if unknown."""
    with _if_numba_allows():
        from numba.core.registry import cpu_target

        platform, name, features = cpu_target.target_context.codegen().magic_tuple()
        return platform, name, features
    return "", "", ""


def manage_compiling(dispatcher: Any) -> None:
    """Makes a jitted function use our cache, and compile outside the run's time budget."""
    with _if_numba_allows():
        compile_for = dispatcher.compile
        kernel_cache = _KernelCache(dispatcher.py_func)

        def compile(signature: Any) -> Any:
            with off_the_clock(), ExitStack() as stack:
                with _if_numba_allows():
                    from numba.core.compiler_lock import global_compiler_lock

                    # Under this lock, a worker's watchdog does not take waiting for a hang.
                    stack.enter_context(global_compiler_lock)
                    if file := kernel_cache.file(signature):
                        stack.enter_context(file.turn_to_compile())
                if gc.isenabled():  # the compiler makes millions of objects, and keeps most
                    gc.disable()
                    stack.callback(gc.enable)
                return compile_for(signature)

        dispatcher.compile = compile
        from numba.core.caching import NullCache

        if not isinstance(dispatcher._cache, NullCache):
            raise TypeError("a dispatcher keeps its cache elsewhere")
        dispatcher._cache = kernel_cache


class _KernelCache:
    """What a dispatcher asks of its cache. A signature is the tuple of its arguments' types."""

    cache_path = None  # for `dispatcher.stats`

    def __init__(self, function: Any) -> None:
        self._function = function
        self._sources = Sources(function.__module__, function.__code__.co_filename)

    def file(self, signature: Any) -> CacheFile | None:
        """None if the kernel cannot be described in full, as when it is a closure."""
        function, digest, target = self._function, self._sources.digest(), processor()
        if function.__closure__ or not digest or not any(target) or not (place := folder()):
            return None
        line = function.__code__.co_firstlineno
        key = {
            "kernel": f"{function.__module__}.{function.__qualname__}, line {line}",
            "signature": signature,
            "sources": digest,
            "processor": target,
            "python": sys.implementation.cache_tag + getattr(sys, "abiflags", ""),
            **{library.__name__: library.__version__ for library in (numba, llvmlite, np)},
            **{name: getattr(numba.config, name, None) for name in _SETTINGS},
        }
        text = "\n".join(f"{name}: {value}" for name, value in key.items())
        return CacheFile(place, function.__name__, text)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with _if_numba_allows():
            from numba.core.compiler import CompileResult
            from numba.core.runtime import rtsys

            if (file := self.file(signature)) and (code := file.read()):
                # Not `context.refresh`, which imports all that compiling needs, and scipy's BLAS.
                rtsys.initialize(context)
                compiled_for, parts = pickle.loads(code)
                if compiled_for == signature:  # two types may print alike
                    return CompileResult._rebuild(context, *parts)
        _announce_compiling()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with _if_numba_allows():
            from numba.core.serialize import dumps

            # Code that holds an address, such as a large global array's, suits this process only.
            portable = not compiled.library.has_dynamic_globals and not compiled.lifted
            if portable and (file := self.file(signature)):
                file.write(dumps((signature, compiled._reduce())))

    def flush(self) -> None:
        """Asked for by `dispatcher.recompile`. Nothing is stale, since a key names its sources."""

"""Fixing all that a user's kernel depends on, and naming it by a hash of that.

numba compiles the values of global variables into the code. So the name covers the function's
bytecode and each value that it reads, other kernels included. It needs no file, and is the same
in a notebook, a plugin and a worker that has only the plugin's text.
"""

import dis
import hashlib
import inspect
import uuid
from collections.abc import Iterator
from itertools import pairwise
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from ge_qubo.kernels.compiler.internals import lean_options
from ge_qubo.kernels.compiler.sources import Sources
from ge_qubo.kernels.layout import new_record
from ge_qubo.kernels.plugins import Kernel, kernel

# What these do in compiled code depends only on versions, which the cache's key holds.
_LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "operator", "_operator"}
_CONSTANTS = (type(None), type(...), bool, int, float, complex, str, bytes, np.generic, np.dtype)
_CHECKS = {"boundscheck": True, "error_model": "python"}
_OWN_RANDOM = "draws random numbers that the run cannot repeat. Use w.random() or w.below(k)."
# A kernel such as `climb` does not import this package, so its own key would miss an edit here.
_OUR_SOURCES = Sources(__name__, __file__).digest() or uuid.uuid4().hex


class Frozen(NamedTuple):
    kernel: Kernel
    compiled: Any  # a numba function
    name: str


frozen: dict[str, Frozen] = {}  # by name


def tag_of(source: Kernel) -> Any:
    """A record whose one field has the kernel's name, which is thereby part of a signature."""
    return new_record(np.dtype([(_freeze(source, ()).name, "i1")]))


def _freeze(source: Kernel, callers: tuple[Any, ...]) -> Frozen:
    _check_form(source, callers)
    function, facts = source.function, [_OUR_SOURCES, _described(source.function.__code__)]

    def fixed(name: str, value: Any) -> Any:
        copy, description = _fixed(value, name, source, (*callers, function))
        facts.append(f"{name} = {description}")
        return copy

    code, cells = function.__code__, function.__closure__ or ()
    names = sorted(set(_globals_read(code, source)) & function.__globals__.keys())
    namespace = {name: fixed(name, function.__globals__[name]) for name in names}
    defaults = function.__defaults__ and fixed("a default", function.__defaults__)
    closure = tuple(
        CellType(fixed(name, cell.cell_contents))
        for name, cell in zip(code.co_freevars, cells, strict=True)
    )
    name = f"kernel_{hashlib.sha256(repr(facts).encode()).hexdigest()[:32]}"
    if name not in frozen:
        copy = FunctionType(code, {**namespace, "__name__": __name__}, None, defaults, closure)
        copy.__qualname__ = name  # two versions of a function must not share a symbol
        options = {**lean_options(), "forceinline": True, **_CHECKS}
        frozen[name] = Frozen(source, njit(no_cpython_wrapper=True, **options)(copy), name)
    return frozen[name]


def _check_form(source: Kernel, callers: tuple[Any, ...]) -> None:
    if source.function in callers:
        raise source.fault("calls itself, which kernels cannot do. Use a loop.")
    if inspect.isgeneratorfunction(source.function):  # it would hold a copy of the meter
        raise source.fault("yields, which kernels cannot do. Fill an array instead.")
    if source.function.__code__.co_exceptiontable:
        raise source.fault("has a `try` or a `with`, which could keep the run from ending.")


def _fixed(value: Any, name: str, user: Kernel, callers: tuple[Any, ...]) -> tuple[Any, str]:
    """A copy of a value that nothing will change, and a full description of it."""
    if isinstance(value, _CONSTANTS):
        return value, f"{type(value).__name__} {value!r}"
    if isinstance(value, Kernel) or hasattr(value, "py_func"):
        helper = _freeze(value if isinstance(value, Kernel) else kernel(value), callers)
        return helper.compiled, helper.name
    if type(value) is tuple:
        items = [_fixed(item, name, user, callers) for item in value]
        return tuple(copy for copy, _ in items), repr([description for _, description in items])
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        checksum = hashlib.sha256(value.tobytes()).hexdigest()
        return value.copy(), f"array {value.dtype} {value.shape} {checksum}"
    home = _home(value)
    if home.startswith(("random", "_random", "numpy.random")):
        raise user.fault(_OWN_RANDOM)
    if home.partition(".")[0] in _LIBRARIES and (callable(value) or isinstance(value, ModuleType)):
        return value, f"{home} {getattr(value, '__name__', value)}"
    if isinstance(value, FunctionType):
        raise user.fault(f"calls {name}, which is not compiled. Put @kernel on that too.")
    raise user.fault(
        f"reads {name}, which is a {type(value).__name__}. From outside, a kernel can use numbers, "
        "tuples, arrays, other kernels, math and numpy."
    )


def _home(value: Any) -> str:
    """The module that a value is, or comes from."""
    if isinstance(value, ModuleType):
        return value.__name__
    owner = getattr(value, "__self__", value)  # of a method, such as random.random
    return getattr(value, "__module__", None) or type(owner).__module__


def _globals_read(code: CodeType, source: Kernel) -> Iterator[str]:
    for first, second in pairwise(dis.get_instructions(code)):
        if first.opname == "LOAD_GLOBAL":
            if source.function.__globals__.get(first.argval) is np and second.argval == "random":
                raise source.fault(_OWN_RANDOM, first.positions and first.positions.lineno)
            yield first.argval
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _globals_read(inner, source)


def _described(code: Any) -> str:
    if not isinstance(code, CodeType):
        return repr(sorted(code, key=repr) if isinstance(code, frozenset) else code)
    constants = [_described(constant) for constant in code.co_consts]
    variables = code.co_names, code.co_varnames, code.co_freevars, code.co_argcount, code.co_flags
    return repr((code.co_name, code.co_code, code.co_exceptiontable, constants, variables))

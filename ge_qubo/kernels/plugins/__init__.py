"""Kernels that users write. This file needs no numba.

A user's function is never compiled alone. It is compiled into one of our kernels, as part of the
type of a `Call`, and so it is cached like any of them.
"""

import inspect
from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, NamedTuple

from ge_qubo.errors import InputError
from ge_qubo.kernels.layout import Couplings


class Halted(Exception):
    """Leaves a user's kernel when the run ends, so that its loops need not ask."""


class Kernel:
    """A user's function of a walker and further arguments."""

    def __init__(self, function: Callable[..., Any]) -> None:
        if not inspect.isfunction(function):
            raise InputError(f"@kernel belongs on a plain function, not on {function!r}.")
        self.function = function
        update_wrapper(self, function)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        raise self.fault("cannot be called from Python. Give it to run.walk or run.rule.")

    @cached_property
    def tag(self) -> Any:
        """Stands for the function as it is at its first use. Raises `InputError` if it cannot."""
        from ge_qubo.kernels.plugins.freezing import tag_of

        return tag_of(self)

    def fault(self, cause: str, line: int | None = None) -> InputError:
        code = self.function.__code__
        place = code.co_filename, line or code.co_firstlineno
        return InputError(f"the kernel {self.function.__name__} {cause}", *place)


def kernel(function: Callable[..., Any]) -> Kernel:
    """Compile a function of a `Walker` with numba, for `run.walk`, `run.rule` or other kernels."""
    return Kernel(getattr(function, "py_func", function))


class Call(NamedTuple):
    """A user's kernel with its arguments. It may stand wherever a `Rule` does."""

    kind: int  # as in a `Rule`, and none of the built-in ones
    tag: Any  # a record whose type names the function
    arguments: tuple[Any, ...]
    adjacency: Couplings

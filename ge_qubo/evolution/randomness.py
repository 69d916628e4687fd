"""Makes operators repeatable, although DEAP's custom is to draw from the global `random`.

Seeding that is not enough: other threads, such as a Dask client's, draw from it meanwhile. So
where a module of operators says `random`, it gets a stand-in that asks the campaign's generator
in the breeding thread, and the real module in every other thread and at every other time.
"""

import random
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from random import Random
from threading import RLock
from typing import Any

import numpy as np
from deap import algorithms
from deap.tools import crossover, emo, mutation, selection

_DEAPS_SCOPES = [module.__dict__ for module in (algorithms, crossover, emo, mutation, selection)]
_current: ContextVar[Any] = ContextVar("generator", default=random)
_breeding = RLock()  # modules and global generators are shared by all campaigns of a process


class _StandIn:
    def __getattr__(self, name: str) -> Any:
        return getattr(_current.get(), name, None) or getattr(random, name)


def generator() -> Random:
    """The generator of the campaign that is breeding in this thread."""
    return _current.get()


@contextmanager
def drawing_from(rng: Random, users_own: Iterable[Callable[..., Any]] = ()) -> Iterator[None]:
    """Within this, DEAP's operators and `users_own` draw from `rng`. All is put back afterwards."""
    theirs = [getattr(function, "__globals__", {}) for function in users_own]
    with _breeding, ExitStack() as undo:
        undo.callback(_current.reset, _current.set(rng))
        for scope in (*_DEAPS_SCOPES, *theirs):
            if scope.get("random") is random:
                undo.callback(scope.update, random=random)
                scope["random"] = _StandIn()
        if theirs:  # they may draw in other ways too, such as `np.random.normal`
            undo.callback(random.setstate, random.getstate())
            undo.callback(np.random.set_state, np.random.get_state())
            random.seed(rng.getrandbits(32))
            np.random.seed(rng.getrandbits(32))
        yield

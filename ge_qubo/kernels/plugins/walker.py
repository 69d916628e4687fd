"""The walker as users' kernels see it. Each use is checked and paid for, and may end the run."""

from collections.abc import Iterator

import numpy as np
from numba import int64, uint64

from ge_qubo.kernels import layout
from ge_qubo.kernels.compiler import vectors as v
from ge_qubo.kernels.compiler.jit import inline
from ge_qubo.kernels.flips.selection import ANY, best
from ge_qubo.kernels.flips.tabu import TabuList, forbid, release
from ge_qubo.kernels.flips.walker import gain, is_locked, move
from ge_qubo.kernels.formulas.code import Code
from ge_qubo.kernels.formulas.interpreter import evaluate, needs, result
from ge_qubo.kernels.meter import below, uniform
from ge_qubo.kernels.plugins import Halted
from ge_qubo.kernels.plugins.extension import is_halted, is_none, with_members
from ge_qubo.kernels.storage import FREE, LOCKED, edge, is_dense, raise_top, row

READ_PRICE, RANDOM_PRICE, FORBID_PRICE, NEIGHBOURS_PRICE = 1, 2, 4, 4
DENSE_ENTRY_PRICE = 3  # whether an entry is zero cannot be foreseen
_MOST = 1 << 61  # larger charges and tenures could overflow


@with_members(moving=("flip", "forbid", "best_tabu"))
class Walker:
    """A current solution with its gains. Only compiled code can use it.

    An improvement's walker cannot move, and has no tabu list. There, a variable that the search
    does not allow is tabu, and has a gain of 0.
    """

    _inner: layout.Walker
    _adjacency: layout.Couplings
    _tabu: TabuList  # None for an improvement, which lacks the members that use it
    _first_move: int  # the run's count of moves when the walk began

    @property
    def n(self) -> int:
        """The number of variables."""
        _pay(self, READ_PRICE)
        return self._inner.tally.n

    @property
    def score(self) -> int:
        """The score of the current solution."""
        _pay(self, READ_PRICE)
        return self._inner.tally.score

    @property
    def best_score(self) -> int:
        """The best score of this walk."""
        _pay(self, READ_PRICE)
        return self._inner.tally.best

    def value(self, i: int) -> int:
        """0 or 1."""
        return int64(self._inner.x[uint64(_variable(self, i, READ_PRICE))])

    def gain(self, i: int) -> int:
        """What flipping i would add to the score."""
        k = _variable(self, i, READ_PRICE)
        return 0 if is_none(self._tabu) and is_locked(self._inner, k) else gain(self._inner, k)

    def flip(self, i: int) -> None:
        """Flip i, be it tabu or not. The best solution of the walk is kept."""
        w = self._inner
        if not move(w, _variable(self, i, 0)):
            raise Halted
        release(w, self._tabu, w.meter.moves - self._first_move)

    def neighbours(self, i: int) -> Iterator[tuple[int, int]]:
        """Each variable j that interacts with i, and what x[i] x[j] adds to the score."""
        k = _variable(self, i, NEIGHBOURS_PRICE)
        first, last = row(self._adjacency, k)
        _pay(
            self, (last - first) * (DENSE_ENTRY_PRICE if is_dense(self._adjacency) else READ_PRICE)
        )
        return _neighbours(self._adjacency, k, first, last)

    def forbid(self, i: int, flips: int) -> None:
        """Make i tabu for at least the next so many flips."""
        w, k = self._inner, _variable(self, i, FORBID_PRICE)
        if flips > 0:
            last = w.meter.moves - self._first_move + min(int64(flips), _MOST) - 1
            forbid(w, self._tabu, k, last)
            raise_top(w, k)

    def is_tabu(self, i: int) -> bool:
        return is_locked(self._inner, _variable(self, i, READ_PRICE))

    def best_free(self) -> int:
        """The variable that gains most of those that are not tabu, or -1 if all are."""
        _pay(self, READ_PRICE)
        return best(self._inner, FREE, ANY)

    def best_tabu(self, above: int) -> int:
        """The tabu variable that gains most, if that is more than `above`, and else -1."""
        _pay(self, READ_PRICE)
        bias = v.bias_of(self._inner.keys)  # no gain reaches it
        return best(self._inner, LOCKED, bias + 1 + max(-bias, min(int64(above), bias - 2)))

    def below(self, count: int) -> int:
        """A random whole number from 0 to count - 1."""
        _pay(self, RANDOM_PRICE)
        if not 0 < count <= 1 << 32:
            raise ValueError("w.below(k) needs a k from 1 to 2**32")
        return below(self._inner.meter, count)

    def random(self) -> float:
        """A random number from 0 up to 1."""
        _pay(self, RANDOM_PRICE)
        return uniform(self._inner.meter)

    def evaluate(self, code: Code, values: np.ndarray) -> float:
        """The formula of `run.code`, for these values of its variables. It is never NaN."""
        for k in range(min(len(code.table), 63)):
            if needs(code, k):
                if k >= len(values):
                    raise IndexError("w.evaluate needs a value for each name given to run.code")
                code.table[k, 0] = values[k]
        _pay(self, evaluate(self._inner.meter, code, 1))
        return result(code, 0)

    def charge(self, units: int) -> None:
        """Pay for work on arrays of your own: about one unit a nanosecond."""
        _pay(self, max(1, min(int64(units), _MOST)))


@inline
def _pay(w: Walker, price: int) -> None:
    meter = w._inner.meter
    if is_halted(meter) or meter.spent + price > meter.limit:
        meter.halted = 1
        raise Halted
    meter.spent += price


@inline
def _variable(w: Walker, i: int, price: int) -> int:
    """Pay, and give i if it is a variable."""
    _pay(w, price)
    if uint64(i) >= uint64(w._inner.tally.n):
        raise IndexError("a variable is from 0 to n - 1, and best_free or best_tabu may give -1")
    return int64(i)


@inline
def _neighbours(
    adjacency: layout.Couplings, i: int, first: int, last: int
) -> Iterator[tuple[int, int]]:
    """It cannot pay as it goes: a generator would hold a copy of the meter."""
    for at in range(first, last):
        j, weight = edge(adjacency, i, at)
        if weight != 0:
            yield int64(j), 2 * int64(weight)

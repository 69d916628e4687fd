"""Trying every solution of a small model."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ge_qubo.algorithms.runtime.prices import NUMPY_CALL, rows_price, violation_price
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution
from ge_qubo.model.model import MOST_ENUMERATED, Model

if TYPE_CHECKING:
    from ge_qubo.problem.rows import Rows

_LOAD_PRICE = 8  # of one row, for one solution
_BLOCK = 2**17  # values of variables and rows, held at a time
Pay = Callable[[float], None]


class _TooDearError(Exception):
    pass


def enumerate_all(run: Run) -> Solution | None:
    """An optimum, drawn at random if there are several. None if the budget does not allow that.

    Under rows the price shows only on the way, so it gives up at half of what is left.
    """
    if run.model.free_count > MOST_ENUMERATED:
        return None
    spare = run.budget.left() / (2 if run.model.hard else 1)

    def pay(price: float) -> None:
        nonlocal spare
        if (spare := spare - price) < 0:
            raise _TooDearError
        run.charge(price)

    try:
        (best,) = best_of_all(run.model, 1, pay, run.rng)
    except _TooDearError:
        return None
    run.budget.meter["moves"] += 1 << run.model.free_count
    run.archive.is_complete = True
    return run.offer(best)


def draw_optima(run: Run, count: int) -> list[Solution]:
    """So many independent draws from the optima of a small model without hard rows."""
    run.charge(_scoring_price(run.n))
    scores = _all_scores(run.model)
    best = int(scores.max())
    optima = np.flatnonzero(scores == best)
    places = optima[run.rng.integers(0, len(optima), count)]
    return [Solution(x, best) for x in (places[:, None] >> np.arange(run.n) & 1).astype(np.int8)]


def _scoring_price(n: int) -> float:
    return (3 << n) + (20 + n * n // 2) * NUMPY_CALL


def best_of_all(
    model: Model, count: int, pay: Pay = lambda _: None, rng: np.random.Generator | None = None
) -> list[Solution]:
    """The `count` best solutions, best first: only feasible ones, unless there is none.

    `rng` draws the first among its equals.
    """
    if model.hard and model.hard.encoding:
        return _best_encoded(model, count, pay, rng)
    n = model.n
    pay(_scoring_price(n))
    scores = _all_scores(model)

    def ranked(places: np.ndarray) -> Iterator[Solution]:
        for place in _best_first(scores, places, rng):
            pay(violation_price(model))
            x = (place >> np.arange(n) & 1).astype(np.int8)
            yield Solution(x, int(scores[place]), model.violation(x))

    places = everywhere = np.arange(1 << n)
    if not model.hard:
        return list(islice(ranked(places), count))
    # Doubles sift out what is surely infeasible, and the user's own rows judge the rest.
    rows = model.hard.relaxed()
    for excess in _excesses(rows, pay):
        places = places[excess(places) <= 0]
    if feasible := list(islice((each for each in ranked(places) if not each.violation), count)):
        return feasible
    totals = sum(np.maximum(excess(everywhere), 0) for excess in _excesses(rows, pay))
    return list(islice(ranked(np.flatnonzero(totals == np.min(totals))), count))


def _best_encoded(
    model: Model, count: int, pay: Pay, rng: np.random.Generator | None
) -> list[Solution]:
    """Tries the free variables only, a block of solutions at a time, and derives the helpers."""
    from scipy.sparse import csr_array

    hard, pairs = model.hard, csr_array(model.pairs(), dtype=np.int64)
    assert hard is not None and hard.encoding is not None
    encoding, rows = hard.encoding, hard.relaxed()
    free, entries = np.setdiff1d(np.arange(model.n), hard.helpers[0]), pairs.nnz + rows.matrix.nnz
    each = entries + 10 * len(rows.low) + 8 * encoding.n + encoding.excesses.matrix.nnz
    pay(rows_price(model) + (each + 20 * encoding.excesses.sizes.nnz << len(free)))

    def vectors(places: np.ndarray) -> np.ndarray:
        x = np.zeros((model.n, len(places)), np.int8)
        x[free] = places >> np.arange(len(free))[:, None] & 1
        hard.derive(x)
        return x

    everywhere = np.arange(1 << len(free))
    scores, excesses = np.zeros_like(everywhere), np.zeros(len(everywhere))
    step = max(16, _BLOCK // (encoding.n + len(rows.low) + 1))
    for places in np.split(everywhere, everywhere[step::step]):
        pay(0)  # which notices Ctrl-C and the end of the time
        x = vectors(places)
        scores[places] = ((model.gains[:, None] + pairs @ x) * x).sum(axis=0)
        loads = (rows.matrix @ x).T
        excesses[places] = np.maximum(np.maximum(rows.low - loads, loads - rows.high), 0).sum(1)

    def ranked(places: np.ndarray) -> Iterator[Solution]:
        seen = set()  # an integer may have two sets of bits for one value
        for place in _best_first(scores, places, rng):
            pay(violation_price(model))
            x = vectors(np.array([place]))[:, 0]
            if (values := encoding.lift(hard.substitution.lift(x)).tobytes()) not in seen:
                seen.add(values)
                yield Solution(x, int(scores[place]), hard.violation(x))

    feasible = (each for each in ranked(np.flatnonzero(excesses == 0)) if not each.violation)
    nearest = ranked(np.flatnonzero(excesses == excesses.min()))
    return list(islice(feasible, count)) or list(islice(nearest, count))


def _best_first(
    scores: np.ndarray, places: np.ndarray, rng: np.random.Generator | None
) -> Iterator[int]:
    values = -scores[places]
    if rng and len(places):
        first = rng.choice(np.flatnonzero(values == values.min()))
        places, values = np.roll(places, -first), np.roll(values, -first)
    return (places[at] for at, _ in least_first(lambda: values, len(places)))


def least_first(values_of: Callable[[], np.ndarray], count: int) -> Iterator[tuple[int, int]]:
    """Up to `count` places of an array and their values, least first, and ties by place.

    Many of these may be open at once, so each holds a few places, and asks for the array again
    when it needs more.
    """
    done = 0
    while done < count:
        values = values_of()
        wanted = min(count, len(values), 8 * done + 16)
        bound = np.partition(values, wanted - 1)[wanted - 1] if wanted else 0
        places = np.flatnonzero(values <= bound)
        places = places[np.argsort(values[places], kind="stable")[done:wanted]]
        few = list(zip(places.tolist(), values[places].tolist(), strict=True))
        count, done = min(count, len(values)), done + len(few)
        del values, places
        yield from few


def _all_scores(model: Model) -> np.ndarray:
    """The score of every x, at the place whose bit i is x[i]. Each variable doubles the table."""
    scores = np.zeros(1 << model.n, np.int64)
    doubled = model.pairs() @ (2 * np.eye(model.n, dtype=np.int64))
    for i in range(model.n):
        gains = _subset_sums(doubled[i, :i], model.gains[i], scores[1 << i : 2 << i])
        gains += scores[: 1 << i]
    return scores


def _excesses(rows: Rows, pay: Pay) -> Iterator[Callable[[np.ndarray], np.ndarray]]:
    """For each row, a function from places to how far their loads are outside its bounds."""
    n = rows.matrix.shape[1]
    half = n // 2
    first, second = np.empty(1 << half), np.empty(1 << n - half)
    for row, low, high in zip(rows.matrix.toarray(), rows.low, rows.high, strict=True):

        def excess(places: np.ndarray, low: float = low, high: float = high) -> np.ndarray:
            pay(_LOAD_PRICE * len(places) + (15 + 2 * n) * NUMPY_CALL)
            loads = first[places & len(first) - 1] + second[places >> half]
            return np.maximum(low - loads, loads - high)

        _subset_sums(row[:half], 0, first)
        _subset_sums(row[half:], 0, second)
        yield excess


def _subset_sums(values: np.ndarray, base: float, sums: np.ndarray) -> np.ndarray:
    """Fills in `base` plus each subset's sum, at the place whose bit i says if it has values[i]."""
    sums[0] = base
    for i, value in enumerate(values):
        np.add(sums[: 1 << i], value, out=sums[1 << i : 2 << i])
    return sums

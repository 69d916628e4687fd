"""Formulas in a weighted search: rating the moves on offer, and the rise of each weight."""

from typing import Any

from numba import int64, uint64

from ge_qubo.kernels.compiler.jit import inline
from ge_qubo.kernels.constrained.state import span
from ge_qubo.kernels.formulas.code import ABSENT, BATCH, Code
from ge_qubo.kernels.formulas.interpreter import evaluate, needs, result
from ge_qubo.kernels.weighting.ledger import MOVE_VARIABLES, Ledger, Program, Rules

_GAIN, _AGE, _FREQUENCY, _VALUE, _IDLE, _COST, _RELIEF, _CONSTRAINTS = range(len(MOVE_VARIABLES))
_LARGEST_RISE = 1e6


@inline
def offer(s: Ledger, rules: Rules, j: int, gain: float, saving: float, change: int) -> None:
    """List a move, unless it is tabu. A full list's last place goes to the one that gains most."""
    v, tally = s.variables[uint64(j)], rules.tally
    place = uint64(min(tally.offered, BATCH - 1))
    last = rules.offers[place]
    if v.flipped + v.tabu <= s.progress.step and (tally.offered < BATCH or gain > last.gain):
        last.variable, last.gain, last.saving, last.change = j, gain, saving, change
        tally.offered = place + 1


@inline
def _describe(p: Program, s: Ledger, rules: Rules, code: Code, count: int) -> None:
    """Fill the rows of the variables that the formula uses, for each move on offer."""
    table, offers, progress = code.table, rules.offers, s.progress
    per_rise = 1 / progress.rise  # weights fade in that the rise grows, which formulas do not see
    for k in range(uint64(count)):
        table[_GAIN, k] = offers[k].gain * per_rise
        table[_AGE, k] = progress.step - s.variables[uint64(offers[k].variable)].flipped
    if needs(code, _FREQUENCY):
        per_mean = len(rules.flips) / max(rules.tally.flips, 1)
        for k in range(uint64(count)):
            table[_FREQUENCY, k] = rules.flips[uint64(offers[k].variable)] * per_mean
    if needs(code, _VALUE) or needs(code, _IDLE):
        for k in range(uint64(count)):
            table[_VALUE, k] = s.variables[uint64(offers[k].variable)].x
            table[_IDLE, k] = progress.idle
    if needs(code, _COST) or needs(code, _RELIEF):
        per_term = 1 / rules.cost_unit
        for k in range(uint64(count)):
            table[_COST, k] = -offers[k].saving * per_term
            table[_RELIEF, k] = (
                offers[k].gain - progress.cost_weight * offers[k].saving
            ) * per_rise
    if needs(code, _CONSTRAINTS):
        for k in range(uint64(count)):
            table[_CONSTRAINTS, k] = len(span(p.columns, offers[k].variable))


@inline
def top_rated(
    meter: Any, p: Program, s: Ledger, rules: Rules, code: Code, pick: tuple[int, float, int]
) -> tuple[int, float, int]:
    """The move on offer that the formula rates highest, and of equal ones the longest at rest.

    With no formula or no choice, that is `pick`, the one that gains most. The list is emptied.
    """
    count, rules.tally.offered = rules.tally.offered, 0
    if code.result == ABSENT or count < 2:
        return pick
    _describe(p, s, rules, code, count)
    price = evaluate(meter, code, count)
    s.progress.work += price
    top, highest, ages = 0, result(code, 0), code.table[_AGE]
    for k in range(1, count):
        rating = result(code, k)
        if rating > highest or (rating == highest and ages[uint64(k)] > ages[uint64(top)]):
            top, highest = k, rating
    chosen = rules.offers[uint64(top)]
    return int64(chosen.variable), chosen.gain, int64(chosen.change)


@inline
def rise_factor(meter: Any, p: Program, s: Ledger, code: Code, place: int) -> float:
    """For the row at this place in the list of broken ones. Ask for the places in order."""
    if code.result == ABSENT:
        return 1.0
    progress, table = s.progress, code.table
    if place % BATCH == 0:
        count = min(progress.broken - place, BATCH)
        for k in range(count):  # in the order of ROW_VARIABLES
            number = s.broken[uint64(place + k)]
            r = s.rows[uint64(number)]
            table[0, k] = (r.over if r.load > r.high else r.under) * r.unit / progress.rise
            table[1, k] = max(r.load - r.high, r.low - r.load) / r.unit
            table[2, k] = len(span(p.rows, number))
            table[3, k], table[4, k] = progress.broken, progress.idle
        price = evaluate(meter, code, count)
        progress.work += price
    return min(max(result(code, place % BATCH), 0.0), _LARGEST_RISE)

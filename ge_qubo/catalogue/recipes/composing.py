"""From a recipe to its problem."""

import math
from dataclasses import replace
from functools import wraps
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from ge_qubo.catalogue.programs.program import Program
from ge_qubo.catalogue.recipes.choices import BETWEEN_LINES, Recipe
from ge_qubo.catalogue.recipes.constraints import KINDS, Plan
from ge_qubo.catalogue.recipes.costs import Cost, convex_cost, cut_cost, graph_cost, table_cost
from ge_qubo.catalogue.recipes.writing import Parts, declared, sufficient_penalty, with_penalties
from ge_qubo.problem.problem import Problem


@wraps(Recipe, assigned=["__doc__"], updated=[])  # so that a call takes a recipe's parameters
def recipe(**given: Any) -> Problem:
    chosen = Recipe(**given)
    parts = parts_of(chosen)
    if not chosen.kinds and chosen.variables != "integers":
        return _unconstrained(chosen, parts.cost)
    if not chosen.is_penalised:
        return declared(parts)
    penalty = chosen.strength * sufficient_penalty(parts, chosen.mending_flips)
    return with_penalties(parts, penalty, is_compact=chosen.writing == "compact")


def parts_of(chosen: Recipe) -> Parts:
    most = chosen.between("most", 3, 15) if chosen.variables == "integers" else 1
    n = max(6, chosen.n // most.bit_length())
    constrained, length = _layout(chosen, n)
    n = constrained if chosen.share == 100 else max(n, constrained)
    random = Program(n, constrained * max(chosen.rows, 12), chosen.seed)

    # A short row of a set has one planted variable, so these must be rare.
    has_sets = chosen.kind.shape == "short" and not chosen.kind.takes_integers
    ones = 100 / length if has_sets else chosen.between("ones", 10, 50)
    planted = random.chance(ones, n) * random.draw(1, most, n)
    planted[:2] = 1, 0  # sets are drawn from both values
    plan = Plan(random, planted[:constrained], length, chosen.rows)
    rows = [block for name in chosen.kinds for block in KINDS[name].draw(plan)]
    return Parts(_cost(chosen, n, most, plan), rows, planted, most)


def _layout(chosen: Recipe, n: int) -> tuple[int, int]:
    """How many variables are constrained, and the length of a short row."""
    count = max(6, n * chosen.share // 100)
    if chosen.kind.shape == "square":
        side = max(3, math.isqrt(count))
        return side**2, side
    length = min(chosen.length, count // 2)
    return count - count % length if chosen.kind.shape == "table" else count, length


def _cost(chosen: Recipe, n: int, most: int, plan: Plan) -> Cost:
    rng = plan.random.rng
    if chosen.constraints in BETWEEN_LINES:
        return table_cost(chosen, n // plan.length, plan.length, rng)
    cost = graph_cost(chosen, n, rng)
    if most > 1:
        cost = convex_cost(cost, most)
    if not chosen.kinds:
        return cost
    if chosen.variables == "spins":
        # Counts ask for a small cut, as in a bisection, and the others for a large one.
        keeps_sign = chosen.constraints == "counts" or chosen.kind.pull < 0  # already negated
        cost = cut_cost(cost if keeps_sign else cost._replace(pairs=-cost.pairs))
    # The constraints take the first variables, which should be anywhere in the graph.
    places = rng.permutation(n)
    pairs = coo_array((cost.pairs.data, (places[cost.pairs.row], places[cost.pairs.col])), (n, n))
    linear = cost.linear[np.argsort(places)]
    if chosen.constraints == "links":  # opening a site costs as much as serving a few customers
        linear[: plan.length] *= math.isqrt(len(plan.planted) // plan.length)
    return Cost(linear, pairs)


def _unconstrained(chosen: Recipe, cost: Cost) -> Problem:
    linear, pairs = cost
    problem = Problem.from_entries(len(linear), pairs.row, pairs.col, pairs.data)
    if chosen.variables == "spins" and chosen.fields == "none":
        return replace(problem, kind="cut", sense="max")
    return replace(problem, kind="ising" if chosen.variables == "spins" else "qubo", linear=linear)

"""PyQUBO's compiled models and their output, read as the polynomial that their author wrote.

To make a model quadratic, PyQUBO puts a new variable z, named `u * v`, for the product of u and v,
and adds strength * (u v - 2 u z - 2 v z + 3 z). That penalty is 0 where z = u v, but the strength
is often too weak to make z = u v the best choice. Here z is tied to its factors for certain.
"""

import logging
import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array, triu

from ge_qubo.errors import InputError
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.frames import is_instance
from ge_qubo.problem.labelled import dict_terms, number_terms
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.terms import Terms

log = logging.getLogger(__name__)


Product = tuple[int, int, int]  # the positions of z, u and v among the labels


def is_pyqubo(value: Any) -> bool:
    return is_instance(value, "cpp_pyqubo", "Model") or is_instance(value, "cpp_pyqubo", "Base")


def compiled_problem(model: Any) -> Problem:
    """The problem of a compiled model. Raises InputError for an expression, or placeholders."""
    if hasattr(model, "compile"):
        raise InputError("this is a PyQUBO expression; give expression.compile()")
    try:
        qubo, offset = model.to_qubo()
    except (ValueError, RuntimeError) as error:
        cure = "if it has placeholders, give model.to_qubo(feed_dict=...)"
        raise InputError(f"the model gives no QUBO ({error}); {cure}") from None
    labels, *entries = number_terms(dict_terms(qubo), order=model.variables)
    problem = Problem.from_entries(len(labels), *entries, offset=offset, labels=labels)
    return with_products_tied(problem, compiled=True)


def with_products_tied(problem: Problem, compiled: bool = False) -> Problem:
    """The problem, changed so that in any optimum each product equals that of its factors."""
    products = _products(problem, compiled)
    if not products:
        return problem
    return _by_rows(problem, products) if problem.kind == "qubo" else _by_penalty(problem, products)


def warn_of_products(problem: Problem) -> Problem:
    """For a bare BQM or dictionary, whose own energy is what the user asks for."""
    if products := _products(problem, compiled=False):
        log.warning(
            "This QUBO is solved as it stands, so %.60r may differ from the product that it names. "
            "To solve the polynomial, give PyQUBO's compiled model, or all that to_qubo() returns.",
            problem.labels[products[0][0]],
        )
    return problem


def _products(problem: Problem, compiled: bool) -> list[Product]:
    """The variables with a product's name and its penalty, each before its factors.

    A strength of 0 leaves no penalty to see, and is believed only of a `compiled` model.
    """
    labels = () if isinstance(problem.labels, range) or problem.kind == "cut" else problem.labels
    names = [label for label in labels if isinstance(label, str) and " * " in label]
    index: dict[Hashable, int] = {label: k for k, label in enumerate(labels)} if names else {}
    products, pairs = [], problem.pairs
    for name in sorted(names, key=len, reverse=True):
        for sign in re.finditer(r" \* ", name):  # `a * b * c` is (a * b) * c or a * (b * c)
            z, u, v = index[name], index.get(name[: sign.start()]), index.get(name[sign.end() :])
            if u is None or v is None:
                continue
            strength = float(pairs[u, v])
            if (strength or compiled) and pairs[u, z] == pairs[v, z] == -2 * strength:
                products.append((z, u, v))
                break
    return products


def _by_rows(problem: Problem, products: list[Product]) -> Problem:
    """Replace each penalty with z <= u, z <= v and u + v - z <= 1.

    The search finds better solutions under these rows than under a penalty that is sure to hold.
    """
    terms, entries, names = [], [], list[Hashable]()
    for z, u, v in products:
        s = problem.pairs[u, v].item() * problem.pair_factor
        terms += [(u, v, -s), (u, z, 2 * s), (v, z, 2 * s), (z, z, -3 * s)]
        for row in ([(z, 1), (u, -1)], [(z, 1), (v, -1)], [(u, 1), (v, 1), (z, -1)]):
            entries += [((variable,), weight, len(names)) for variable, weight in row]
            names.append(problem.labels[z])
    rows = ProgramRows(names, Terms.listed(entries), high=[0, 0, 1] * len(products))
    declared = Problem.from_program(problem.labels, rows=rows).declared
    return replace(_plus(problem, terms, 0), declared=declared)


def _by_penalty(problem: Problem, products: list[Product]) -> Problem:
    """Spins take no constraints, so add a penalty that outweighs what flipping z can gain.

    In spins it is w (3 + 2 z - u - v + u v - 2 u z - 2 v z): 0 if z is right, else 4 w or more.
    """
    sizes = abs(problem.pairs.astype(np.float64)).sum(axis=1) * problem.pair_factor
    reach = (sizes + np.abs(problem.linear)).tolist()
    terms, constant = [], 0
    for z, u, v in products:
        w = int(reach[z] / 2) + 1  # flipping z changes the other terms by 2 * reach[z] at most
        terms += [(z, z, 2 * w), (u, u, -w), (v, v, -w), (u, v, w), (u, z, -2 * w), (v, z, -2 * w)]
        constant += 3 * w
        reach[u] += 4 * w
        reach[v] += 4 * w
    return _plus(problem, terms, constant)


def _plus(problem: Problem, terms: list[tuple[int, int, Any]], constant: int) -> Problem:
    added = Problem.from_entries(problem.n, *zip(*terms, strict=True))
    pairs = triu(csr_array(problem.pairs, dtype=np.float64)) * problem.pair_factor
    total = Problem.from_matrix(pairs + triu(csr_array(added.pairs, dtype=np.float64)))
    linear, offset = problem.linear + added.linear, problem.offset + constant
    return replace(problem, linear=linear, pairs=total.pairs, pair_factor=1, offset=offset)

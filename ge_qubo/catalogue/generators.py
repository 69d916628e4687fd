"""Generator calls such as `torus:rows=20,seed=3`. A generator's signature declares its call."""

import inspect
import re
from collections.abc import Callable
from typing import Any, get_args

from ge_qubo.catalogue import graphs
from ge_qubo.catalogue.palubeckis import palubeckis
from ge_qubo.catalogue.penalties import knapsacks, permutations, schedules, subsets
from ge_qubo.catalogue.programs import integers, networks, plans, sets
from ge_qubo.catalogue.recipes.composing import recipe
from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.formats.text.lines import is_count, is_number, parse_number
from ge_qubo.problem.problem import Problem

GENERATORS: dict[str, Callable[..., Problem]] = {
    "palubeckis": palubeckis,
    "torus": graphs.torus,
    "random": graphs.random,
    "hubs": graphs.hubs,
    "planar": graphs.planar,
    "glass": graphs.glass,
    "ring": graphs.ring,
    "independent-set": subsets.independent_set,
    "colouring": schedules.colouring,
    "assignment": permutations.assignment,
    "qap": permutations.quadratic_assignment,
    "tsp": permutations.travelling_salesman,
    "knapsack": knapsacks.knapsack,
    "quadratic-knapsack": knapsacks.quadratic_knapsack,
    "generalised-assignment": knapsacks.generalised_assignment,
    "portfolio": subsets.portfolio,
    "bisection": subsets.bisection,
    "set-partitioning": subsets.set_partitioning,
    "job-shop": schedules.job_shop,
    "covering": sets.covering,
    "packing": sets.packing,
    "partitioning": sets.partitioning,
    "clauses": sets.clauses,
    "multi-knapsack": sets.multi_knapsack,
    "quadratic": sets.quadratic,
    "products": sets.products,
    "location": networks.location,
    "flow": networks.flow,
    "linearised-assignment": networks.linearised_assignment,
    "precedence": plans.precedence,
    "roster": plans.roster,
    "tournament": plans.tournament,
    "bin-packing": plans.bin_packing,
    "fewest-colours": plans.fewest_colours,
    "integer-knapsack": integers.integer_knapsack,
    "lots": integers.lots,
    "transshipment": integers.transshipment,
    "cutting-stock": integers.cutting_stock,
    "polynomial": integers.polynomial,
    "recipe": recipe,
}

_CALL = re.compile(r"\s*([A-Za-z_-]{2,})\s*:([^/\\]*)")  # two letters, since C: is a drive


def is_call(text: str) -> bool:
    found = _CALL.fullmatch(text)
    return text in GENERATORS or bool(found and ("=" in text or found[1].lower() in GENERATORS))


def usage(name: str) -> str:
    """The call with its defaults, and a capital letter for each value that must be given."""
    parameters = inspect.signature(GENERATORS[name]).parameters.values()
    values = (
        f"{p.name}={p.name[0].upper() if p.default is p.empty else p.default}" for p in parameters
    )
    return f"{name}:{','.join(values)}"


def generate(call: str) -> Problem:
    name, _, arguments = (part.strip() for part in call.lower().partition(":"))
    if name not in GENERATORS:
        known = f"there are {', '.join(GENERATORS)}.{did_you_mean(name, GENERATORS)}"
        raise InputError(f"unknown generator {name!r}; {known}", call)
    try:
        return GENERATORS[name](**_arguments(name, arguments))
    except InputError as error:
        raise InputError(error.cause, call) from None


def _arguments(name: str, text: str) -> dict[str, Any]:
    parameters = inspect.signature(GENERATORS[name]).parameters
    arguments: dict[str, Any] = {}
    for item in filter(str.strip, text.split(",")):
        key, _, word = (part.strip() for part in item.partition("="))
        if key not in parameters:
            hint = did_you_mean(key, parameters)
            raise InputError(f"unknown parameter {key!r}; write {usage(name)}.{hint}")
        if key in arguments:
            raise InputError(f"{key} is given twice")
        arguments[key] = _value(parameters[key], word)
    for key, parameter in parameters.items():
        if key not in arguments and parameter.default is parameter.empty:
            raise InputError(f"{key} is missing; write {usage(name)}")
    return arguments


def _value(parameter: inspect.Parameter, word: str) -> str | float:
    if choices := get_args(parameter.annotation):
        if word in choices:
            return word
        expected = f"one of {', '.join(choices)}"
    elif parameter.annotation is int:
        least = 0 if parameter.name == "seed" or parameter.default == 0 else 1
        if is_count(word) and parse_number(word) >= least:
            return int(parse_number(word))
        expected = f"a whole number from {least}"
    else:
        if is_number(word) and parse_number(word) >= 0:
            return parse_number(word)
        expected = "a number from 0"
    raise InputError(f"{parameter.name} must be {expected}, not {word!r:.40}")

"""Shorter forms of a formula. They may round differently, so runs must confirm them."""

import math
from collections.abc import Iterator
from functools import reduce

from ge_qubo.algorithms.language.terms import Term, evaluated, is_constant, subterms

_Summand = tuple[float, Term]  # a coefficient, and what it multiplies: 1.0 in a constant


def tidied(term: Term) -> Term:
    """With constants worked out, like terms collected, and without what changes nothing."""
    if not isinstance(term, tuple):
        return term
    operator, *operands = term = (term[0], *map(tidied, term[1:]))
    if is_constant(term):
        value = float(evaluated(term, {}))
        return _rounded(value) if math.isfinite(value) else term
    if operator in ("/", "^") and operands[1] == 1:
        return operands[0]
    if operator in ("min", "max") and operands[0] == operands[1] and not _is_random(term):
        return operands[0]
    if operator not in ("+", "-", "*"):
        return term
    if operator == "*" and not _is_random(term):
        term = _with_powers_joined(term)
    collected: list[_Summand] = []
    for coefficient, factor in _summands(term):
        like = [at for at, (_, other) in enumerate(collected) if other == factor]
        if like and not _is_random(factor):  # two draws are not twice one
            collected[like[0]] = collected[like[0]][0] + coefficient, factor
        else:
            collected.append((coefficient, factor))
    if not all(math.isfinite(coefficient) for coefficient, _ in collected):
        return term
    return min(_sum(collected), term, key=lambda each: sum(1 for _ in subterms(each)))


def without_one_summand(term: Term) -> Iterator[tuple[Term, Term]]:
    """Each way to leave one side out of a sum or difference: what is struck, and what remains."""
    if not isinstance(term, tuple):
        return
    if term[0] in ("+", "-"):
        yield term[2], term[1]
        if term[0] == "+":
            yield term[1], term[2]
    for at in range(1, len(term)):
        for struck, rest in without_one_summand(term[at]):
            yield struck, (*term[:at], rest, *term[at + 1 :])


def _with_powers_joined(product: Term) -> Term:
    """x^a*y*x^b as x^(a + b)*y."""
    factors: list[Term] = []
    places: dict[Term, int] = {}  # of each base's power among the factors
    exponents: dict[Term, float] = {}
    for factor in _factors(product):
        match factor:
            case ("^", base, float(exponent)) if base in places:
                exponents[base] = _rounded(exponents[base] + exponent)
                factors[places[base]] = ("^", base, exponents[base])
            case ("^", base, float(exponent)) if math.isfinite(exponent):
                places[base], exponents[base] = len(factors), exponent
                factors.append(factor)
            case _:
                factors.append(factor)
    is_shorter = len(factors) < len(_factors(product))
    return reduce(lambda left, right: ("*", left, right), factors) if is_shorter else product


def _factors(term: Term) -> list[Term]:
    if isinstance(term, tuple) and term[0] == "*":
        return _factors(term[1]) + _factors(term[2])
    return [term]


def _summands(term: Term, coefficient: float = 1.0) -> Iterator[_Summand]:
    if isinstance(term, float):
        yield coefficient * term, 1.0
    elif isinstance(term, tuple) and term[0] in ("+", "-"):
        yield from _summands(term[1], coefficient)
        yield from _summands(term[2], coefficient if term[0] == "+" else -coefficient)
    elif isinstance(term, tuple) and term[0] == "*" and isinstance(term[1], float):
        yield from _summands(term[2], coefficient * term[1])
    elif isinstance(term, tuple) and term[0] == "*" and isinstance(term[2], float):
        yield from _summands(term[1], coefficient * term[2])
    else:
        yield coefficient, term


def _sum(summands: list[_Summand]) -> Term:
    def product(coefficient: float, factor: Term) -> Term:
        if factor == 1:
            return coefficient
        return factor if coefficient == 1 else ("*", coefficient, factor)

    def added(total: Term, summand: _Summand) -> Term:
        return ("+" if summand[0] > 0 else "-", total, product(abs(summand[0]), summand[1]))

    first, *rest = [(_rounded(c), factor) for c, factor in summands if c] or [(0.0, 1.0)]
    return reduce(added, rest, product(*first))


def _rounded(number: float) -> float:
    """So that 0.1 + 0.2 is written 0.3."""
    return float(f"{number:.12g}")


def _is_random(term: Term) -> bool:
    return any(isinstance(each, tuple) and each[0] == "rand" for each in subterms(term))

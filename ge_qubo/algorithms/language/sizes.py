"""Formulas, such as `gain + 0.1*sqrt(age)`, and sizes, such as `n/310 + rand(25)`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from lark import Token, Tree

from ge_qubo.algorithms.language import terms
from ge_qubo.algorithms.language.syntax import read_tree
from ge_qubo.algorithms.language.terms import Term
from ge_qubo.errors import InputError

MAX_TERMS = 100
UNBOUNDED = 1 << 60


@dataclass(frozen=True, init=False)
class Formula:
    """Made from a number or a text. The parameter that holds it says which names it may use."""

    term: Term

    def __init__(self, given: Term | Formula | Tree[Token]) -> None:
        if isinstance(given, str) and not isinstance(given, Token):
            given = read_tree(given, "sum")
        if isinstance(given, Tree) and sum(1 for _ in given.iter_subtrees()) > MAX_TERMS:
            raise InputError(f"a formula may have at most {MAX_TERMS} operations.")
        if isinstance(given, Tree | Token):
            term = terms.read_term(given)
        elif isinstance(given, Formula):
            term = given.term
        else:
            term = given if isinstance(given, tuple) else float(given)
        object.__setattr__(self, "term", term)

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return terms.write_term(self.term)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(t for t in terms.subterms(self.term) if isinstance(t, str)))

    @cached_property
    def operators(self) -> tuple[str, ...]:
        return tuple(term[0] for term in terms.subterms(self.term) if isinstance(term, tuple))

    @cached_property
    def is_random(self) -> bool:
        return "rand" in self.operators

    @property
    def is_constant(self) -> bool:
        return not (self.names or self.is_random)

    @property
    def is_plain(self) -> bool:
        """Whether it is a size of simple arithmetic over `n`, which reads well in a sentence."""
        return False

    def values(self, known: Mapping[str, Any] = {}, uniform: Callable[[], Any] = float) -> Any:
        """Unrounded, and NaN where undefined. `uniform` gives each `rand` numbers in [0, 1)."""
        if isinstance(self.term, float):
            return self.term
        return terms.evaluated(self.term, known, uniform)

    def given(self, known: Mapping[str, Term]) -> Self:
        """With these terms in the place of their names."""
        return type(self)(terms.substituted(self.term, known))


class Size(Formula):
    """A formula that counts something: `Size(5)`, `Size("n/10")` or `Size("min(20, n/4)")`."""

    @property
    def is_plain(self) -> bool:
        return {*self.names, *self.operators} <= {"n", "rand", "min", "max", *"+-*/"}

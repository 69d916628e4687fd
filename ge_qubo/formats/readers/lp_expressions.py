"""The expressions in an LP file: `3 x - y + [ 4 x * y + 2 x ^ 2 ] / 2 + 7`."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text.lines import parse_number
from ge_qubo.formats.text.tokens import BREAK, Tokens
from ge_qubo.problem.terms import Terms, term_blocks

# Gurobi's names may hold an index in brackets, as in x[1,2].
NAME = r"[^\s\d.,\-+*^:<>=\[\]/](?:[^\s\-+*^:<>=\[\]]++|\[[^\s\[\]*^]*\])*+"
WORD = re.compile(r"\S+")

# On the kinds of `Tokens`. Only the first term, of all or of a bracket, may lack a sign.
_GRAMMAR = re.compile(
    rb"(?:(?:[-+]++|(?<=[\0\[]))(?:(?:[02]\*?)?x(?:\*x|\^2)?|[02]|\[)|\](?:/[02])?|\0)*+[-+]*"
)
_EXPECTED = "expected a term such as `+ 2 x * y`"

Fault = Callable[[str, int], InputError]  # makes the exception for a cause and a place in the text
Span = tuple[int, int]


def parse_expressions(
    text: str, spans: Sequence[Span], error: Fault
) -> tuple[list[str], list[Terms]]:
    """The variables in order of appearance, and the terms. A term's row is its span's number."""
    tokens = Tokens(
        [text[start:end] for start, end in spans],
        NAME,
        lambda cause, number, position: error(cause, spans[number][0] + position),
    )
    if (end := _GRAMMAR.match(tokens.kinds).end()) < len(tokens.kinds):  # type: ignore[union-attr]
        raise tokens.error(_EXPECTED, end, quoting=True)
    begins = tokens.are("02x") & ~tokens.follow("02*^/")
    starts, values = np.flatnonzero(begins), tokens.values(parse_number)
    weights = values[starts] * tokens.signs(starts)

    names, variables = tokens.names()
    squares = np.flatnonzero(is_square := tokens.follow("^"))
    variables[squares] = variables[squares - 2]
    factors = np.flatnonzero(tokens.are("x") | is_square)
    degrees = np.bincount(begins.cumsum()[factors] - 1, minlength=len(starts))
    if b"[" in tokens.kinds or b"]" in tokens.kinds:
        _apply_brackets(tokens, values, starts, degrees, weights)
    return names, term_blocks(variables[factors], degrees, weights, tokens.owners[starts])


def _apply_brackets(
    tokens: Tokens, values: np.ndarray, starts: np.ndarray, degrees: np.ndarray, weights: np.ndarray
) -> None:
    """Give the terms within each bracket its sign, and divide them by the number after it."""
    opens, closes = tokens.are("["), tokens.are("]")
    depths = opens.cumsum() - closes.cumsum()
    inside = depths[starts] > 0
    divisors = np.flatnonzero(tokens.follow("/"))
    wrong = (depths < 0) | (depths > 1) | (tokens.are(BREAK) & (depths > 0))
    wrong[starts[inside & (degrees == 0)]] = wrong[divisors[values[divisors] == 0] - 2] = True
    if wrong.any():
        if tokens.are(BREAK)[first := int(wrong.argmax())]:
            raise tokens.error("the expression ends before its `]`", first)
        raise tokens.error(_EXPECTED, first, quoting=True)
    brackets = opens.cumsum()[starts[inside]] - 1
    by = np.ones(np.count_nonzero(opens), values.dtype)
    by[closes.cumsum()[divisors] - 1] = values[divisors]
    signed, by = weights[inside] * tokens.signs(np.flatnonzero(opens))[brackets], by[brackets]
    weights[inside] = np.where(signed % by != 0, signed / by, signed // by)

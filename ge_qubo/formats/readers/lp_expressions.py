"""An expression in an LP file: `obj: 3 x - y + [ 4 x * y + 2 x ^ 2 ] / 2 + 7`."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.programs import Polynomial
from ge_qubo.formats.text.lines import parse_number

NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
# Gurobi's names may hold an index in brackets, as in x[1,2].
NAME = r"[^\s\d.,\-+*^:<>=\[\]/](?:[^\s\-+*^:<>=\[\]]|\[[^\s\[\]*^]*\])*+"
WORD = re.compile(r"\S+")

_LABEL = re.compile(r"\s*+[^\s:]++[ \t]*:")
_TERM = re.compile(
    rf"(?P<signs>[-+\s]*+)(?:(?P<open>\[)|(?P<close>\])(?:\s*/\s*(?P<divisor>{NUMBER}))?"
    rf"|(?P<number>{NUMBER})?(?:\s*+(?(number)\*?)\s*+(?P<u>{NAME})"
    rf"(?:\s*\*\s*(?P<v>{NAME})|(?P<square>\s*\^\s*2)(?![\d.]))?)?)"
)

Fault = Callable[[str, int], InputError]  # makes the exception for a cause and a place in the text


@dataclass
class Expression:
    terms: Polynomial = field(default_factory=list)
    names: dict[str, None] = field(default_factory=dict)  # its variables, in order of appearance


def parse_expression(text: str, start: int, end: int, error: Fault) -> Expression:
    """Parse text[start:end], which may begin with a label."""
    expression = Expression()
    label = _LABEL.match(text, start, end)
    position, end = label.end() if label else start, start + len(text[start:end].rstrip())
    bracket: tuple[int, int] | None = None  # inside [ ]: the index of its first term, and its sign
    leading = True  # only the first term, of all or of a bracket, may lack a sign
    while position < end:
        term = _TERM.match(text, position, end)
        assert term is not None  # every part of the pattern is optional
        here, position = term.end("signs"), term.end()
        sign, signed = (-1) ** term["signs"].count("-"), bool(term["signs"].strip())
        try:
            number = parse_number(term["number"] or term["divisor"] or "1")
        except InputError as fault:
            raise error(fault.cause, here) from None

        if term["close"] and bracket and number and not signed:
            first, factor = bracket
            inside = expression.terms[first:]
            expression.terms[first:] = [(each, _divided(factor * w, number)) for each, w in inside]
            bracket = None
        elif term["open"] and not bracket and (signed or leading):
            bracket = len(expression.terms), sign
        elif term["u"] and (signed or leading):
            u, v = term["u"], term["u"] if term["square"] else term["v"]
            expression.terms.append(((u, v) if v else (u,), sign * number))
            expression.names[u] = expression.names[v or u] = None
        elif term["number"] and not bracket and (signed or leading):
            expression.terms.append(((), sign * number))
        else:
            found = text[here : here + 30].partition("\n")[0]
            raise error(f"expected a term such as `+ 2 x * y`, but found {found!r}", here)
        leading = bool(term["open"])
    if bracket:
        raise error("the expression ends before its `]`", end)
    return expression


def _divided(weight: int | float, divisor: int | float) -> int | float:
    return weight / divisor if weight % divisor else weight // divisor

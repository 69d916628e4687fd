"""Max-SAT in DIMACS' CNF and in WCNF, old and new. The value is the weight of the false clauses."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ge_qubo.errors import InputError
from ge_qubo.formats.readers.programs import product_of_literals
from ge_qubo.formats.text.lines import is_number, parse_number
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.limits import MAX_VARIABLES, check_size
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.terms import Terms

_HEADER = re.compile(r"p (?:cnf|(wcnf)) (\d{1,18}) (\d{1,18})(?(1)(?: (\S+))?)", re.IGNORECASE)
_LITERAL = re.compile(r"[-+]?\d{1,18}", re.ASCII)


class _Header(NamedTuple):
    """What the `p` line says. WCNF has had none since 2022."""

    weighted: bool = True
    n: int | None = None
    clauses: int | None = None
    top: float = math.inf  # a clause of at least this weight is hard


def read_wcnf(source: Source) -> Problem:
    lines = _lines(source)
    header = _header(source, *lines.pop(0)) if lines and lines[0][1][0] in "pP" else _Header()
    if header.n is None and (source.suffix == ".cnf" or not lines):
        raise source.error("expected the line `p cnf VARIABLES CLAUSES`, or weighted clauses")
    objective, terms, n, count = [], [], 0, 0
    names: list[str] = []
    lows, weights = [], []
    for count, (weight, literals) in enumerate(_clauses(source, lines, header), 1):
        n = max(n, 0, *map(abs, literals))
        if weight < math.inf and len(literals) <= 2:  # so that Max-2-SAT is a plain QUBO
            objective += product_of_literals([(abs(k) - 1, k > 0) for k in literals], weight)
        elif weight:  # some literal is true; a false clause falls short of that by exactly 1
            terms += [(abs(k) - 1, 1 if k > 0 else -1, len(names)) for k in literals]
            names.append(f"clause {count}")
            lows.append(1 - sum(k < 0 for k in literals))
            weights.append(weight)
    if header.clauses not in (None, count):
        raise source.error(
            f"the `p` line announces {header.clauses} clauses, but there are {count}"
        )
    linear = [Terms(*zip(*terms, strict=True))] if terms else []
    return Problem.from_program(
        range(1, (header.n or n) + 1),
        Terms.listed((factors, weight, 0) for factors, weight in objective),  # type: ignore[misc]
        ProgramRows(names, linear, low=lows, weights=weights),
    )


def _lines(source: Source) -> list[tuple[int, list[str]]]:
    """The numbers and words of the lines that are no comments. SATLIB's files end at a `%`."""
    text = re.split(r"\n%\s*(?:0\s*)?\Z", source.text.decode())[0]
    lines = ((number, line.split()) for number, line in enumerate(text.split("\n"), 1))
    return [(number, words) for number, words in lines if words and words[0][0] not in "cC"]


def _header(source: Source, line: int, words: list[str]) -> _Header:
    if not (found := _HEADER.fullmatch(" ".join(words))):
        expected = "`p cnf VARIABLES CLAUSES` or `p wcnf VARIABLES CLAUSES TOP`"
        raise source.error(f"expected {expected}, but found {' '.join(words)!r:.60}", line)
    with source.at(line):
        check_size(int(found[2]))
    top = _weight(found[4], line) if found[4] else math.inf
    return _Header(bool(found[1]), int(found[2]), int(found[3]), top)


def _weight(word: str, line: int) -> float:
    """Whole weights keep every digit, since `top` may exceed a soft weight by only 1 in 2^63."""
    if word.lower() == "h":
        return math.inf
    if not is_number(word) or (weight := parse_number(word, line)) < 0:
        raise InputError(f"expected a weight from 0, or `h`, but found {word!r:.40}", line=line)
    return int(word) if word.isdecimal() else weight


def _clauses(
    source: Source, lines: list[tuple[int, list[str]]], header: _Header
) -> Iterator[tuple[float, list[int]]]:
    """Each clause's weight, infinite if it is hard, and its literals. A 0 ends a clause."""
    most = MAX_VARIABLES if header.n is None else header.n
    literals: list[int] | None = None  # None between clauses
    weight: float = 1
    for line, words in lines:
        for word in words:
            if literals is None:
                literals = []
                if header.weighted:
                    weight = _weight(word, line)
                    continue
            if not _LITERAL.fullmatch(word) or abs(literal := int(word)) > most:
                cause = f"expected a literal from -{most} to {most}, or the 0 that ends a clause"
                raise source.error(f"{cause}, but found {word!r:.40}", line)
            if literal:
                literals.append(literal)
            else:
                yield math.inf if weight >= header.top else weight, literals
                literals = None
        # With no count of clauses, nothing else would show that two have run together.
        if literals is not None and (header.n is None or line == lines[-1][0]):
            raise source.error("the clause lacks the 0 that ends it", line)

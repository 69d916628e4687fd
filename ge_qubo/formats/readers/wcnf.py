"""Max-SAT in DIMACS' CNF and in WCNF, old and new. The value is the weight of the false clauses."""

import math
import re
from typing import NamedTuple

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text.lines import is_number, parse_number
from ge_qubo.formats.text.source import Source
from ge_qubo.formats.text.tokens import BREAK, numbered_words
from ge_qubo.problem.building import ProgramRows
from ge_qubo.problem.coefficients import as_numbers, widened
from ge_qubo.problem.limits import MAX_VARIABLES, check_size
from ge_qubo.problem.problem import Problem
from ge_qubo.problem.terms import Terms, term_blocks

_HEADER = re.compile(r"p (?:cnf|(wcnf)) (\d{1,18}) (\d{1,18})(?(1)(?: (\S+))?)", re.IGNORECASE)
_LITERAL = re.compile(r"[-+]?\d{1,18}", re.ASCII)


class _Header(NamedTuple):
    """What the `p` line says. WCNF has had none since 2022."""

    weighted: bool = True
    n: int | None = None
    clauses: int | None = None
    top: float = math.inf  # a clause of at least this weight is hard


class _Clauses(NamedTuple):
    literals: np.ndarray  # of one clause after another
    lengths: np.ndarray
    weights: np.ndarray  # of Python's numbers; infinite where a clause is hard


def read_wcnf(source: Source) -> Problem:
    # SATLIB's files end at a `%`. Comments go, and each line follows a line break.
    text = re.split(r"\n%\s*(?:0\s*)?\Z", source.text.decode())[0]
    text, header = re.sub(r"\n[^\S\n]*+[cC].*", "\n", f"\n{text}\n"), _Header()
    if found := re.match(r"(\s*+)([pP].*)", text):
        header = _header(source, found[1].count("\n"), found[2].split())
        text = found[1] + text[found.end() :]
    if header.n is None and (source.suffix == ".cnf" or text.isspace()):
        raise source.error("expected the line `p cnf VARIABLES CLAUSES`, or weighted clauses")
    literals, lengths, weights = _clauses(source, text, header)
    if header.clauses not in (None, len(lengths)):
        raise source.error(
            f"the `p` line announces {header.clauses} clauses, but there are {len(lengths)}"
        )

    variables, is_short = np.abs(literals) - 1, (weights != math.inf) & (lengths <= 2)
    # A short clause is a product that is 1 where it is false, so that Max-2-SAT is a plain QUBO.
    short, costs = is_short.repeat(lengths), weights[is_short]
    costs = widened(as_numbers(costs.tolist(), lambda _: "a weight"))
    objective = term_blocks(
        variables[short], lengths[is_short], costs, np.zeros(len(costs), int), literals[short] > 0
    )
    # Any other is a row: some literal is true. A false clause falls short of that by exactly 1.
    is_row = ~is_short & (weights != 0)
    own, numbers = is_row.repeat(lengths), np.flatnonzero(is_row)
    owners = np.arange(len(numbers)).repeat(lengths[is_row])
    rows = ProgramRows(
        [f"clause {number}" for number in (numbers + 1).tolist()],
        [Terms(variables[own], np.sign(literals[own]), owners)],
        low=1 - np.bincount(owners[literals[own] < 0], minlength=len(numbers)),
        weights=weights[is_row],
    )
    n = header.n or int(variables.max(initial=-1)) + 1
    return Problem.from_program(range(1, n + 1), objective, rows)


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


def _clauses(source: Source, text: str, header: _Header) -> _Clauses:
    """A 0 ends each. The text begins and ends with a line break."""
    words, codes = numbered_words(text.replace("\n", f" {BREAK} "))
    lines, codes = (codes == 0).cumsum()[codes != 0], codes[codes != 0]
    most = MAX_VARIABLES if header.n is None else header.n
    values = np.array([int(w) if _LITERAL.fullmatch(w) else most + 1 for w in words])[codes]
    ends, is_weight = values == 0, np.zeros(len(values), bool)
    if header.weighted:  # a weight may be 0, so zeros in a row are ends and weights by turns
        places = np.arange(len(values))
        ends &= (places - np.maximum.accumulate(np.where(ends, 0, places))) % 2 == 1
        is_weight = np.r_[True, ends][:-1]

    # With no count of clauses, nothing else would show that two have run together.
    must_end = np.diff(lines, append=-1) != 0 if header.n is None else np.diff(lines, append=-1) < 0
    is_wrong = ~is_weight & (np.abs(values) > most)
    if (faults := is_wrong | (must_end & ~ends)).any():
        k, cause = faults.argmax(), "the clause lacks the 0 that ends it"
        if is_wrong[k]:
            cause = f"expected a literal from -{most} to {most}, or the 0 that ends a clause"
            cause += f", but found {words[codes[k]]!r:.40}"
        raise source.error(cause, int(lines[k]))

    is_literal = ~(ends | is_weight)
    lengths = np.diff(is_literal.cumsum()[ends], prepend=0)
    if not header.weighted:
        return _Clauses(values[is_literal], lengths, np.ones(len(lengths), object))
    distinct, firsts, which = np.unique(codes[is_weight], return_index=True, return_inverse=True)
    written = zip(distinct.tolist(), lines[is_weight][firsts].tolist(), strict=True)
    weights = np.array([_weight(words[code], line) for code, line in written], object)
    weights[weights >= header.top] = math.inf
    return _Clauses(values[is_literal], lengths, weights[which])

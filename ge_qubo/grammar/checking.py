"""Tries every alternative of a grammar in every place that uses it, and finds the line at fault."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from ge_qubo.errors import InputError
from ge_qubo.grammar.ranges import Range
from ge_qubo.grammar.rules import Alternative, Grammar, Ref

MAX_PROBES = 20_000

_PIECES_OF_A_NUMBER = re.compile(r"(?<![\w-])-?[\d.]+ +(?:[\d.]|e-?\d)")
_NO_DIGITS = (
    "a number cannot be put together from digits. Write a range, such as real[0.1, 0.9] or "
    "int[1, 99]."
)


class _Step(NamedTuple):
    """An alternative, and the slot through which a path goes on, if it does."""

    alternative: Alternative
    slot: int | None = None


Path = tuple[_Step, ...]


def check_sentences(grammar: Grammar, parse: Callable[[str], object]) -> None:
    """Raises `InputError` with the grammar's line if `parse` raises it for some sentence."""
    sound: set[Alternative] = set()
    failures: list[tuple[str, list[Alternative], InputError]] = []
    tried: set[str] = set()
    for path in islice(_paths(grammar), MAX_PROBES):
        for position in (None, 0.0, 1.0):
            used: list[Alternative] = []
            sentence = _write(grammar, path, position, used)
            if sentence in tried:
                continue
            tried.add(sentence)
            try:
                parse(sentence)
            except InputError as error:
                failures.append((sentence, [*used, path[-1].alternative], error))
            else:
                if position is None:
                    sound.update(used)
    if failures:
        sentence, used, refusal = min(failures, key=lambda failure: len(failure[1]))
        culprit = _blame(used, sound, refusal.cause)
        cause = _NO_DIGITS if _PIECES_OF_A_NUMBER.search(sentence) else refusal.cause
        raise InputError(
            f"{cause} The grammar derives: {sentence[:300]}", grammar.source, culprit.line
        )


def _paths(grammar: Grammar) -> Iterator[Path]:
    """A shortest path from the start to each alternative of each rule, from each slot."""
    reached: set[str] = set()
    waiting: list[tuple[Path, str, tuple[str, ...]]] = [((), grammar.start, ())]
    for above, rule, aliases in waiting:
        first = rule not in reached
        reached.add(rule)
        for alternative in grammar.rules[rule]:
            yield (*above, _Step(alternative))
            # `<a> ::= <b>` lets all of <b>'s alternatives stand wherever <a> does. So they are
            # tried in each such place, and not only the first time that <a> is reached.
            alias = len(alternative.symbols) == 1
            for at, slot in enumerate(alternative.slots):
                if isinstance(slot, Ref) and (slot.rule not in aliases if alias else first):
                    path = (*above, _Step(alternative, at))
                    waiting.append((path, slot.rule, (*aliases, rule) if alias else ()))


def _write(grammar: Grammar, path: Path, position: float | None, used: list[Alternative]) -> str:
    """The shortest sentence along `path`, with the ranges of its last step at `position`."""
    (alternative, through), below = path[0], path[1:]
    used.append(alternative)
    parts = []
    for at, slot in enumerate(alternative.slots):
        if isinstance(slot, Range):
            middle = position is None or below
            parts.append(
                slot.written(slot.at(0.5) if middle else slot.high if position else slot.low)
            )
        elif at == through:
            parts.append(_write(grammar, below, position, used))
        else:
            shortest = grammar.rules[slot.rule][grammar.smallest[slot.rule][0]]
            parts.append(_write(grammar, (_Step(shortest),), None, used))
    return alternative.template.format(*parts)


def _blame(used: list[Alternative], sound: set[Alternative], cause: str) -> Alternative:
    """Which of a refused sentence's alternatives is most likely at fault.

    The suspects are those that occur in no sentence that parsed, or else the last one used. Of
    these it is the one with a word that comes earliest in the error's `cause`.
    """
    suspects = [alternative for alternative in used if alternative not in sound] or used[-1:]
    words = re.findall(r"\w[\w-]*", cause.lower())

    def first_mention(alternative: Alternative) -> int:
        own = {symbol.lower() for symbol in alternative.symbols if isinstance(symbol, str)}
        return next((at for at, word in enumerate(words) if word in own), len(words))

    return min(reversed(suspects), key=first_mention)

"""Counts a grammar's distinct component trees without listing them.

A tree is known by its components in order, each with its depth. So the count is that of the
distinct strings of a smaller grammar, over components alone. Reading that grammar as a
deterministic automaton counts a tree once, however many derivations it has.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import cache

from ge_qubo.grammar.keywords import with_keywords
from ge_qubo.grammar.rules import Alternative, Grammar, Ref, closure

MAX_STEPS = 2_000_000  # symbols handled; the default grammar needs under a fiftieth of these

Node = tuple[str | Ref, int]  # a component or a rule, and the parentheses open around it
Outline = tuple[Node, ...]
Outlines = dict[str, set[Outline]]


class TooIntricateError(Exception):
    """The structures are finite in number, but counting them would take too long."""


def count_structures(grammar: Grammar, components: Collection[str]) -> int | None:
    """The number of distinct trees of `components` (names in upper case), or None if unbounded.

    Raises `TooIntricateError` after `MAX_STEPS`, since the automaton can grow exponentially.
    """
    rules = _outlines(grammar, components)
    reach = _reach(rules)
    for rule in reach[grammar.start]:
        for outline in rules[rule]:
            if len(outline) > 1 and any(rule in reach[ref] for ref in _refs([outline])):
                return None
    try:
        return _count_strings(rules, grammar.start)
    except RecursionError:
        raise TooIntricateError from None


def _outlines(grammar: Grammar, components: Collection[str]) -> Outlines:
    """The rules with nothing left in them but components, and rules that can give one."""
    rules = {
        rule: {tuple(_nodes(alternative, components)) for alternative in alternatives}
        for rule, alternatives in grammar.rules.items()
    }
    reach = _reach(rules)
    naming = {
        rule
        for rule, outlines in rules.items()
        if any(isinstance(item, str) for outline in outlines for item, _ in outline)
    }

    def counts(node: Node) -> bool:
        return isinstance(node[0], str) or bool(reach[node[0].rule] & naming)

    return {rule: {tuple(filter(counts, each)) for each in rules[rule]} for rule in rules}


def _nodes(alternative: Alternative, components: Collection[str]) -> Iterator[Node]:
    depth = 0
    for item in with_keywords(alternative.symbols):
        depth += (item == "(") - (item == ")")
        if isinstance(item, Ref):
            yield item, depth
        elif isinstance(item, str) and item.upper() in components:
            yield item.upper(), depth


def _refs(outlines: Iterable[Outline]) -> list[str]:
    return [item.rule for outline in outlines for item, _ in outline if isinstance(item, Ref)]


def _reach(rules: Outlines) -> dict[str, set[str]]:
    return closure({rule: _refs(outlines) for rule, outlines in rules.items()})


def _count_strings(rules: Outlines, start: str) -> int:
    steps = 0

    @cache
    def expansions(rule: str, depth: int) -> list[Outline]:
        return [tuple((item, depth + inner) for item, inner in each) for each in rules[rule]]

    @cache
    def count(endings: frozenset[Outline]) -> int:
        """The distinct strings that any of `endings` derives."""
        nonlocal steps
        after: dict[Node, set[Outline]] = {}
        seen, waiting = set(endings), list(endings)
        while waiting:
            if steps > MAX_STEPS:
                raise TooIntricateError
            if not (ending := waiting.pop()):
                continue
            (item, depth), rest = ending[0], ending[1:]
            steps += len(ending)
            if isinstance(item, Ref):
                expanded = [outline + rest for outline in expansions(item.rule, depth)]
                steps += sum(map(len, expanded))
                fresh = set(expanded) - seen
                seen |= fresh
                waiting += fresh
            else:
                after.setdefault((item, depth), set()).add(rest)
        return (() in seen) + sum(count(frozenset(rests)) for rests in after.values())

    return count(frozenset({((Ref(start), 0),)}))

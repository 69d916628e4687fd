"""A grammar unfolded into the conditional parameters that irace and Optuna take.

The parameters span exactly the sentences of the grammar within its depth limit. Alternatives of a
rule that use the same rule share its parameters, as they share its codons in our search.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ge_qubo.evolution.grammar import Ref
from ge_qubo.evolution.mapping import Mapper
from ge_qubo.evolution.ranges import Range


@dataclass(frozen=True)
class Number:
    name: str
    span: Range


@dataclass(frozen=True)
class Option:
    template: str
    parts: list["Parameter"]


@dataclass(frozen=True)
class Category:
    name: str
    options: dict[str, Option]  # a repeated alternative stands under several labels


Parameter = Number | Category


def unfold(mapper: Mapper) -> Category:
    grammar = mapper.grammar
    names = (f"p{number}" for number in range(10**9))

    def category(rule: str, above: tuple[str, ...], closing: bool) -> Category:
        name, path = next(names), (*above, rule)
        closing = closing or path.count(rule) >= mapper.depth
        shared: dict[tuple[str, int], Category] = {}
        options = {}
        for index in grammar.exits[rule] if closing else range(len(grammar.rules[rule])):
            alternative = grammar.rules[rule][index]
            parts: list[Parameter] = []
            repeats: Counter[str] = Counter()
            for slot in alternative.slots:
                if isinstance(slot, Ref):
                    repeats[slot.rule] += 1
                    key = (slot.rule, repeats[slot.rule])
                    if key not in shared:
                        recurs = grammar.recurs(rule, slot.rule)
                        shared[key] = category(slot.rule, path, closing and recurs)
                    parts.append(shared[key])
                else:
                    parts.append(Number(next(names), slot))
            for copy in range(alternative.weight):
                options[f"a{index}_{copy}"] = Option(alternative.template, parts)
        return Category(name, options)

    return category(grammar.start, (), False)


def sentence(parameter: Parameter, value_of: Callable[[Parameter], str | float]) -> str:
    """The text that the values give. Only active parameters with a choice are asked for."""
    if isinstance(parameter, Number):
        span = parameter.span
        value = span.low if span.low == span.high else float(value_of(parameter))
        return span.written(span.nearest(value))
    labels = list(parameter.options)
    option = parameter.options[str(value_of(parameter)) if len(labels) > 1 else labels[0]]
    return option.template.format(*(sentence(part, value_of) for part in option.parts))


def with_conditions(
    parameter: Parameter, condition: tuple[str, list[str]] | None = None
) -> Iterator[tuple[Parameter, tuple[str, list[str]] | None]]:
    """Each parameter with a choice, and the parent's labels under which it is active."""
    if isinstance(parameter, Number):
        if parameter.span.low < parameter.span.high:
            yield parameter, condition
        return
    fixed = len(parameter.options) == 1
    if not fixed:
        yield parameter, condition
    users: dict[str, tuple[Parameter, list[str]]] = {}
    for label, option in parameter.options.items():
        for part in option.parts:
            users.setdefault(part.name, (part, []))[1].append(label)
    for part, labels in users.values():
        yield from with_conditions(part, condition if fixed else (parameter.name, labels))

"""A grammar unfolded into the conditional parameters that irace and SMAC3 take.

The parameters span exactly the sentences of the grammar within its depth limit. Places that share
a list of codons in our search share a parameter here, so what a peer learns of a tabu tenure under
one template carries over to another, as it does for us.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import count

from ge_qubo.grammar.mapping import Mapper
from ge_qubo.grammar.ranges import Range


@dataclass(frozen=True, eq=False)
class Number:
    name: str
    span: Range


@dataclass(frozen=True)
class Option:
    template: str
    parts: list["Parameter"]


@dataclass(frozen=True, eq=False)
class Category:
    name: str
    options: dict[str, Option]  # a repeated alternative stands under several labels


Parameter = Number | Category
Uses = dict[str, list[str]]
"""A parameter is active if one of these categories has one of its labels, or if there are none."""


def unfold(mapper: Mapper) -> Category:
    grammar, names = mapper.grammar, (f"p{number}" for number in count())

    @cache
    def category(rule: str, scope: str, cycle: tuple[str, ...], closing: bool) -> Category:
        """The parameter that chooses among a rule's alternatives.

        `cycle` holds the enclosing rules that this one can lead back to. With `closing`, the
        depth limit is reached, and only alternatives that end the recursion are offered.
        """
        name, path = next(names), (*cycle, rule)
        closing = closing or path.count(rule) >= mapper.depth
        options = {}
        for index in grammar.exits[rule] if closing else range(len(grammar.rules[rule])):
            parts: list[Parameter] = []
            for gene, span, own_scope, recurs in mapper.places[rule][index]:
                if span:
                    parts.append(Number(next(names), span))
                else:
                    inner = f"{scope}/{name}/{own_scope}" if own_scope else scope
                    parts.append(category(gene, inner, path if recurs else (), closing and recurs))
            alternative = grammar.rules[rule][index]
            for copy in range(alternative.weight):
                options[f"a{index}_{copy}"] = Option(alternative.template, parts)
        return Category(name, options)

    return category(grammar.start, "", (), False)


def sentence(parameter: Parameter, value_of: Callable[[Parameter], str | float]) -> str:
    """The text that the values give. Only active parameters with a choice are asked for."""
    if isinstance(parameter, Number):
        span = parameter.span
        value = span.low if span.low == span.high else float(value_of(parameter))
        return span.written(span.nearest(value))
    labels = list(parameter.options)
    option = parameter.options[str(value_of(parameter)) if len(labels) > 1 else labels[0]]
    return option.template.format(*(sentence(part, value_of) for part in option.parts))


def conditions(root: Category) -> dict[Parameter, Uses]:
    """Each parameter with a choice, and where it is used."""
    found: dict[Parameter, Uses] = {}

    @cache
    def visit(parameter: Parameter, user: str, label: str) -> None:
        if _has_choice(parameter):
            uses = found.setdefault(parameter, defaultdict(list))
            if user:
                uses[user].append(label)
        if isinstance(parameter, Category):
            for own_label, option in parameter.options.items():
                above = (parameter.name, own_label) if parameter in found else (user, label)
                for part in option.parts:
                    visit(part, *above)

    visit(root, "", "")
    return found


def _has_choice(parameter: Parameter) -> bool:
    if isinstance(parameter, Number):
        return parameter.span.low < parameter.span.high
    return len(parameter.options) > 1

"""A grammar, and what follows from its rules alone."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf

from ge_qubo.grammar.ranges import Range


@dataclass(frozen=True)
class Ref:
    """A use of a rule: `<name>`."""

    rule: str

    def __str__(self) -> str:
        return f"<{self.rule}>"


Slot = Ref | Range
Symbol = str | Slot  # a string is one word, number or sign


@dataclass(frozen=True)
class Alternative:
    symbols: tuple[Symbol, ...]
    template: str  # the alternative as written, with {} for each slot
    line: int
    weight: int = 1  # how often the rule repeats it

    def __str__(self) -> str:
        return self.template.format(*self.slots)

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        return tuple(symbol for symbol in self.symbols if not isinstance(symbol, str))

    @cached_property
    def refs(self) -> tuple[str, ...]:
        return tuple(slot.rule for slot in self.slots if isinstance(slot, Ref))


@dataclass(frozen=True)
class Grammar:
    """Rules by name. The first is the start."""

    rules: Mapping[str, tuple[Alternative, ...]]
    source: str | None = field(default=None, compare=False)
    # For a rule with a bound: after so many uses in and under one of its own, it must end.
    bounds: Mapping[str, int] = field(default_factory=dict)

    @property
    def start(self) -> str:
        return next(iter(self.rules))

    @cached_property
    def reach(self) -> dict[str, set[str]]:
        """The rules that can occur under each rule, itself included."""
        return closure(
            {
                rule: [ref for alternative in alternatives for ref in alternative.refs]
                for rule, alternatives in self.rules.items()
            }
        )

    def recurs(self, rule: str, ref: str) -> bool:
        """Whether `ref`, used by `rule`, can lead back to it."""
        return rule in self.reach[ref]

    @cached_property
    def sizes(self) -> dict[str, list[float]]:
        """The fewest codons that complete each alternative; infinite if it cannot end."""
        return self._least(
            lambda _, alternative, least: (
                1 + sum(least[s.rule] if isinstance(s, Ref) else 1 for s in alternative.slots)
            )
        )

    @cached_property
    def smallest(self) -> dict[str, tuple[int, ...]]:
        """The alternatives of each rule that end with the fewest codons."""
        return {rule: _lowest(sizes) for rule, sizes in self.sizes.items()}

    @cached_property
    def exits(self) -> dict[str, tuple[int, ...]]:
        """The alternatives of each rule that leave its recursion soonest; all, if it has none."""
        heights = self._least(
            lambda rule, alternative, least: max(
                (1 + least[ref] for ref in alternative.refs if self.recurs(rule, ref)), default=0
            )
        )
        return {rule: _lowest(values) for rule, values in heights.items()}

    def _least(
        self, measure: Callable[[str, Alternative, dict[str, float]], float]
    ) -> dict[str, list[float]]:
        """Each alternative's `measure`, given the least measure of every rule: a fixed point."""
        least = dict.fromkeys(self.rules, inf)
        while True:
            before, measures = dict(least), {}
            for rule, alternatives in reversed(list(self.rules.items())):
                measures[rule] = [measure(rule, each, least) for each in alternatives]
                least[rule] = min(measures[rule])
            if least == before:
                return measures


def closure(edges: Mapping[str, Iterable[str]]) -> dict[str, set[str]]:
    """The nodes that each node of a graph reaches, itself included."""
    reach = {}
    for origin in edges:
        seen, waiting = {origin}, [origin]
        while waiting:
            fresh = set(edges[waiting.pop()]) - seen
            seen |= fresh
            waiting += fresh
        reach[origin] = seen
    return reach


def _lowest(values: list[float]) -> tuple[int, ...]:
    least = min(values)
    return tuple(index for index, value in enumerate(values) if value == least)

"""The registry of selection, crossover and mutation: a DEAP toolbox.

`select: roulette` in a campaign's settings names the toolbox's `select_roulette`, and likewise for
`mate` and `mutate`. A plugin adds its own with `toolbox.register`.
"""

import re
import sys
from collections.abc import Callable, Sequence
from functools import partial
from inspect import signature
from typing import Any

from deap import base, tools

from ge_qubo.errors import InputError, did_you_mean
from ge_qubo.evolution import variation
from ge_qubo.evolution.individual import Individual
from ge_qubo.evolution.randomness import generator
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.grammar.ranges import Range

_BORROWED = 0.6  # how often a new branch is copied from another parent, not drawn
_BLEND = 0.25  # how far a blend may lie beyond its parents, as a share of their distance


def move_numbers(individual: Individual, step: float) -> tuple[Individual]:
    """Moves one to four numbers of one branch, by about `step` of their ranges."""
    parent = individual.derivation
    individual.become(variation.move_numbers(parent, generator(), step))
    return (individual,)


def change_choice(individual: Individual, parents: Sequence[Individual]) -> tuple[Individual]:
    """Changes one alternative. A new branch is copied from one of the `parents`, or drawn."""
    rng, mapper, parent = generator(), individual.mapper, individual.derivation
    if rng.random() < _BORROWED:
        fill = variation.borrowing(rng.choice(parents).derivation, rng)
    else:
        fill = variation.drawing(rng)
    individual.become(variation.change_choice(mapper, parent, rng, fill))
    return (individual,)


def redraw_codon(individual: Individual) -> tuple[Individual]:
    """The point mutation of structured GE: one codon in use is drawn anew."""
    codons = [(gene, at) for gene in individual for at in range(len(gene))]
    gene, at = generator().choice(codons)
    gene[at] = gene.draw()
    return (individual,)


def blend(first: Individual, second: Individual) -> tuple[Individual, Individual]:
    """Keeps the first's choices, and draws each shared number from about between the two."""
    for ours, theirs in zip(first, second, strict=True):
        if isinstance(span := ours.domain, Range):
            for at in range(min(len(ours), len(theirs))):
                start, end = span.position(ours[at]), span.position(theirs[at])
                if start != end:
                    share = generator().uniform(-_BLEND, 1 + _BLEND)
                    ours[at] = span.at(start + share * (end - start))
    return first, second


class Registry(base.Toolbox):
    """A toolbox that checks the names that it is given, and lists them by kind."""

    built_in: frozenset[str] = frozenset()

    def __init__(self) -> None:
        # DEAP's own `__init__` would register `clone` and `map`, which are no operators.
        self._modules: dict[str, str | None] = {}  # which one registered each operator

    def register(self, alias: str, function: Callable[..., Any], *args: Any, **kargs: Any) -> None:
        if not re.fullmatch(r"(select|mate|mutate)_\w+", alias):
            raise InputError(
                f"{alias!r} cannot name an operator. Begin with select_, mate_ or mutate_: a "
                "campaign then chooses mutate_mine with `search: {mutate: mine}`."
            )
        # A module may register a name again, as an edited plugin or a notebook's cell does.
        module = sys._getframe(1).f_globals.get("__name__")
        if hasattr(self, alias) and self._modules[alias] != module:
            raise InputError(
                f"there is already an operator called {alias}. Rename yours, where it is "
                "registered and in the campaigns that use it."
            )
        self._modules[alias] = module
        super().register(alias, function, *args, **kargs)

    def names(self, kind: str) -> list[str]:
        return [each.removeprefix(f"{kind}_") for each in vars(self) if each.startswith(f"{kind}_")]

    def bound(self, kind: str, name: str, **offers: Any) -> Callable[..., Any]:
        """An operator, given each of the `offers` that it takes and `register` did not set."""
        operator = getattr(self, f"{kind}_{name}")
        wanted = signature(operator).parameters.keys() - operator.keywords.keys()
        return partial(operator, **{key: offers[key] for key in wanted & offers.keys()})


toolbox = Registry()
toolbox.register("select_tournament", tools.selTournament)
toolbox.register("select_roulette", tools.selRoulette)
toolbox.register("select_best", tools.selBest)
toolbox.register("select_random", tools.selRandom)
toolbox.register("mate_uniform", tools.cxUniform, indpb=0.5)
toolbox.register("mate_one_point", tools.cxOnePoint)
toolbox.register("mate_two_point", tools.cxTwoPoint)
toolbox.register("mate_blend", blend)
toolbox.register("mutate_numbers", move_numbers)
toolbox.register("mutate_choice", change_choice)
toolbox.register("mutate_point", redraw_codon)
toolbox.built_in = frozenset(toolbox._modules)


def chosen(settings: SearchSettings) -> list[tuple[str, str]]:
    """The kind and name of each operator in these settings."""
    names = {"select": [settings.select], "mate": settings.mate, "mutate": settings.mutate}
    return [(kind, name) for kind in names for name in names[kind]]


def check_operators(settings: SearchSettings) -> None:
    """Raises `InputError` unless the toolbox has every operator that the settings name."""
    for kind, name in chosen(settings):
        if name not in (known := toolbox.names(kind)):
            raise InputError(
                f"{kind} has no operator called {name!r}.{did_you_mean(name, known)} Use one of "
                f"{', '.join(known)}, or list a plugin that registers {kind}_{name}."
            )

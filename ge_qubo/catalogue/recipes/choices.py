"""A recipe's choices. Each has its own random number, so fixing one moves only what needs it."""

import math
from dataclasses import dataclass
from random import Random
from typing import Any, Literal

from ge_qubo.catalogue.programs.program import check_range
from ge_qubo.catalogue.recipes.constraints import KINDS, Kind
from ge_qubo.errors import InputError

Graph = Literal["any", "none", "dense", "random", "hubs", "lattice", "cubic", "planar", "geometric"]
Law = Literal["any", "one", "positive", "pm1", "uniform", "wide", "gaussian", "heavy"]
Constraint = Literal[
    "any", "none", "groups", "labels", "links", "permutation", "qap", "tour", "counts", "knapsacks",
    "equations", "balances", "covers", "packings", "partitions", "conflicts", "implications",
]  # fmt: skip
Extra = Literal["any", "none", "counts", "knapsacks", "covers", "conflicts"]

UNSIGNED = ("one", "positive")
BETWEEN_LINES = ("labels", "qap", "tour")  # the graph joins lines of a table, and not variables


@dataclass
class Recipe:
    """A mix of graph, weights, constraints and size. The seed draws each that is 0 or `any`."""

    seed: int = 1
    n: int = 0  # binary variables, without slack; rounded down to fill a table
    graph: Graph = "any"  # of the quadratic cost
    degree: int = 0  # of a random, hubs or geometric graph
    weights: Law = "any"
    variables: Literal["any", "spins", "bits", "integers"] = "any"
    fields: Literal["any", "none", "weak", "strong"] = "any"
    scales: int = 0  # parts, each with weights 30 times those of the last
    constraints: Constraint = "any"
    extra: Extra = "any"  # a second kind, over the same variables
    share: int = 0  # the per cent of the variables that are constrained
    length: int = 0  # of a short constraint
    rows: int = 0  # how many long constraints there are
    writing: Literal["any", "declared", "squared", "compact"] = "any"
    strength: int = 0  # a factor on a penalty that is known to suffice

    def __post_init__(self) -> None:
        self._choose_constraints()
        self._choose_cost()
        self._choose_sizes()
        check_range(12, math.inf, n=self.n)
        check_range(2, math.inf, length=self.length)
        check_range(1, 100, share=self.share)
        check_range(1, 4, scales=self.scales)
        if self.variables == "integers" and not self._takes_integers:
            raise InputError(f"{' and '.join(self.kinds)} cannot be over integers")
        if self.constraints == "none" and self.extra != "none":
            raise InputError("extra is a second kind of constraint, so it needs a first")
        if self.constraints in BETWEEN_LINES and self.share < 100:
            raise InputError(
                f"constraints={self.constraints} covers all variables, so share is 100"
            )

    def __str__(self) -> str:
        cost = "linear" if self.graph == "none" else self.graph
        variables = "bits of integers" if self.variables == "integers" else self.variables
        words = [f"{self.n} {variables}", cost, self.weights]
        words += [f"{self.fields} fields"] * (self.fields != "none" and self.graph != "none")
        words += [f"{self.scales} scales"] * (self.scales > 1)
        if self.kinds:
            part = f" on {self.share}%" * (self.share < 100)
            words += [f"{self.writing} {' and '.join(self.kinds)}{part}"]
        return ", ".join(words)

    @property
    def kind(self) -> Kind:
        return KINDS[self.constraints]

    @property
    def kinds(self) -> list[str]:
        return [name for name in (self.constraints, self.extra) if name != "none"]

    @property
    def is_penalised(self) -> bool:
        return self.writing != "declared"

    @property
    def mending_flips(self) -> int:
        """As `Kind.flips`, for all of its constraints together."""
        return self.kind.flips if self.extra == "none" and self.variables != "integers" else 0

    def between(self, name: str, least: float, most: float) -> int:
        """A log-uniform whole number that depends only on the seed and the name."""
        return round(least * (most / least) ** self._luck(name))

    def _luck(self, name: str) -> float:
        return Random(f"{name} {self.seed}").random()  # the same in every version of Python

    def _choose(self, name: str, odds: dict[Any, float]) -> None:
        """Draw a choice by these odds, unless it was given."""
        if getattr(self, name) in ("any", 0):
            point = self._luck(name) * sum(odds.values())
            for value, odd in odds.items():
                if (point := point - odd) < 0:
                    return setattr(self, name, value)
        return None

    @property
    def _takes_integers(self) -> bool:
        return all(KINDS[name].takes_integers for name in self.kinds)

    def _choose_constraints(self) -> None:
        integers, is_partial = self.variables == "integers", 0 < self.share < 100
        odds = {
            name: kind.frequency
            for name, kind in KINDS.items()
            if (kind.takes_integers or not integers) and not (is_partial and name in BETWEEN_LINES)
        }
        is_written = self.writing != "any" or self.extra not in ("any", "none")
        if is_written or is_partial or self.graph == "none":
            del odds["none"]
        self._choose("constraints", odds)
        extras = {"counts": 5, "knapsacks": 10}
        if not integers:
            extras |= {"covers": 4, "conflicts": 6}
        extras.pop(self.constraints, None)
        self._choose("extra", {"none": 75, **extras} if self.constraints != "none" else {"none": 1})
        self._choose("writing", {"declared": 45, "squared": 25, "compact": 30})

    def _choose_cost(self) -> None:
        is_free, joins_lines = self.constraints == "none", self.constraints in BETWEEN_LINES
        graphs = {"dense": 22, "random": 28, "hubs": 10, "planar": 12, "geometric": 10}
        linear = 0 if is_free or joins_lines else 80
        self._choose("graph", graphs | {"lattice": 11, "cubic": 7, "none": linear})
        is_linear = self.graph == "none"
        partial = 0 if is_free or joins_lines or is_linear else 10
        self._choose("share", {100: 70, 70: partial, 40: partial, 10: partial})

        integers = (4 if is_free else 25) * self._takes_integers
        spins = 0 if is_linear or joins_lines else 65 if is_free else 20
        # With weights of one sign and nothing that binds, all bits would be 0.
        is_slack = self.constraints in ("none", "implications") and not is_linear
        bits = 0 if is_slack and self.weights in UNSIGNED else 31 if is_free else 65
        self._choose("variables", {"spins": spins, "bits": bits, "integers": integers})

        laws = {"pm1": 20, "uniform": 25}
        if self.variables == "spins" or not is_slack:
            laws |= {"one": 20, "positive": 8 if is_free else 60}
        # A penalty that must exceed the cost's whole range leaves few of the 64 bits for weights.
        has_room = is_free or not self.is_penalised or self.mending_flips > 0
        is_wide = has_room and (is_free or not self._has_long_rows or not self.is_penalised)
        self._choose("weights", laws | {"wide": 8 * is_wide, "gaussian": 15, "heavy": 8 * is_wide})
        self._choose("scales", {1: 82, 2: 12 * has_room, 3: 6 * is_wide})
        needs_fields = is_linear or (self.kind.pull and self.kind.shape in ("short", "long"))
        self._choose("fields", {"none": 0 if needs_fields else 50, "weak": 30, "strong": 20})
        self._choose("strength", {1: 60, 3: 25 * has_room, 10: 15 * has_room})

    @property
    def _has_long_rows(self) -> bool:
        return any(KINDS[name].shape == "long" for name in self.kinds)

    def _choose_sizes(self) -> None:
        """Sizes stop where the model would have more than a few million terms."""
        limits = [20_000, {"qap": 900, "tour": 2500}.get(self.constraints, 20_000)]
        if self.graph == "dense":
            limits.append(1000 if self.kinds or self.variables == "integers" else 2500)
        if self._has_long_rows:
            limits.append(800 if self.is_penalised else 5000)
        if self.kinds and self.is_penalised:
            is_heavy = self.writing == "squared" or self.kind.shape == "square"
            limits.append(5000 if is_heavy else 10_000)
        self.n = self.n or self.between("n", 25, min(limits))
        most_degree = max(3, min(100, self.n / 4, 400_000 / self.n))
        self.degree = self.degree or self.between("degree", 3, most_degree)
        self.length = self.length or self.between("length", 3, max(3, min(30, self.n**0.5)))
        self._choose("rows", {1: 50, 2: 15, 3: 15, 5: 12, 10: 8})

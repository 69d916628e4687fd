"""`ge_qubo.inspect`."""

from dataclasses import dataclass
from textwrap import shorten
from typing import Any

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.stored import for_people
from ge_qubo.api.budgets import default_work
from ge_qubo.api.loading import loaded_instance
from ge_qubo.api.solving import branch_taken
from ge_qubo.catalogue.resolve import Instance
from ge_qubo.errors import printable
from ge_qubo.model.features import with_budget
from ge_qubo.problem.problem import Sense
from ge_qubo.reductions.prepare import prepare


@dataclass(frozen=True, repr=False)
class Inspection:
    """How an instance is read, and what the search sees in it. The fields are those of the JSON."""

    reading: str
    format: str
    n: int  # the user's variables
    encoded: int  # the binary variables that stand for them, with products and other helpers
    removed: int  # of those, by presolve
    features: dict[str, float]
    constraints: list[dict[str, Any]]  # the `kind` and `count` of those that the search sees
    default: str  # the branch that `default` takes
    declared: int  # hard constraints

    @classmethod
    def of(cls, instance: Instance) -> "Inspection":
        problem, prepared = instance.problem, prepare(instance.problem)
        found = prepared.recognised or prepared.model.constraints
        counts, encoded = found.counts() if found else {}, (prepared.encoding or problem).n
        return cls(
            *(instance.reading, instance.format, problem.n, encoded, encoded - prepared.model.n),
            features=with_budget(prepared.model.features, default_work(problem)),
            constraints=[{"kind": kind, "count": count} for kind, count in counts.items()],
            default=branch_taken(prepared, resolve_algorithm("default")).text,
            declared=len(problem.declared.names) if problem.declared else 0,
        )

    def __repr__(self) -> str:
        kinds = ", ".join(f"{each['count']:,} {each['kind']}" for each in self.constraints)
        features = (f"{name} {_number(value)}" for name, value in self.features.items())
        lines = {
            "reading": printable(self.reading),
            "presolve": f"removes {self.removed:,} of {self.encoded:,} variables",
            "features": ", ".join(features),
            "constraints": kinds or "none",
            "default": shorten(
                for_people(self.default, {}), 300, placeholder=" ... (`show default --on` has all)"
            ),
        }
        if self.encoded != self.n:
            lines["presolve"] += f", the bits and helpers for {self.n:,} of yours"
        if self.declared:
            lines["constraints"] += f", from {self.declared:,} declared"
        elif kinds and not self.features["declared"]:
            lines["constraints"] += ", guessed from the coefficients"
        return "\n".join(f"{name:13}{text}" for name, text in lines.items())


def inspect(
    instance: Any,
    *,
    format: str | None = None,
    problem: int | None = None,
    sense: Sense | None = None,
) -> Inspection:
    """Say how an instance is read, and what the search sees in it. The arguments are `load`'s.

    Returns what `ge-qubo inspect --json` prints, as attributes. Raises InputError as `load` does.
    """
    return Inspection.of(loaded_instance(instance, format, problem, sense))


def _number(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"

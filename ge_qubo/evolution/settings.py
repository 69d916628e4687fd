"""The `search:` section of a campaign. docs/search.md explains each key."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ge_qubo.validation import Real, Section, Whole, lower_case, whole_field

_RANDOM_SHARE = 0.1  # of the newcomers, unless the rate of mutation is given
_RATE = "a rate from 0 to 1"
_OPERATORS = "an operator's name, a list of names, or names with weights above 0"


def _weighted(value: Any) -> Any:
    """A name or a list of names stands for equal weights. Sorted, as their order means nothing."""
    if isinstance(value, str):
        value = [value]
    if isinstance(value, list | tuple) and all(isinstance(name, str) for name in value):
        value = dict.fromkeys(value, 1)
    if isinstance(value, Mapping):
        return {name: value[name] for name in sorted(value, key=str)}
    return value


Weights = Annotated[
    dict[str, Annotated[Real, Field(gt=0, le=1e9)]], Field(min_length=1), BeforeValidator(_weighted)
]


class SearchSettings(Section):
    """A size that is None follows from the budget of runs.

    The names of operators are checked by `toolbox.check_operators`, once plugins are loaded.
    """

    population: Whole | None = whole_field(None, 2, 100_000)
    first_population: Whole | None = whole_field(None, 2, 100_000)
    elites: Whole = whole_field(4, 1, 1000)
    parents: Whole = whole_field(8, 1, 100_000)
    niches: Whole | None = whole_field(None, 1, 100)
    library: bool | None = Field(default=None, description="true or false")
    sampling: Annotated[Literal["evolution", "random"], BeforeValidator(lower_case)] = Field(
        default="evolution", description="evolution or random"
    )
    crossover: Real = Field(default=0.15, ge=0, le=1, description=_RATE)
    mutation: Real | None = Field(default=None, ge=0, le=1, description=_RATE)
    select: str = Field(default="tournament", description="an operator's name")
    mate: Weights = Field(default={"uniform": 1.0}, description=_OPERATORS)
    mutate: Weights = Field(default={"choice": 7.0, "numbers": 8.0}, description=_OPERATORS)
    tournament: Whole = whole_field(3, 1, 1000)
    step: Real = Field(
        default=0.3, gt=0, le=1, description="a share of a range, above 0 and at most 1"
    )
    surrogate: bool = Field(default=False, description="true or false")
    brood: Whole = whole_field(8, 1, 100)

    @property
    def mutation_rate(self) -> float:
        """What this and `crossover` leave of the newcomers is drawn at random."""
        usual = max(0.0, 1 - _RANDOM_SHARE - self.crossover)
        return usual if self.mutation is None else self.mutation

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.population is not None and self.population <= self.elites:
            raise ValueError(
                f"a population of {self.population} leaves no room beside {self.elites} elites. "
                "Raise population, or lower elites"
            )
        if self.crossover + self.mutation_rate > 1 + 1e-9:
            raise ValueError(
                f"crossover ({self.crossover:g}) and mutation ({self.mutation_rate:g}) are shares "
                "of the newcomers, and may add up to at most 1"
            )
        return self

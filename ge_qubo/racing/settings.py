"""The `race:` section of a campaign. docs/search.md explains each key."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ge_qubo.racing.sizes import FAR
from ge_qubo.validation import Real, Section, Whole, whole_field


def _switched_on(value: Any) -> Any:
    return FAR if value is True else value


class RaceSettings(Section):
    """A size that is None follows from the budget of runs."""

    alpha: Real = Field(
        default=0.05, gt=0, lt=1, description="a significance level above 0 and below 1"
    )
    first_test: Whole = whole_field(5, 2, 1000)
    screen: bool = Field(default=True, description="true or false")
    survivors: Whole | None = Field(default=None, ge=1, description="a whole number from 1 up")
    blocks: Whole | None = whole_field(None, 2, 10_000)
    final: Real = Field(default=0.08, ge=0, le=0.9, description="a share of the runs from 0 to 0.9")
    far_behind: Annotated[
        Annotated[Real, Field(gt=0, lt=1)] | Literal[False], BeforeValidator(_switched_on)
    ] = Field(default=FAR, description="a gap above 0 and below 1, such as 0.05, or false")

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.blocks is not None and self.blocks < self.first_test:
            raise ValueError(
                f"a race of {self.blocks} blocks would end before its first test, after "
                f"{self.first_test}. Raise blocks, or lower first_test"
            )
        if self.survivors is not None and not self.screen:
            raise ValueError("survivors are those of the screen, which is switched off")
        return self

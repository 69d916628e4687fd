"""Why and when a candidate left a race."""

from dataclasses import dataclass
from typing import Literal, get_args

Rule = Literal["friedman", "screen", "duplicate", "failure"]
RULES: tuple[Rule, ...] = get_args(Rule)


@dataclass(frozen=True)
class Elimination:
    """A journal of format 1 has only the first two fields."""

    text: str
    after: int  # blocks of this race that it had been compared on
    rule: Rule | None = None
    block: int | None = None  # the last of those, by its `Block.index`
    p_value: float | None = None  # of Friedman's test, for that rule alone
    twin: str | None = None  # the candidate that a duplicate repeats

"""A solution inside the search."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Solution:
    """Zeros and ones (int8), which nobody changes, and their score.

    A solution is greater than another if it is better: by a smaller violation of the declared
    constraints, or by a higher score at the same violation.
    """

    x: np.ndarray
    score: int
    violation: float = 0.0

    def __lt__(self, other: "Solution") -> bool:
        if self.violation == other.violation:
            return self.score < other.score
        return self.violation > other.violation

    def __gt__(self, other: "Solution") -> bool:
        return other.__lt__(self)

    @cached_property
    def bits(self) -> int:
        """x as one integer, which makes distances cheap."""
        return int.from_bytes(np.packbits(self.x).tobytes())

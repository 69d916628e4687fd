"""A solution inside the search."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Solution:
    """Zeros and ones (int8), which nobody changes, and their score. A higher score is better."""

    x: np.ndarray
    score: int

    def __lt__(self, other: "Solution") -> bool:
        return self.score < other.score

    def __gt__(self, other: "Solution") -> bool:
        return self.score > other.score

    @cached_property
    def bits(self) -> int:
        """x as one integer, which makes distances cheap."""
        return int.from_bytes(np.packbits(self.x).tobytes())

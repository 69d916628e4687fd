"""The typed numeric ranges of a grammar."""

from dataclasses import dataclass
from functools import cached_property
from math import exp, floor, log, log10

_DIGITS = 3  # finer differences drown in the noise of a race, and make the text hard to read


@dataclass(frozen=True)
class Range:
    """`int`, `real`, `logint` or `logreal`. A position from 0 to 1 is uniform on its own scale."""

    kind: str
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.kind}[{self.written(self.low)}, {self.written(self.high)}]"

    @cached_property
    def whole(self) -> bool:
        return self.kind.endswith("int")

    @cached_property
    def logarithmic(self) -> bool:
        return self.kind.startswith("log")

    @cached_property
    def _span(self) -> tuple[float, float]:
        """Start and length on the range's scale. The end integers get as much room as others."""
        margin = 0.5 if self.whole else 0.0
        start, end = self.low - margin, self.high + margin
        return (log(start), log(end) - log(start)) if self.logarithmic else (start, end - start)

    def at(self, position: float) -> float:
        start, length = self._span
        value = start + position * length
        if self.logarithmic:
            value = exp(value)
        if not self.whole and length:
            width = self.high - self.low
            scale = min(value, width) if self.logarithmic else width
            value = round(value, _DIGITS - 1 - floor(log10(scale)))
        return self.nearest(value)

    def position(self, value: float) -> float:
        start, length = self._span
        return ((log(value) if self.logarithmic else value) - start) / length if length else 0.5

    def nearest(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        return round(value) if self.whole else value

    def written(self, value: float) -> str:
        return str(int(value)) if self.whole else repr(float(value))

"""How many variables a perturbation flips."""

from dataclasses import dataclass

from ge_qubo.algorithms.components.sources import SOUZA_RITT
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Step
from ge_qubo.algorithms.language.parameters import number, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.run import Run

_RANGE = "{d1:inf=n|{d1}}{d2:inf=|1= to n| to n/{d2}}"


@dataclass(frozen=True, repr=False)
class _Ranged(Step):
    d1: Size = size(10, "the fewest flips")
    d2: float = number(10, 1, float("inf"), "the most flips are n/d2, or d1 if that is more")

    def bounds(self, run: Run) -> tuple[int, int]:
        low = run.size(self.d1, 1, run.n)
        return low, max(low, int(run.n / self.d2))


@component("UNIFORM", source=SOUZA_RITT)
class Uniform(_Ranged):
    """Any size from d1 to n/d2, equally likely."""

    steps = f"{{d2:inf={{d1}} of the|{_RANGE}}}"

    def draw(self, run: Run) -> float:
        low, high = self.bounds(run)
        return low + run.rng.random() * (high - low + 1)


@component("GAUSSIAN", source=SOUZA_RITT)
class Gaussian(_Ranged):
    """A normal draw around the middle of d1 and n/d2, redrawn until it lies between them."""

    steps = f"a normally distributed number ({_RANGE}) of"

    def draw(self, run: Run) -> float:
        low, high = self.bounds(run)
        while not low <= (flips := round(run.rng.normal((low + high) / 2, high - low))) <= high:
            pass
        return flips


@component("EXPONENTIAL", source=SOUZA_RITT)
class Exponential(_Ranged):
    """An exponential draw whose mean is the middle of d1 and n/d2, cut off at both."""

    steps = f"an exponentially distributed number ({_RANGE}) of"

    def draw(self, run: Run) -> float:
        low, high = self.bounds(run)
        return low + run.rng.exponential((low + high) / 2) % (high - low + 1)


@component("GAMMAM", source=SOUZA_RITT)
class Fraction(Step):
    """Always n/g."""

    g: float = number(10, 1, float("inf"), "the size is n/g")
    steps = "{g:1=all|inf=one of the|n/{g}}"

    def draw(self, run: Run) -> float:
        return run.n / self.g

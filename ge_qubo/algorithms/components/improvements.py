"""Ways to choose one improving flip."""

from ge_qubo.algorithms.components.sources import SOUZA_RITT, TARI
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Improvement
from ge_qubo.algorithms.language.parameters import number, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.kernels.layout import BEST, FIRST, NEXT, SOME, SOME_NEXT, WORST, Rule


@component("FI", source=SOUZA_RITT)
class First(Improvement):
    """The first improving flip, in the order of the variables."""

    steps = "the first flip that gains"

    def rule(self, run: Run) -> Rule:
        return Rule(FIRST)


@component("FI-RR", source=SOUZA_RITT)
class FirstRoundRobin(Improvement):
    """The first improving flip after the last one chosen."""

    steps = "the next flip that gains, in cyclic order"

    def rule(self, run: Run) -> Rule:
        return Rule(NEXT)


@component("BI", source=SOUZA_RITT)
class Best(Improvement):
    """The flip that improves most."""

    steps = "the flip that gains most"

    def rule(self, run: Run) -> Rule:
        return Rule(BEST)


@component("SI", source=SOUZA_RITT)
class Some(Improvement):
    """The first improving flip from a random variable on."""

    steps = "a random flip that gains"

    def rule(self, run: Run) -> Rule:
        return Rule(SOME, run.n)


@component("SI-PARTIAL", source=SOUZA_RITT)
class SomePartial(Improvement):
    """A random improving flip among the first variables, or else the first among the rest."""

    f: float = number(20, 0, 100, "the percentage of the variables that is tried first")
    steps = "a random flip that gains (looking at the first {f}% of the variables first)"

    def rule(self, run: Run) -> Rule:
        return Rule(SOME, max(1, int(run.n * self.f / 100)))


@component("SI-PARTIAL-RR", source=SOUZA_RITT)
class SomePartialRoundRobin(SomePartial):
    """As `SI-PARTIAL`, with a window that moves on at each choice."""

    steps = "a random flip that gains (looking at the next {f}% of the variables first)"

    def rule(self, run: Run) -> Rule:
        return super().rule(run)._replace(kind=SOME_NEXT)


@component("WI", source=TARI)
class Worst(Improvement):
    """The least improving of the first k improving flips from a random variable on."""

    k: Size = size(2, "how many improving flips are compared; inf is worst improvement")
    steps = "{k:0,1=a random flip that gains|the flip that gains least{? of {k} that gain}}"

    def rule(self, run: Run) -> Rule:
        return Rule(WORST, run.size(self.k, 1, run.n))

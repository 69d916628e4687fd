"""Ways to build a solution, one variable at a time."""

from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.algorithms.components.sources import MERZ_FREISLEBEN, PALUBECKIS_2004
from ge_qubo.algorithms.language.component import component
from ge_qubo.algorithms.language.kinds import Constructor
from ge_qubo.algorithms.language.parameters import choice, number, size
from ge_qubo.algorithms.language.sizes import Size
from ge_qubo.algorithms.runtime.prices import NUMPY_CALL
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.solution import Solution

_KEY_RANGE = 2**28


def decide(run: Run, start: Solution, free: np.ndarray, assumed: float, greed: Any) -> Solution:
    """Gives the `free` variables new values one by one, those whose value matters most first.

    Until its turn, a free variable counts as the fraction `assumed`. `greed` says how widely the
    next one is drawn. The other variables keep their values in `start`.
    """
    x, walker = start.x.copy(), run.walker
    fields = (run.gains(start) * (1 - 2 * x)).astype(np.float64)
    run.charge(10 * NUMPY_CALL + 4 * run.n)
    keys, scale = walker.keys.copy(), _KEY_RANGE / max(run.model.largest_gain, 1)
    settings = 2 * assumed - 1, scale, greed, run.prices.decide_edge
    with run.rescuing(lambda: x):
        run.call(kernels.construction.decide, x, free, fields, *settings)
    walker.keys[:] = keys
    return run.solution(x)


@component("ZERO", source=MERZ_FREISLEBEN)
class FromZero(Constructor):
    """Start from zeros, and set variables to one while that gains.

    Each is drawn from a candidate list. By `rank` (de Souza and Ritt) that is the best share alpha
    of the variables left. By `value` (Delazeri, with `alpha=1, draw=afresh`) it is those that gain
    at least min + alpha (max - min). A long list's cut-off is estimated from a sample.
    """

    alpha: float = number(0.1, 0, 1, "the breadth of the candidate list")
    candidates: str = choice(["rank", "value"], "how alpha makes the list")
    draw: str = choice(["fixed", "afresh"], "`afresh` draws each construction's alpha, from 0 up")

    @property
    def steps(self) -> str:
        return f"From all zeros, set variables to one while that gains, each {self._pick}."

    @property
    def _pick(self) -> str:
        """How a variable is chosen, in words."""
        if self.alpha == 0:
            return "the one that gains most" if self.candidates == "rank" else "at random"
        share = "{draw:afresh=0 to }{alpha:%}"
        if self.candidates == "rank":
            return f"drawn from the {share} that gain most"
        return f"drawn from those that gain more than the worst by {share} of the range"

    def construct(self, run: Run, previous: Solution) -> Solution:
        return run.walk(run.zero, kernels.construction.set_ones, self._greed(run))

    def _greed(self, run: Run) -> Any:
        alpha = self.alpha * run.rng.random() if self.draw == "afresh" else self.alpha
        return kernels.construction.Greed(alpha, self.candidates == "value")


@component("HALF", source=MERZ_FREISLEBEN)
class FromHalf(FromZero):
    """Start from halves, and round one variable at a time, drawn from those that gain most."""

    @property
    def steps(self) -> str:
        return f"Start with all variables at 0.5, and round them one by one, each {self._pick}."

    def construct(self, run: Run, previous: Solution) -> Solution:
        return decide(run, previous, np.arange(run.n), 0.5, self._greed(run))


@component("ONE-PASS", source="Glover, Alidaee, Rego and Kochenberger 2002")
class OnePass(Constructor):
    """Give each variable its better value, in the order of how much that value matters."""

    level: float = number(0.5, 0, 1, "what an undecided variable counts as")
    steps = """
        Give each variable its better value, first the one for which that matters most, counting \
            undecided ones as {level}.
    """

    def construct(self, run: Run, previous: Solution) -> Solution:
        return decide(run, previous, np.arange(run.n), self.level, kernels.construction.Greed(0.0))


@component("SP", source=PALUBECKIS_2004)
class RowSums(Constructor):
    """Fix variables by their row sums, drawing each from the mu largest, in proportion to size."""

    mu: Size = size(5, "how many variables each is drawn from")
    steps = """
        Set each variable by the sign of the sum of its row of Q, {mu:0,1=the largest \
            first|drawing each in proportion to its sum{?, from the {mu} largest}}.
    """

    def construct(self, run: Run, previous: Solution) -> Solution:
        greed = kernels.construction.Greed(0.0, roulette=run.size(self.mu, 1, run.n))
        return decide(run, previous, np.arange(run.n), 1.0, greed)


@component("PT2", source=PALUBECKIS_2004)
class Reconstruction(Constructor):
    """Free variables of the previous solution, favouring good flips, and decide them again."""

    alpha: float = number(0.4, 0, 1, "the share of variables that is freed, though at least 10")
    lambda_: float = number(500, 0, 10_000, "how strongly a gaining variable is favoured")
    steps = """
        Free {alpha:0=10|{alpha:%}} of the last solution's variables{?, favouring those whose flip \
            would gain (with strength {lambda})}.
        Give each its better value, first the one for which that matters most.
    """

    def construct(self, run: Run, previous: Solution) -> Solution:
        count = min(run.n, max(10, int(self.alpha * run.n)))
        worst = int(run.gains(previous).min())
        run.call(kernels.construction.flip_the_unsettled, count, worst, self.lambda_)
        flipped = run.position()
        free = np.flatnonzero(flipped.x != previous.x)
        return decide(run, flipped, free, 0.5, kernels.construction.Greed(0.0))

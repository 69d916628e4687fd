"""What a user should be told about a result, beyond its value."""

from collections.abc import Sequence

import numpy as np

from ge_qubo.algorithms.components.traits import keeps_constraints
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.result import Result

_SETTLED = 0.01  # the share of variables that may still gain from a flip, without a warning


def small_budget(executions: Sequence[Execution]) -> str | None:
    """If a short run ended far from any local optimum."""
    execution = max(executions, key=lambda each: each.run.best)
    run, archive = execution.run, execution.run.archive
    enough = 2e6 + 20 * run.prices.blind_pass(run.model)
    if (
        archive.is_complete
        or archive.is_optimal
        or archive.reached_target
        or run.budget.spent >= enough
    ):
        return None
    if run.model.hard and (run.budget.meter["moves"] or run.best.violation):
        return None  # gains say nothing of moves within constraints
    unsettled = float(np.mean(run.model.score_and_gains(run.best.x)[1] > 0))
    if unsettled <= _SETTLED and run.budget.meter["moves"]:
        return None
    advice = f"{enough:.0e} work" if run.budget.time is None else f"{2 * enough / 1e9:.1g} s"
    return (
        "The budget is too small for this problem: it ended before the search reached a "
        f"local optimum. Give it {advice} or more."
    )


def broken_constraints(executions: Sequence[Execution], result: Result) -> str | None:
    """If the result breaks declared constraints. Guessed ones get no warning."""
    declared = executions[0].prepared.problem.declared
    if not (declared and result.violation):
        return None
    return f"The best solution breaks {declared.broken(result.x)}. {_why(executions)}"


def _why(executions: Sequence[Execution]) -> str:
    """Why no solution keeps the declared constraints."""
    if any(each.run.archive.is_complete for each in executions):
        return "No solution keeps all the constraints."
    if keeps_constraints(executions[0].branch):
        return "No feasible solution was found: there may be none, or it may need a larger budget."
    return "This algorithm only flips variables; `default` searches within the constraints."

"""What a user should be told about a result, beyond its value."""

from collections.abc import Sequence

import numpy as np

from ge_qubo.algorithms.components.constrained import keeps_constraints
from ge_qubo.algorithms.result import Result
from ge_qubo.algorithms.runtime.neighbourhoods import neighbourhood_of
from ge_qubo.algorithms.scored import Execution

_SETTLED = 0.01  # the share of variables that may still gain from a flip, without a warning


def small_budget(executions: Sequence[Execution]) -> str | None:
    """If a short run ended far from any local optimum."""
    execution = max(executions, key=lambda each: each.run.best.score)
    run = execution.run
    enough = 2e6 + 20 * run.prices.blind_pass(run.model)
    if execution.exhaustive or execution.reached_target or run.budget.spent >= enough:
        return None
    if run.judge and (run.budget.meter["moves"] or run.judge.best.violation):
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
    """If the result is infeasible. The penalties are blamed only where that is proven."""
    constraints = executions[0].prepared.constraints
    if constraints is None or result.feasible:
        return None
    if declared := executions[0].prepared.problem.declared:
        return f"The best solution breaks {declared.broken(result.x)}. {_why(executions)}"
    kinds = ", ".join(f"{count} {kind}" for kind, count in constraints.broken(result.x).items())
    runs = [each.run for each in executions]
    feasible = [run.feasible_score for run in runs if run.feasible_score is not None]
    if feasible and max(feasible) < max(run.best.score for run in runs):
        advice = "It beats the best feasible solution that was found, so raise their penalties."
    elif feasible:
        advice = "A feasible solution that was found is just as good."
    elif result.optimal:
        advice = "No solution has a better value."
    elif any(run.remembers(neighbourhood_of) for run in runs):
        advice = "No feasible solution was found: try a larger budget."
    else:
        advice = "The algorithm CSA searches within them."
    return f"The best solution breaks constraints that its penalties suggest ({kinds}). {advice}"


def _why(executions: Sequence[Execution]) -> str:
    """Why no solution keeps the declared constraints."""
    if any(each.exhaustive for each in executions):
        return "No solution keeps all the constraints."
    if keeps_constraints(executions[0].algorithm):
        return "No feasible solution was found: there may be none, or it may need a larger budget."
    return "This algorithm only flips variables; `default` searches within the constraints."

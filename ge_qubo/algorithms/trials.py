"""Finding out by short trials whether a problem is easy, so that its run can end early."""

from ge_qubo.algorithms.language.kinds import Search
from ge_qubo.algorithms.runtime.run import Run

_AGREEING = 5  # trials in a row, so the last has 16 times the work of the first
_SHARE = 1 / 16  # of the budget, for the longest trial
_MOST_TRIALS = 9
_SHORTEST = 100_000  # work; less buys no search at all


def is_plainly_done(run: Run, algorithm: Search) -> bool:
    """Makes independent runs, each with twice the work of the last, and says if they agree.

    They agree if five in a row end at the best feasible score of all. Only work is counted, so the
    answer repeats. Whatever the trials find counts for `run`.
    """
    longest = max(_SHARE * run.budget.size(), _SHORTEST * 2 ** (_AGREEING - 1))
    budgets = [longest / 2**halvings for halvings in reversed(range(_MOST_TRIALS))]
    budgets = [work for work in budgets if work >= _SHORTEST]
    if sum(budgets) > run.budget.size() / 2:
        return False
    agreeing = 0
    for done, work in enumerate(budgets, 1):
        before, trial = run.best, run.twin()
        with run.budget.portion(work):
            while True:
                algorithm.from_scratch(trial)
        if trial.best is trial.zero or trial.best.violation or trial.best < before:
            agreeing = 0
        else:
            agreeing = 1 if trial.best > before else agreeing + 1
        if agreeing == _AGREEING or agreeing + len(budgets) - done < _AGREEING:
            break
    return agreeing == _AGREEING

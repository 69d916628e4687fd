"""Optuna's TPE, with its defaults. A trial is one run on each training instance."""

from random import Random
from statistics import fmean
from typing import TYPE_CHECKING

from experiments.designers.parameters import Category, Parameter, sentence, unfold
from experiments.designers.scenarios import Trainer
from ge_qubo.evolution.space import Space

if TYPE_CHECKING:
    from optuna import Trial


def tpe(space: Space, trainer: Trainer, seed: int) -> str:
    import optuna  # late, so that the other designers run without it

    root, seeds = unfold(space.mapper), Random(seed)

    def objective(trial: "Trial") -> float:
        text = sentence(root, lambda parameter: _suggest(trial, parameter))
        trial.set_user_attr("text", text)
        # A scenario's instances are of one family and size, so their values can be averaged.
        return fmean(
            trainer.scalar(text, instance, seeds.getrandbits(31))
            for instance in range(trainer.instances)
        )

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(objective, n_trials=trainer.runs // trainer.instances)
    return study.best_trial.user_attrs["text"]


def _suggest(trial: "Trial", parameter: Parameter) -> str | float:
    if isinstance(parameter, Category):
        return trial.suggest_categorical(parameter.name, list(parameter.options))
    span = parameter.span
    if span.whole:
        low, high = int(span.low), int(span.high)
        return trial.suggest_int(parameter.name, low, high, log=span.logarithmic)
    return trial.suggest_float(parameter.name, span.low, span.high, log=span.logarithmic)

"""SMAC3's facade for algorithm configuration, with its defaults."""

import warnings
from math import asinh
from pathlib import Path
from tempfile import TemporaryDirectory

import ConfigSpace as cs
from smac import AlgorithmConfigurationFacade, Scenario
from smac.runhistory import TrialValue

from experiments.designers.parameters import Category, Parameter, conditions, sentence, unfold
from experiments.designers.scenarios import Trainer
from ge_qubo.evolution.space import Space

_UNIT = 1e-3  # of a good value: gaps count in proportion up to about this, and by their log beyond


def smac3(space: Space, trainer: Trainer, seed: int) -> str:
    root = unfold(space.mapper)
    good = [trainer.good_value(instance) for instance in range(trainer.instances)]

    def text(configuration: cs.Configuration) -> str:
        return sentence(root, lambda parameter: configuration[parameter.name])

    def cost(configuration: cs.Configuration, instance: str, seed: int = 0) -> float:
        """SMAC averages and regresses costs, so one infeasible run must not swamp the rest."""
        at = int(instance)
        gap = trainer.scalar(text(configuration), at, seed) - good[at]
        return asinh(gap / (_UNIT * max(abs(good[at]), 1)))

    with TemporaryDirectory() as folder, warnings.catch_warnings():
        # SMAC takes the mean of no costs at almost every trial.
        warnings.filterwarnings("ignore", "Mean of empty slice|invalid value encountered in scalar")
        scenario = Scenario(
            _configuration_space(root, seed),
            instances=[str(at) for at in range(trainer.instances)],
            instance_features={str(at): [float(at)] for at in range(trainer.instances)},
            n_trials=trainer.runs,
            output_directory=Path(folder),
            seed=seed,
        )
        smac = AlgorithmConfigurationFacade(scenario, cost, logging_level=False)
        for _ in range(trainer.runs):
            trial = smac.ask()
            value = TrialValue(cost(trial.config, trial.instance, trial.seed))
            smac.tell(trial, value, save=False)
        return text(smac.intensifier.get_incumbent())


def _configuration_space(root: Category, seed: int) -> cs.ConfigurationSpace:
    space, uses = cs.ConfigurationSpace(seed=seed), conditions(root)
    space.add([_hyperparameter(parameter) for parameter in uses])
    for parameter, users in uses.items():
        child = space[parameter.name]
        cases = [cs.InCondition(child, space[user], labels) for user, labels in users.items()]
        if cases:
            space.add(cs.OrConjunction(*cases) if len(cases) > 1 else cases[0])
    return space


def _hyperparameter(parameter: Parameter) -> cs.hyperparameters.Hyperparameter:
    if isinstance(parameter, Category):
        return cs.Categorical(parameter.name, list(parameter.options))
    span = parameter.span
    if span.whole:
        return cs.Integer(parameter.name, (int(span.low), int(span.high)), log=span.logarithmic)
    return cs.Float(parameter.name, (span.low, span.high), log=span.logarithmic)

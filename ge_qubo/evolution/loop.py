"""The evolutionary loop: propose newcomers, race them against the elites, and keep the best."""

from collections.abc import Callable, Sequence

from ge_qubo.evolution.branches import FeatureValues
from ge_qubo.evolution.generation import Generation
from ge_qubo.evolution.population import Population
from ge_qubo.evolution.proposals import Proposer
from ge_qubo.evolution.schedule import Schedule
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import Space
from ge_qubo.racing.blocks import Evaluator
from ge_qubo.racing.race import Race
from ge_qubo.racing.settings import RaceSettings

SEARCH_VERSION = "5"
"""Changes whenever the same arguments and costs would lead to other runs."""


def search(
    space: Space,
    evaluator: Evaluator,
    *,
    instances: Sequence[FeatureValues],
    phases: Sequence[int],
    seed: int,
    start_from: Sequence[str] = (),
    settings: SearchSettings | None = None,
    race: RaceSettings | None = None,
    levels: int = 1,
    on_generation: Callable[[Generation], None] = lambda generation: None,
) -> list[str]:
    """The elites' texts, best first: a pure function of the arguments and the evaluator's costs.

    `instances` holds the features of each training instance, and `phases` the runs that each phase
    may spend. A phase spends exactly those, unless the space holds a single algorithm, and does
    not depend on the phases after it. Blocks take turns among `levels` budgets for a run.
    """
    settings, race = settings or SearchSettings(), race or RaceSettings()
    population = Population(evaluator, instances, seed, levels, settings.elites)
    proposer = Proposer(space, population, seed, settings)
    population.elites = list(dict.fromkeys(map(proposer.adopt, start_from)))
    for phase, runs in enumerate(phases, 1):
        schedule, recalled = Schedule(population, runs, settings, race), []
        while turn := schedule.next_turn():
            newcomers = proposer.propose(turn, population.leaders(turn.focus))
            if not newcomers:  # the space is used up, so the dropped get a second chance
                recalled = schedule.recalled()
                break
            heat = Race(population.results, population.elites, newcomers, turn.rules).run()
            on_generation(population.keep_elites(heat, phase, turn.focus))
        if rules := schedule.final():
            final = Race(population.results, population.finalists, recalled, rules).run()
            on_generation(population.keep_elites(final, phase, None))
    return population.elites

"""The evolutionary loop: propose newcomers, race them against the elites, and keep the best."""

from collections.abc import Callable, Sequence

from ge_qubo.evolution.branches import FeatureValues
from ge_qubo.evolution.generation import Generation
from ge_qubo.evolution.library import Specialist
from ge_qubo.evolution.population import Niche, Population
from ge_qubo.evolution.proposals import Proposer
from ge_qubo.evolution.schedule import closing, most_niches, schedules
from ge_qubo.evolution.settings import SearchSettings
from ge_qubo.evolution.space import Space
from ge_qubo.racing.blocks import Block, Evaluator
from ge_qubo.racing.race import Race, Rules
from ge_qubo.racing.settings import RaceSettings
from ge_qubo.racing.sizes import Quality

SEARCH_VERSION = "7"
"""Changes whenever the same arguments and costs would lead to other runs."""


def search(
    space: Space,
    evaluator: Evaluator,
    *,
    cases: Sequence[FeatureValues],
    phases: Sequence[int],
    seed: int,
    start_from: Sequence[str] = (),
    library: Sequence[Specialist] = (),
    settings: SearchSettings | None = None,
    race: RaceSettings | None = None,
    levels: int = 1,
    quality_of: Callable[[str, Block], Quality] | None = None,
    on_generation: Callable[[Generation], None] = lambda generation: None,
) -> list[str]:
    """The elites' texts, best first: a pure function of the arguments and the evaluator's costs.

    `cases` holds the features of every training instance at the first of `levels` budgets for a
    run, then at the second, and so on. `phases` are the runs that each phase may spend. A phase
    spends exactly those, unless the space holds a single algorithm, and does not depend on the
    phases after it. `quality_of` is as for `Results`.
    """
    settings, race = settings or SearchSettings(), race or RaceSettings()
    population = Population(
        evaluator, cases, seed, levels, settings.elites, space.tuned, quality_of
    )
    proposer = Proposer(space, population, seed, settings, library)
    for text in start_from:
        proposer.adopt(text)

    def hold_race(niche: Niche, elites: Sequence[str], others: Sequence[str], rules: Rules) -> None:
        heat = Race(population.results, elites, others, rules).run()
        on_generation(population.keep_elites(niche, heat, phase))

    for phase, runs in enumerate(phases, 1):
        most = most_niches(sum(phases[:phase]), settings)
        population.divide(space.niches(cases, most))
        plans = schedules(population, runs, settings, race)
        breeding = list(plans)
        while breeding:
            plan = min(breeding, key=lambda each: each.progress)
            turn = plan.next_turn()
            if turn and (newcomers := proposer.propose(plan.niche, turn)):
                with plan.spending():
                    heat = Race(population.results, turn.elites, newcomers, turn.rules).run()
                    plan.check(heat)
                on_generation(population.keep_elites(plan.niche, heat, phase))
            else:
                plan.is_used_up = turn is not None
                breeding.remove(plan)
        for plan in plans:
            finalists = plan.finalists()
            others = plan.recalled(finalists) or proposer.migrants(plan.niche, plan.room)
            if rules := plan.final(finalists, others):
                hold_race(plan.niche, finalists, others, rules)
        everywhere = population.niches[0]
        if len(population.niches) > 1:
            everywhere = Niche(population.tree, [proposer.join(population.portfolio())])
            hold_race(everywhere, everywhere.elites, [], closing(population, everywhere, race))
    return everywhere.elites

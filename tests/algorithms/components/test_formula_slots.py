"""Each slot obeys its formula, and survives any value that this takes."""

from contextlib import suppress

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.language.notation import parse, parse_part
from ge_qubo.algorithms.language.sizes import Formula
from ge_qubo.algorithms.runtime.budget import Exhausted
from ge_qubo.algorithms.runtime.neighbourhoods.weighted import Weighted
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.runtime.sweeps.sweepers import Heat, LaneSweeper, PlaneSweeper
from ge_qubo.algorithms.solution import Solution
from ge_qubo.kernels.weighting.ledger import Design
from ge_qubo.reductions.prepare import prepare

GRAPH = prepare(gq.load("hubs:n=400,degree=4"))
COVER = prepare(gq.load("covering:n=200,rows=400,length=8"))


def fresh(prepared, work=1e9):
    return Execution(prepared, parse("WEIGHTING"), seed=1, work=work).run


def searched(prepared, text, work=3e6):
    execution = Execution(prepared, parse(text), seed=1, work=work)
    execution.search()
    return execution


def test_cooling_follows_its_curve():
    anneal = parse("SA(cooling=0.3*(1 - progress)^2 + 0.02)")
    for progress in (0, 0.12345, 0.5, 1):
        assert anneal.temperature(progress) == pytest.approx(0.3 * (1 - progress) ** 2 + 0.02, 1e-5)
    good, boiling = (
        searched(GRAPH, f"SA(cooling={c}, length=1)") for c in ("0.4*(1-progress)", 99)
    )
    assert good.run.best.score > boiling.run.best.score


@pytest.mark.parametrize("sweeper", [LaneSweeper, PlaneSweeper])
def test_heat_melts_only_the_variables_that_it_names(sweeper):
    run = fresh(GRAPH)
    start = parse("STS").improve(run, run.random_solution())
    degrees, firm = np.diff(run.model.graph.starts), run.gains(start) < 0
    replicas = Replicas(run, [start], 64)
    heat = Formula("1e6*progress*max(0, neighbours - 12)")
    sweeper(replicas, True, heat).anneal([Heat(0.01, 0, 1, progress=1)])
    moved = np.mean([each.x != start.x for each in replicas.solutions()], axis=0)
    assert moved[degrees > 20].mean() > 0.9
    assert moved[firm & (degrees < 8)].mean() < 0.4


def flips_of(text):
    """How often each variable moves in a tabu search from a local optimum."""
    run = fresh(GRAPH)
    start = parse("LS(BI)").improve(run, run.random_solution())
    run.walker.flips[:] = 0
    parse(text).briefly(run, start, 3000)
    return run.walker.flips.copy(), np.diff(run.model.graph.starts)


def test_tabu_search_makes_the_flip_that_its_formula_prefers():
    means = []
    for sign in "+-":
        flips, degrees = flips_of(f"STS(choose=0 {sign} neighbours, stagnation=inf)")
        means.append(flips @ degrees / flips.sum())
    assert means[0] > 1.2 * means[1]


def test_each_variable_has_its_own_tenure():
    flips, degrees = flips_of("STS(tenure=5 + 1e9*max(0, neighbours - 3), stagnation=inf)")
    # Their tenure is 0.8 n, and few flips aspire.
    assert flips[degrees > 3].max() <= 3000 / (0.8 * len(flips)) + 5 < flips[degrees <= 3].max()


def test_acceptance_tolerates_what_its_formula_says():
    run = fresh(GRAPH)
    current, scale = run.random_solution(), run.temperature_scale()
    rule = parse_part("ACCEPT(tolerance=10*idle)")
    worse = Solution(current.x, current.score - int(25 * scale))
    assert [rule.accepts(run, worse, current, []) for _ in range(4)] == [False, False, True, True]


def weighted(settings):
    run = fresh(COVER, 2e6)
    with suppress(Exhausted):
        parse(f"WEIGHTING({settings}, tries=0, stagnation=inf)").from_scratch(run)
    return Weighted.of(run).state, run


def test_weights_rise_by_their_formula():
    def weights(rise):
        rows = weighted(f"raise={rise}")[0].rows
        return rows["under"] * rows["unit"]

    assert set(weights("0*weight")) == {1}
    assert weights("max(0, 3.5 - weight)").max() == 3.5 < weights("1").max()


@pytest.mark.parametrize(("sign", "extreme"), [("+", max), ("-", min)])
@pytest.mark.parametrize("slot", ["choose", "escape"])
def test_weighting_makes_the_move_that_its_formula_prefers(slot, sign, extreme):
    """With nothing chosen, every flip gains. At the greedy cover, only dropping a column saves."""
    run, search = fresh(COVER), parse(f"WEIGHTING({slot}=0 {sign} abs(cost), samples=999, tries=0)")
    moves = Weighted.of(run)
    moves.prepare(0, 500, 0, 1, run.zero)
    moves.enter(run.zero if slot == "choose" else moves.first)
    costs, variables = np.abs(moves.program.linear), moves.state.variables
    on_offer = costs[variables["x"] == (slot == "escape")]
    design = Design._make(kind(getattr(search, k)) for k, kind in Design.__annotations__.items())
    moves.search(design, 1000, 1, moves.rules(search.choose, search.escape, None))
    assert costs[variables["flipped"] == 1].tolist() == [extreme(on_offer)]


@pytest.mark.parametrize("wild", ["sqrt(-1 - {0})", "exp(1e9*(1 + {0}))", "log(0*{0})", "0*{0}"])
@pytest.mark.parametrize(
    ("text", "variable", "prepared"),
    [
        ("SA(cooling=@)", "progress", GRAPH),
        ("PA(cooling=@, replicas=64)", "progress", GRAPH),
        ("SA(heat=@)", "neighbours", GRAPH),
        ("SA(hot=@, replicas=@, length=@)", "degree", GRAPH),
        ("STS(choose=@, tenure=@)", "age", GRAPH),
        ("ILS(LS(BI), RANDOM(GAMMAM), ACCEPT(tolerance=@))", "behind", GRAPH),
        ("WEIGHTING(choose=@, escape=@, raise=@, decay=0.1)", "idle", COVER),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_no_value_harms_a_run(text, variable, prepared, wild):
    first, again = (searched(prepared, text.replace("@", wild.format(variable))) for _ in range(2))
    best = first.run.best
    assert best.score == prepared.model.score_and_gains(best.x)[0] and not best.violation
    assert np.array_equal(best.x, again.run.best.x)
    assert 2e6 < first.budget.meter["spent"] < 3.1e6

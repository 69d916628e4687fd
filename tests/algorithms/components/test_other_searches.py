"""What sets apart oscillation, r-flips, breakout search, window tabu search and freezing."""

from itertools import combinations, groupby

import numpy as np
import pytest

from ge_qubo import kernels
from ge_qubo.algorithms.components.oscillation import span_schedule
from ge_qubo.algorithms.language.notation import parse
from tests.algorithms.components.test_templates import Spy
from tests.models import STORAGES, Case, flips_of, random_case

storages = pytest.mark.parametrize("storage", STORAGES)


def distinct_gains(storage, n=40, **options):
    """Weights so varied that no two gains tie, in the types that other tests compile."""
    return random_case(n, 0.5, storage, largest=10**6 if storage == "sparse" else 127, **options)


def states(case, start, flips):
    """The vector and the gains before each flip."""
    x = start.x.copy()
    for k in flips:
        yield k, x.copy(), case.gains(x)
        x[k] ^= 1


def tabu_list(case, tenure):
    return kernels.tabu.new_tabu_list(case.n, np.array([tenure], np.int32))


def moves(case):
    return int(case.run.budget.meter["moves"])


@storages
def test_oscillation_passes_each_critical_event_and_then_heeds_its_memory(storage):
    case, span, recent, recency, frequency = distinct_gains(storage), 3, 2, 0.9, 2.3
    unit, start = case.run.model.largest_weight, case.run.random_solution()
    plan = kernels.oscillation.Oscillation(
        np.array([span]), 1, recent, recency * unit, frequency * unit
    )
    memory = kernels.oscillation.new_memory(case.n)
    flips = flips_of(case, start, kernels.oscillation.oscillate, plan, memory, 10**6, count=90)
    phases = [list(g) for _, g in groupby(states(case, start, flips), lambda s: s[1][s[0]])]
    critical, swayed = np.zeros((0, case.n)), 0
    for phase in phases[:-1]:
        k, x, gains = phase[0]
        had = critical != x  # the value that a flip would give
        penalties = recency * had[-recent:].sum(0) + frequency * had.sum(0) / max(len(had), 1)
        worth = gains - unit * penalties
        assert worth[k] == pytest.approx(worth[x == x[k]].max())
        swayed += gains[k] < gains[x == x[k]].max()
        for k, x, gains in phase[1:]:
            assert gains[k] == gains[x == x[k]].max()
        first_loss = next(at for at, (k, _, g) in enumerate(phase) if at > 0 and g[k] <= 0)
        assert len(phase) - first_loss == span
        critical = np.vstack([critical, phase[first_loss][1]])
    assert len(phases) > 8
    assert swayed > 2


def test_the_span_rises_and_falls_and_lingers_where_it_is_narrow():
    lasting = [(span, len(list(phases))) for span, phases in groupby(span_schedule(5))]
    assert lasting == [(1, 7), (2, 14), (3, 21), (4, 4), (5, 8), (4, 4), (3, 21), (2, 14), (1, 7)]


@storages
def test_oscillation_without_a_span_is_a_descent(storage):
    case = random_case(storage=storage)
    found = parse("OSCILLATE(span=0, k=0, stagnation=inf)").improve(case.run, case.run.zero)
    assert case.gains(found.x).max() <= 0
    assert moves(case) < 2 * case.n


def best_gain_of(case, x, size):
    sets = np.array(list(combinations(range(case.n), size)))
    spins = 2 * x.astype(int) - 1
    helps = case.J * np.outer(spins, spins)
    return (case.gains(x)[sets].sum(1) + helps[sets[:, :, None], sets[:, None]].sum((1, 2))).max()


@storages
@pytest.mark.parametrize("largest", [1, 50])
@pytest.mark.parametrize("r", [2, 3, 4])
def test_r_flip_leaves_no_set_of_r_that_gains_and_tries_no_larger(storage, largest, r):
    larger_gained = False
    for seed in range(25):
        case = random_case(18, 0.35, storage, largest, fields=seed % 2, seed=seed)
        found = parse(f"R-FLIP(r={r})").improve(case.run, case.run.random_solution())
        assert case.holds(found)
        assert max(best_gain_of(case, found.x, size) for size in range(1, r + 1)) <= 0
        larger_gained = larger_gained or best_gain_of(case, found.x, r + 1) > 0
    assert larger_gained


def test_r_flip_pays_for_far_fewer_sets_than_there_are():
    case = random_case(300, 1.0, "dense")
    parse("R-FLIP(r=3)").improve(case.run, case.run.random_solution())
    assert case.run.budget.spent < 0.1 * 300**3 / 6


def test_hts_hands_each_new_best_to_its_search_at_once():
    case, spy = random_case(200), Spy()
    found = parse("HTS(LS(BI))").replace(search=spy).improve(case.run, case.run.random_solution())
    assert found.score == spy.found[-1].score == case.run.best.score
    assert len(spy.given) > 2
    for before, record in zip(spy.found, spy.given[1:], strict=False):
        # One flip ago it was no better than the last best.
        assert record.score > before.score >= record.score + case.gains(record.x).min()
    assert any(case.gains(record.x).max() > 0 for record in spy.given[1:])


def jumps_of(case, jumps, tenure, count):
    """Replays breakout search by its rules. Gives each jump's flips, with the state before each."""
    start, jumps = case.run.random_solution(), kernels.tabu_variants.Jumps(*jumps)
    kernel = kernels.tabu_variants.break_out
    flips = flips_of(case, start, kernel, tabu_list(case, tenure), jumps, 10**6, count=count)
    found, left, length, last, best, in_vain = [], 0, 0, None, -np.inf, -1
    for now, (k, x, gains) in enumerate(states(case, start, flips)):
        if left == 0 and gains.max() <= 0:
            left = length = length + 1 if np.array_equal(x, last) else jumps.shortest
            last, in_vain = x, 0 if max(best, case.score(x)) > found_best(found) else in_vain + 1
            if in_vain > jumps.patience:
                left, in_vain = jumps.strong, 0
            found.append(([], max(best, case.score(x))))
        best = max(best, case.score(x))
        if left == 0:
            assert gains[k] == gains.max()
        else:
            allowed = case.score(x) + gains > best
            allowed[np.setdiff1d(np.arange(case.n), flips[max(0, now - tenure) : now])] = True
            found[-1][0].append(allowed[k] and gains[k] == gains[allowed].max())
            left -= 1
    return [directed for directed, _ in found[:-1]]


def found_best(found):
    return found[-1][1] if found else -np.inf


@storages
def test_a_directed_jump_that_falls_back_is_followed_by_a_longer_one(storage):
    jumps = jumps_of(distinct_gains(storage), (2, 9, 1000, 1.0, 1.0), tenure=6, count=120)
    assert all(all(directed) for directed in jumps)
    assert {2, 3, 4} <= {len(jump) for jump in jumps}


def test_jumps_turn_random_as_breakout_search_stalls():
    jumps = jumps_of(distinct_gains("sparse"), (3, 15, 3, 0.01, 0.0), tenure=6, count=200)
    assert all(jumps[0])
    assert np.mean(np.concatenate([jump for jump in jumps if len(jump) == 15])) < 0.2
    assert np.mean(np.concatenate(jumps[-6:])) < 0.4


@storages
def test_window_tabu_search_prefers_its_window_and_moves_it_on(storage):
    case, window, tenure = random_case(80, 0.1, storage, largest=2), 8, 5
    start, kernel = case.run.random_solution(), kernels.tabu_variants.search_in_windows
    settings = tabu_list(case, tenure), 0.0, window, 10**6, 10**6
    flips = flips_of(case, start, kernel, *settings, count=120)
    cursor, best, seen = 0, start.score, set()
    tabu_until = np.zeros(case.n)
    for now, (k, x, gains) in enumerate(states(case, start, flips)):
        best, order = max(best, case.score(x)), np.roll(np.arange(case.n), -cursor)
        free = tabu_until <= now
        options = {
            "aspiring": np.flatnonzero(~free & (case.score(x) + gains > best)),
            "gaining": [i for i in order[:window] if free[i] and gains[i] > 0],
            "level": [i for i in order[:window] if free[i] and gains[i] == 0],
            "beyond": [i for i in order[window:] if free[i] and gains[i] >= 0][:1],
            "any": order,
        }
        rule = next(rule for rule, choices in options.items() if len(choices))
        assert k in options[rule]
        cursor = {"aspiring": cursor, "beyond": k + 1}.get(rule, cursor + window) % case.n
        tabu_until[k] = now + 1 + tenure
        seen.add(rule)
    assert seen >= {"gaining", "level", "beyond", "any"}


def test_the_rule_of_rts_chooses_its_first_flip():
    def steepest(rule):
        case = distinct_gains("sparse")
        start = case.run.random_solution()
        found = parse(f"RTS(p=0, iterations=1, rule={rule})").improve(case.run, start)
        return found.score - start.score == case.gains(start.x).max()

    assert steepest("best")
    assert not steepest("window")


def trials_until_frozen(case, patience, temperature=1e-9):
    text = f"SA-FREEZE(hot={temperature}, cold={temperature}, length=500, patience={patience})"
    found = parse(text).improve(case.run, case.run.random_solution())
    assert case.holds(found)
    return moves(case)


@pytest.mark.parametrize("largest", [1, 50], ids=["plateaus", "none"])
def test_an_anneal_stops_so_many_temperatures_after_it_has_frozen(largest):
    def trials(*settings):
        return trials_until_frozen(random_case(largest=largest, fields=False), *settings)

    assert trials(60) - trials(50) == 10 * 70
    assert trials("inf") == trials(50, 5.0) == 500 * 70


def test_its_trials_follow_metropolis_and_cool_when_they_are_due():
    case = Case(np.zeros((2000, 2000), np.int8), np.full(2000, 100))
    state = kernels.layout.new_record(kernels.freezing.COOLING, trials=30_000, patience=9)
    state["temperature"], state["factor"] = 100.0, 0.5
    case.run.go_to(case.run.zero.x)
    for temperature in (100, 50):
        assert state["temperature"] == temperature
        case.run.call(
            kernels.freezing.cool, state, kernels.annealing.exponential_quantiles(), 30_000
        )
        boltzmann = 1 / (1 + np.exp(-100 / temperature))
        assert case.run.position().x.mean() == pytest.approx(boltzmann, abs=0.03)

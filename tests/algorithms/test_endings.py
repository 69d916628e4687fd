"""Whatever a component has found survives the end of the budget, wherever that falls."""

import sys
from collections import Counter
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

import ge_qubo as gq
from ge_qubo import kernels
from ge_qubo.algorithms.execution import Execution
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.runtime import budget as budgets
from ge_qubo.algorithms.runtime.budget import Budget, Exhausted
from ge_qubo.algorithms.runtime.run import Run
from ge_qubo.algorithms.runtime.sweeps.replicas import Replicas
from ge_qubo.algorithms.solution import Solution
from ge_qubo.reductions.prepare import prepare
from tests.algorithms.hosts import built_in, hosted
from tests.models import Reference

WORK = 3_000_000
WITH_REPLICAS = [
    "default",
    "SA(replicas=100, length=30)",
    "SA(CLUSTER, replicas=4, length=3)",
    "SA(replicas=256, length=500)",
    "PT(CLUSTER, length=25, interval=5)",
    "MEMETIC(SA(replicas=8, length=2), CONTRACT(SA(replicas=4, length=3)), size=4, brood=2)",
]


@cache
def torus():
    ready = prepare(gq.load("torus:rows=12,columns=12,weights=pm1,seed=1"))
    return ready, Reference(ready.model)


class Witness:
    """Sees the vectors of a run as they arise, and ends the run at a chosen charge."""

    def __init__(self, monkeypatch, clock):
        self.clock = clock
        charge = Budget.charge

        def charging(budget, units):
            self.sites.append(call_site())
            if len(self.sites) == self.last:
                self.end(budget)
            charge(budget, units)
            if len(self.sites) == -self.last:  # inside the kernel that follows
                budget.meter["limit"] = budget.meter["spent"] + 400

        monkeypatch.setattr(Budget, "charge", charging)
        self.watch(monkeypatch, Solution, "__init__", lambda _, x, *rest: [x])
        self.watch(monkeypatch, Run, "solution", lambda _, x: [np.asarray(x)])
        self.watch(monkeypatch, Replicas, "rescuing", lambda lanes: self.lanes.add(lanes))
        self.watch(monkeypatch, kernels.relaxation, "bifurcate", self.note_oscillators)
        if clock:  # a nanosecond for each unit of work, and no watcher
            watch = SimpleNamespace(seconds=lambda: 1e-9 * self.execution.budget.spent)
            monkeypatch.setattr(budgets, "Stopwatch", lambda: watch)
            monkeypatch.setattr(budgets.threading.Thread, "start", lambda _: None)

    def watch(self, monkeypatch, owner, name, note):
        original = getattr(owner, name)

        def watched(*arguments, **keywords):
            self.vectors += note(*arguments) or []
            return original(*arguments, **keywords)

        monkeypatch.setattr(owner, name, watched)

    def note_oscillators(self, _, state, *rest):
        self.positions = [state.position]

    def end(self, budget):
        if self.clock:
            budget.halt()
        else:
            budget.meter["limit"] = budget.meter["spent"]

    def search(self, algorithm, last):
        self.last, self.sites = last, []
        self.vectors, self.lanes, self.positions = [], set(), []
        budget = {"time": WORK * 1e-9} if self.clock else {}
        self.execution = Execution(torus()[0], algorithm, seed=3, work=WORK, **budget)
        self.execution.search()

    def best_seen(self):
        reference = torus()[1]
        vectors = self.vectors + [position > 0 for position in self.positions]
        for lanes in self.lanes:
            vectors += [lanes.spins[k // 64] >> k % 64 & 1 for k in range(lanes.count)]
        spins = np.array([2 * x.astype(float) - 1 for x in vectors if len(x) == reference.n])
        return reference.score(spins[((spins @ reference.J) * spins).sum(axis=1).argmax()] > 0)


def call_site():
    frame, site = sys._getframe(2), []
    while frame.f_code.co_name != "search":
        site.append((frame.f_code, frame.f_lineno))
        frame = frame.f_back
    return tuple(site)


@pytest.mark.parametrize("clock", [False, True], ids=["work", "clock"])
@pytest.mark.parametrize("name", built_in() + WITH_REPLICAS)
def test_the_best_survives_an_end_at_each_charge(name, clock, monkeypatch):
    algorithms = [resolve_algorithm(name)] if name in WITH_REPLICAS else hosted(name)
    witness = Witness(monkeypatch, clock)
    for algorithm in algorithms:
        witness.search(algorithm, last=0)
        # The first passes through each place that charges, by every route that leads there.
        seen, ends = Counter(), []
        for number, site in enumerate(witness.sites, 1):
            seen[site] += 1
            if seen[site] <= (1 if clock else 2):
                ends += [number] if clock else [number, -number]
        for last in ends:
            witness.search(algorithm, last)
            assert witness.execution.run.best.score >= witness.best_seen(), (algorithm, last)


def test_a_long_step_that_would_overrun_the_clock_is_not_begun():
    budget = Budget(0, time=1.0)
    budget.stopwatch = SimpleNamespace(seconds=lambda: 0.9)
    budget.meter["spent"] = 9e8
    budget.charge(5e7)
    with pytest.raises(Exhausted):
        budget.charge(3e8)

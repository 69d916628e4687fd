"""The clock is made up here: each component says how long it took."""

import pytest

import ge_qubo as gq
from ge_qubo.algorithms import mispricing
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.registry import registry
from ge_qubo.algorithms.profiler import Profiler
from ge_qubo.plugin import Search, component
from tests.models import random_case


@pytest.fixture
def warnings_of(monkeypatch, caplog):
    now = [0.0]
    monkeypatch.setattr(mispricing, "_clock", lambda _: (now[0], now[0]))
    monkeypatch.setattr(mispricing, "_built_in_pace", lambda _: 2.0)
    for name in ("OUTER", "INNER"):

        @component(name)
        class Spend(Search):
            search: Search | None = None
            seconds: float = 0.0
            units: float = 0.0

            def improve(self, run, solution):
                now[0] += self.seconds
                run.charge(self.units)
                return self.search.improve(run, solution) if self.search else solution

    def of(text):
        run = random_case().run
        algorithm = Profiler(parse(text), run.budget).algorithm
        check = mispricing.PriceCheck(algorithm, run)
        for _ in range(3):
            algorithm.improve(run, run.zero)
            check.warn()
        return [record.getMessage().split(" times")[0] for record in caplog.records]

    yield of
    del registry["OUTER"], registry["INNER"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("INNER(seconds=0.1, units=1e6)", ["INNER takes about 50"]),
        ("INNER(seconds=0.01, units=1e8)", ["INNER pays for about 20"]),
        ("INNER(seconds=0.1, units=2e7)", []),
        ("INNER(seconds=0.001, units=1)", []),
        ("OUTER(INNER(seconds=0.1, units=1e6), seconds=0.1, units=5e7)", ["INNER takes about 50"]),
        ("OUTER(INNER(seconds=9, units=3e9), seconds=0.1, units=1e6)", ["OUTER takes about 50"]),
    ],
)
def test_the_component_at_fault_is_named_once(text, expected, warnings_of):
    assert warnings_of(text) == expected


def test_solve_warns_of_a_component_that_does_not_pay(caplog, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(mispricing, "_clock", lambda _: (now[0], now[0]))

    @component("IDLER")
    class Idler(Search):
        def improve(self, run, solution):
            now[0] += 1
            return run.random_solution()

    try:
        for _ in range(2):
            gq.solve(gq.load("torus:rows=12"), "IDLER", work=1e6, seed=1)
    finally:
        del registry["IDLER"]
    assert sum(message.startswith("IDLER takes about") for message in caplog.messages) == 1

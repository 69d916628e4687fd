from dataclasses import replace

import pytest

from ge_qubo.analysis.compare.trials import Trials
from ge_qubo.campaign.record import Described, Entry, Record, RecordedRun, Settings
from ge_qubo.evolution.generation import Entrant, Generation
from ge_qubo.racing.blocks import Block
from ge_qubo.racing.elimination import Elimination
from ge_qubo.trace import Point


def _run(value, text="", instance=0, seed=0, at=50):
    """A run of 100 work, at a nanosecond each, that finds its value after `at`."""
    if value is None:
        return RecordedRun(
            text=text, instance=instance, seed=seed, error="ValueError: <b>broken</b>"
        )
    return RecordedRun(
        text=text,
        instance=instance,
        seed=seed,
        value=value,
        work=100,
        seconds=100e-9,
        work_to_best=at,
        seconds_to_best=at * 1e-9,
        trace=(Point(at, at * 1e-9, value),),
    )


@pytest.fixture(scope="session")
def run():
    return _run


@pytest.fixture(scope="session")
def trials():
    """An instance from each algorithm's values (or runs), seed by seed."""

    def build(sense="max", best_known=None, target=None, **values):
        runs = {
            name: [each if isinstance(each, RecordedRun) else _run(each) for each in own]
            for name, own in values.items()
        }
        return Trials("instance", sense, best_known, runs, target)

    return build


@pytest.fixture
def record(tmp_path):
    """Two races: B leads the first, and C, born in the second, wins. Names are hostile."""
    a, b = Entrant("A(x=1)", "A", 1, "random"), Entrant("B(x=1)", "B", 1, "random")
    c = Entrant("B(x=2)", "B", 2, "mutation", (b.text,))
    blocks = (Block(0, 0, 0), Block(1, 0, 1), Block(2, 0, 2))
    values = {a.text: [5, None], b.text: [8, 8, 9], c.text: [10, 10, 10]}
    tested = {c.text: -7, b.text: -5, "BASE": 0}
    return Record(
        folder=tmp_path,
        state="finished",
        settings=Settings(1, "default", "<start> ::= A | B", 5, 3, (), {}, "1", "1"),
        phases=(8,),
        instances=(
            Entry("<script>alert(1)</script>", "train", "max", 10, 100, 10, "f0"),
            Entry("=1+1", "test", "min", 10, 100, None, "f1"),
            Entry(r"$\input{x}_50%", "test", "min", 10, 100, None, "f2"),
        ),
        generations=(
            Generation(
                1, 1, 5, (a, b), blocks, (Elimination(a.text, 2),), (b.text, a.text), (b.text,)
            ),
            Generation(2, 1, 8, (b, c), blocks, (), (c.text, b.text), (c.text, b.text)),
        ),
        training=tuple(
            _run(value, text, 0, seed)
            for text, own in values.items()
            for seed, value in enumerate(own)
        ),
        spare=(),
        tests=tuple(
            _run(value, text, instance, seed)
            for text, value in tested.items()
            for instance in (1, 2)
            for seed in range(3)
        ),
        elites=(
            Described("winner", c.text, "the tree", "1. the pseudocode"),
            Described("elite 2", b.text, b.text, ""),
        ),
        baselines=(Described("<i>base", "BASE", "BASE", ""),),
    )


@pytest.fixture
def laddered(record):
    """Gives the record held-out runs of its winner and of `default`, at 1/8 to 8 times 100 work.

    `winner` and `default` give a run's value to be minimised, or the run's other fields, from its
    share of that budget, its instance and its seed.
    """

    def build(winner, default, seeds=5, shares=(1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8), on=(1, 2)):
        def run(text, result, share, instance, seed):
            fields = result(share, instance, seed)
            fields = fields if isinstance(fields, dict) else {"value": fields}
            made = _run(fields["value"], text, instance, seed, fields.pop("at", 50))
            return replace(made, budget=100 * share, **fields)

        ladder = tuple(
            run(text, result, share, instance, seed)
            for text, result in ((record.winner.text, winner), ("DEFAULT", default))
            for share in shares
            for instance in on
            for seed in range(seeds)
        )
        rival = Described("default", "DEFAULT", "DEFAULT", "")
        more = (replace(record.instances[1], name=f"more-{at}") for at in range(3, max(on) + 1))
        instances = (*record.instances, *more)
        return replace(record, instances=instances, default=rival, ladder=ladder, tests=())

    return build

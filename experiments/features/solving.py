"""The options of a solve, each beside the same solve without it."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import ge_qubo as gq
from experiments.features.inputs import square
from experiments.features.objects import bqm, cqm
from experiments.features.timing import Feature, Jobs, Seconds, wall_seconds
from ge_qubo.reductions.prepare import prepare
from ge_qubo.sampler import EvolvedSampler

PLUGIN = Path(__file__).parents[2] / "examples" / "kernel_tabu.py"
_MODELS = {"sparse": bqm, "dense": square, "with rows": cqm}


def _work(size: int) -> int:
    """From 5 ms or so to a tenth of a second."""
    return 5_000_000 + 1000 * size


def _option(model: str, options: dict[str, Any], size: int) -> Jobs:
    plain = partial(gq.solve, gq.load(_MODELS[model](size)), work=_work(size))
    return partial(plain, **options), plain


def _threads(size: int) -> Jobs:
    both, one = _option("sparse", {"threads": 2}, size)
    return partial(wall_seconds, both), partial(wall_seconds, one)


def _whole(model: str, size: int) -> Jobs:
    solve = partial(gq.solve, _MODELS[model](size), work=_work(size))
    return partial(wall_seconds, solve), lambda: Seconds(solve().seconds)


def _inspect(model: str, size: int) -> Jobs:
    given = _MODELS[model](size)
    return partial(gq.inspect, given), lambda: prepare(gq.load(given))


def _sampler(model: str, size: int) -> Jobs:
    given, sampler = _MODELS[model](size), EvolvedSampler()
    sample = sampler.sample_cqm if model == "with rows" else sampler.sample
    return partial(sample, given, work=_work(size), seed=0), partial(
        gq.solve, given, work=_work(size)
    )


def _plugin(size: int) -> Jobs:
    gq.load_plugin(PLUGIN)
    problem = gq.load(bqm(size))

    def million_moves(text: str) -> Seconds:
        start = time.process_time()
        moves = gq.solve(problem, text, work=10 * _work(0) + _work(size)).moves
        return Seconds(1e6 * (time.process_time() - start) / moves)

    return partial(million_moves, "COOLING-TS"), partial(million_moves, "STS")


def features(folder: Path) -> Iterator[Feature]:
    sizes = 1600, 40_000, "entries"
    for model in _MODELS:
        yield Feature(f"`solve`, {model}", "its search", partial(_whole, model), *sizes)
        yield Feature(f"`inspect`, {model}", "`prepare`", partial(_inspect, model), *sizes)
        for name, options in {
            "`keep=100`": {"keep": 100},
            "`on_improvement`": {"on_improvement": lambda *_: None},
        }.items():
            yield Feature(f"{name}, {model}", "without", partial(_option, model, options), *sizes)
    yield Feature("`threads=2`, by the wall's clock", "half the work on one", _threads, *sizes)
    for model in ("sparse", "with rows"):
        yield Feature(f"The sampler, {model}", "`solve`", partial(_sampler, model), *sizes)
    yield Feature("A plugin's kernel, a million moves", "`STS`", _plugin, *sizes)

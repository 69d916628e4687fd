"""Judging one algorithm on one case: against the panel, and against itself with twice the work."""

import math
from functools import cache
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np
from scipy.stats import mannwhitneyu

from experiments.cliffs.runs import Bench, Case
from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import Algorithm, parse
from ge_qubo.algorithms.routing import needs_penalties
from ge_qubo.catalogue.recipes.choices import Recipe

CLIFF = 0.01
_SECOND_RELEASE = Path(__file__).parents[2] / "tests" / "release" / "saved" / "second"
_ON_FLIPS = ("SA(length=1)", "STS", "d2ts")
_ON_ROWS = ("CSA", "CTS", "WEIGHTING")  # without constraints these are SA and STS
_MOST_PAIRS = 2e6  # in the penalties of declared rows, for a rival that flips
_SEEDS = (3, 8)  # in all, after each further round
_MOST_LEADERS = 3
_SCREEN, _FRESH = range(2), range(2, 14)  # the seeds of the test of doubling

_parsed = cache(parse)


class Finding(NamedTuple):
    behind: float  # the algorithm's mean gap less the leader's; 0 if nobody led
    leader: str
    seeds: int
    is_feasible: bool  # whether any run was


class Doubling(NamedTuple):
    loss: float  # what twice the work adds to the mean gap
    p: float


def recipe_case(seed: int, most_work: float = math.inf) -> Case:
    work = float(f"{Recipe(seed).between('work', 1e6, 1e9):.2g}")
    return Case(f"recipe:seed={seed}", min(work, most_work))


@cache
def whole_panel() -> dict[str, Algorithm]:
    bare, declared = ((_SECOND_RELEASE / f"{n}.alg").read_text() for n in ("default", "declared"))
    second = parse(f"EXACT(IF(declared < 0.5,\n{bare},\n{declared}))")
    return {name: resolve_algorithm(name) for name in _ON_FLIPS + _ON_ROWS} | {"release 2": second}


def panel(bench: Bench) -> dict[str, Algorithm]:
    """Without members that repeat another here, or whose penalties would fill the memory."""
    model = bench.prepared.model
    if model.constraints is None:
        return {name: each for name, each in whole_panel().items() if name not in _ON_ROWS}
    lengths = np.diff(model.constraints.rows.matrix.indptr).astype(float)
    may_flip = not model.hard or min(lengths @ lengths, model.n**2) / 2 <= _MOST_PAIRS
    return {
        name: each
        for name, each in whole_panel().items()
        if may_flip or not needs_penalties(leaf_for(each, bench.features))
    }


def against_panel(text: str, bench: Bench) -> Finding:
    """One seed for all, and more only for the algorithm and those that lead it by half a cliff."""
    entrants = {"": _parsed(text)} | panel(bench)
    for seeds in (1, *_SEEDS):
        costs = {name: bench.costs(each, range(seeds)) for name, each in entrants.items()}
        gaps = bench.gaps(costs)
        leaders = sorted((name for name in gaps if gaps[""] - gaps[name] > CLIFF / 2), key=gaps.get)
        if not leaders:
            return Finding(0.0, "", seeds, min(map(min, costs.values())) < math.inf)
        own_best, their_worst = min(costs[""]), max(costs[leaders[0]])
        if seeds > 1 and own_best > their_worst and bench.gap(own_best, their_worst) > CLIFF:
            break  # every run is a cliff behind every one of the leader's
        entrants = {name: entrants[name] for name in ["", *leaders[:_MOST_LEADERS]]}
    return Finding(gaps[""] - gaps[leaders[0]], leaders[0], seeds, True)


def against_itself(text: str, bench: Bench) -> Doubling | None:
    """None unless twice the work is worse on the first seeds. Fresh ones then make the test."""
    algorithm = _parsed(text)
    once, twice = (bench.costs(algorithm, _SCREEN, factor) for factor in (1, 2))
    if max(twice) <= max(once) or mean(twice) <= mean(once):
        return None
    once, twice = (bench.costs(algorithm, _FRESH, factor) for factor in (1, 2))
    gaps = bench.gaps({"once": once, "twice": twice})
    p = mannwhitneyu(twice, once, alternative="greater").pvalue
    return Doubling(gaps["twice"] - gaps["once"], float(np.nan_to_num(p, nan=1)))

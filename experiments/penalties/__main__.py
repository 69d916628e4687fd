"""`default` on penalty models, with 1e9 work.

With `--peers`, dwave-samplers gets the seconds that `default` took, without its loading.
"""

import argparse
import logging
import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np

import ge_qubo as gq
from experiments.peers.samplers import DwaveAnnealing, DwaveTabu
from experiments.penalties import converted, public
from experiments.tables import print_table
from ge_qubo.model.constraints import Tally
from ge_qubo.reductions import prepare as preparing

WORK = 1e9
PORTFOLIO, PORTFOLIO_REFERENCE = "qoblib/portfolio_a050_t10.qs.xz", -370_869
PEERS = {"dwave annealing": DwaveAnnealing, "dwave tabu": DwaveTabu}


class Outcome(NamedTuple):
    gap: float  # in per cent, of the QUBO's value; with an optimum of 0, that value
    feasible: bool


def outcomes(
    problem: gq.Problem,
    optimum: float,
    keeps: Callable[..., bool] | None,
    seed: int,
    peers: list[str],
) -> list[Outcome]:
    """Ours, then the peers'. `keeps` judges a vector; without it, the recognised constraints do."""
    ours = gq.solve(problem, work=WORK, seed=seed)
    vectors = [ours.x]
    for peer in peers:
        vectors.append((PEERS[peer](problem).run(ours.seconds, seed).x > 0).astype(np.int8))
    found = preparing.prepare(problem).recognised
    return [
        Outcome(
            gap(problem.evaluate(x), optimum), keeps(x) if keeps else unbroken(found.tallies(x))
        )
        for x in vectors
    ]


def unbroken(tallies: list[Tally]) -> bool:
    return not any(each.broken for each in tallies)


def gap(value: float, optimum: float) -> float:
    return 100 * (value - optimum) / abs(optimum) if optimum else value


def cells(runs: list[list[Outcome]]) -> list[str]:
    """The mean gap of each solver's feasible runs, and how many those are if not all."""

    def cell(column: tuple[Outcome, ...]) -> str:
        gaps = [outcome.gap for outcome in column if outcome.feasible]
        if not gaps:
            return "infeasible"
        share = "" if len(gaps) == len(column) else f" ({len(gaps)} of {len(column)})"
        return f"{mean(gaps):.3f}{share}"

    return [cell(column) for column in zip(*runs, strict=True)]


def public_rows(data: Path, seeds: int, peers: list[str]) -> Iterator[list[str]]:
    families = defaultdict(list)
    for name, optimum in public.OPTIMA.items():
        folder, runs = name.split("/")[0], []
        problem, strong = (public.load(data / name, strength) for strength in (1, 10))
        for seed in range(seeds):
            result = gq.solve(strong, work=WORK, seed=seed)
            stronger = Outcome(gap(result.value, optimum), unbroken(result.recognised))
            runs.append([stronger, *outcomes(problem, optimum, None, seed, peers)])
        families[folder] += runs
        yield [Path(name).stem, *cells(runs)]
    families["all"] = [run for runs in families.values() for run in runs]
    for folder, runs in families.items():
        yield [f"**{folder}**", *cells(runs)]


def converted_rows(data: Path, seeds: int, peers: list[str]) -> Iterator[list[str]]:
    for name, make in converted.FAMILIES.items():
        runs = []
        for seed in range(seeds):
            program = make(seed)
            problem = gq.load(program.bqm())
            places = [list(problem.labels).index(i) for i in range(len(program.costs))]
            keeps = partial(lambda p, at, x: p.keeps(x[at]), program, places)
            runs.append(outcomes(problem, program.optimum(), keeps, seed, peers))
        yield [name, *cells(runs)]
    shop, portfolio = gq.load(converted.ft06()), gq.load(data / PORTFOLIO)
    for name, *case in [
        ("ft06, horizon 55", shop, 0, lambda x: shop.evaluate(x) == 0),
        ("QOBLIB's portfolio", portfolio, PORTFOLIO_REFERENCE, None),
    ]:
        yield [name, *cells([outcomes(*case, seed, peers) for seed in range(seeds)])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["public", "converted"])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--peers", action="store_true", help="also runs dwave-samplers")
    options = parser.parse_args()
    peers = list(PEERS) if options.peers else []
    logging.getLogger("ge_qubo").setLevel(logging.ERROR)
    if "GE_QUBO_DATA" not in os.environ:
        parser.error("set GE_QUBO_DATA to the folder of public instances")
    data = Path(os.environ["GE_QUBO_DATA"])
    if options.table == "public":
        header = ["Instance", "`default`, 10 x penalty", "`default`", *peers]
        print_table(header, public_rows(data, options.seeds, peers))
    else:
        print_table(["Problem", "`default`", *peers], converted_rows(data, options.seeds, peers))


if __name__ == "__main__":
    main()

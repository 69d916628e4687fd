"""What a campaign is worth on a family of instances: `python -m experiments.families`.

A campaign trains on five instances of the family. On six others its winner then meets
`default`. Each finished campaign is appended to a file, so the same command goes on where it
stopped. After a change to the code, give a new `--label`.
"""

import argparse
import hashlib
import json
import logging
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cache
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import yaml

import ge_qubo as gq
from experiments.tables import print_table
from experiments.training import train_only
from ge_qubo.algorithms.execution import ENGINE
from ge_qubo.algorithms.language.named import named_files
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.analysis.report.factor import Factor, Match
from ge_qubo.api.solving import Solver
from ge_qubo.evolution.generation import Generation
from ge_qubo.evolution.loop import SEARCH_VERSION
from ge_qubo.racing.elimination import RULES
from ge_qubo.resources import shipped

FAMILIES = {
    "plain": [
        "hubs:n=1500,degree=8,weights=pm1",
        "glass:n=800,weights=gaussian",
        "independent-set:n=2000,degree=10",
        "torus:rows=10,layers=10,weights=gaussian",
        "colouring:n=200,degree=16,colours=5",
    ],
    "constrained": [
        "multi-knapsack:n=250,knapsacks=10",
        "covering:n=2000,rows=400,length=50,costs=varied",
        "location:sites=40,customers=150",
        "linearised-assignment:items=20",
        "flow:nodes=40,commodities=30,capacity=120,charge=10",
        "roster:staff=40,days=21",
    ],
}
TRAINING, UNSEEN = range(1, 6), range(6, 12)  # the generator's seeds

_RIVAL = named_files()["default"].read_text()
_RESULTS = Path(__file__).parent / "results" / "families.jsonl"
_WINNERS_SEEDS, _RIVALS_SEEDS = range(6), range(100, 103)  # on each unseen instance
_DOUBLINGS = 4  # the rival gets from 1/16 to 16 times the winner's work
_FATES = (*RULES, "outranked")  # the last: still in a race at its end, but no elite


@dataclass(frozen=True)
class Outcome:
    setup: str  # all else that the outcome depends on
    family: str
    seed: int
    winner: str
    fates: dict[str, int]  # how many candidates left a race in each way
    value: float  # the winner's mean on the unseen instances
    factor: float  # how many times the work `default` needs to match it
    bound: str  # of the factor: "about", "more than" or "at most"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=FAMILIES, help="sets or generator calls")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--work", type=float, default=2e7)
    parser.add_argument("--set", default="{}", help="campaign keys: '{race: {screen: false}}'")
    parser.add_argument("--label", default="", help="keeps these results apart from earlier ones")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, default=_RESULTS)
    options = parser.parse_args()
    logging.getLogger("ge_qubo.api.solving").setLevel(logging.ERROR)  # advice on every run
    keys = {"runs": options.runs, "work": options.work} | yaml.safe_load(options.set)
    texts = hashlib.sha256(shipped("library.json").read_bytes() + _RIVAL.encode())
    setup = json.dumps(
        [options.label, ENGINE, SEARCH_VERSION, texts.hexdigest()[:12], keys], sort_keys=True
    )

    lines = options.out.read_text().splitlines() if options.out.exists() else []
    stored = [Outcome(**json.loads(line)) for line in lines]
    done = {(each.family, each.seed): each for each in stored if each.setup == setup}
    families = [each for name in options.families for each in FAMILIES.get(name, [name])]
    wanted = list(product(families, options.seeds))
    for family, seed in wanted:
        if (family, seed) not in done:
            done[family, seed] = _measure(setup, family, seed, options.jobs, keys)
            with options.out.open("a") as file:
                print(json.dumps(asdict(done[family, seed])), file=file)
    _print([done[key] for key in wanted])


def _measure(setup: str, family: str, seed: int, jobs: int, keys: dict[str, Any]) -> Outcome:
    train = [f"{family},seed={each}" for each in TRAINING]
    with tempfile.TemporaryDirectory() as folder:
        train_only(train=train, seed=seed, jobs=jobs, out=folder, **keys)
        campaign = gq.open_campaign(folder)
    winner = campaign.winner.text
    fates = Counter(fate for race in campaign.record.generations for fate in _fates(race))
    value = float(_values(family, winner, keys["work"], _WINNERS_SEEDS)[1].mean())
    factor = judge(family, winner, _RIVAL, keys["work"])
    return Outcome(setup, family, seed, winner, dict(fates), value, factor.value, factor.bound)


def _fates(race: Generation) -> list[str]:
    rules = {each.text: each.rule for each in race.eliminations}
    return [rules.get(text) or "outranked" for text in race.ranking[len(race.elites) :]]


def judge(family: str, text: str, rival: str, work: float) -> Factor:
    """How many times the work the rival needs to match an algorithm on the unseen instances."""
    own = _values(family, text, work, _WINNERS_SEEDS)
    sign = 1 if _unseen(family)[0].sense == "max" else -1

    def rivals_share_of_wins(multiple: float) -> float:
        theirs = _values(family, rival, multiple * work, _RIVALS_SEEDS)
        # Rounded, so that real values can tie.
        excess, lead = np.sign((theirs[..., None] - own[:, :, None, :]).round(6))
        return float(1 + np.where(excess, -excess, sign * lead).mean()) / 2

    shares = {1.0: rivals_share_of_wins(1)}
    is_behind = shares[1] < 0.5
    for doublings in range(1, _DOUBLINGS + 1):
        multiple = 2.0 ** (doublings if is_behind else -doublings)
        shares[multiple] = rivals_share_of_wins(multiple)
        if (shares[multiple] < 0.5) != is_behind:
            break
    multiples = sorted(shares)
    factor = Match(multiples, np.array([[shares[each] for each in multiples]]), len(UNSEEN)).factor
    return factor or Factor(1, "about")  # there is none if all runs tie


@cache
def _unseen(family: str) -> list[gq.Problem]:
    return [gq.load(f"{family},seed={seed}") for seed in UNSEEN]


@cache
def _values(family: str, text: str, work: float, seeds: range) -> np.ndarray:
    """The violations and the values, each with a row for each unseen instance."""
    solvers = [Solver(problem, text, work=work) for problem in _unseen(family)]
    results = [[solver.solve(seed) for seed in seeds] for solver in solvers]
    return np.array([[(r.violation, r.value) for r in row] for row in results]).transpose(2, 0, 1)


def _print(outcomes: Sequence[Outcome]) -> None:
    rows = [
        [
            f"`{each.family}`",
            each.seed,
            f"{each.value:.7g}",
            f"{each.bound} {each.factor:.2f}",
            *(each.fates.get(fate, 0) for fate in _FATES),
            parse(each.winner).structure,
        ]
        for each in outcomes
    ]
    print_table(["Family", "Seed", "Mean value", "Factor", *_FATES, "Winner"], rows)
    pooled = geometric_mean(each.factor for each in outcomes)
    print(f"Geometric mean of the work factors: {pooled:.2f}")


if __name__ == "__main__":
    main()

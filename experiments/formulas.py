"""Campaigns with formulas against campaigns over numbers alone: `python -m experiments.formulas`.

Both get the same search from the shipped grammar `formulas`, with the same numbers, runs and seeds.
For one, each rule that writes a formula is cut down to the usual rule. Each finished campaign
is appended to a file, so the same command goes on where it stopped. `--speed` times the slots.
"""

import argparse
import hashlib
import json
import logging
import re
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cache, partial
from itertools import product
from pathlib import Path

import numpy as np
from scipy.stats import mannwhitneyu, wilcoxon

import ge_qubo as gq
from experiments.speed.timing import in_turn, moves_per_second, prepared
from experiments.tables import print_table
from experiments.training import train_only
from ge_qubo.algorithms.execution import ENGINE, run_once
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.trees import parts
from ge_qubo.evolution.loop import SEARCH_VERSION
from ge_qubo.resources import shipped

# Each with the rule of the grammar that its campaigns start from.
FAMILIES = {
    "torus:rows=40,weights=gaussian": "tabu",
    "random:n=1500,degree=5,weights=gaussian": "tabu",
    "hubs:n=1500,degree=4,weights=gaussian": "tabu",
    "covering:n=2000,rows=600,length=40,demand=4": "weighted",
    "multi-knapsack:n=250": "weighted",
    "planar:n=2000": "anneal",
    "random:n=500,degree=10,weights=gaussian": "iterated",
}
USUAL_RULES = {
    "cooling": "schedule=linear | schedule=geometric",
    "heat": "1",
    "tenure": "<usual-tenure>",
    "flip": "gain",
    "acceptance": "METROPOLIS(temperature=logreal[0.02, 10])",
    "move": "gain",
    "rise": "1",
}
_OPTIONAL = ("cooling", "heat", "choose", "escape", "raise")
ARMS = ("numbers", "formulas")
TRAINING, UNSEEN = range(1, 6), range(6, 16)  # the generator's seeds
_TEST_SEEDS = range(2)  # on each unseen instance
_RESULTS = Path(__file__).parent / "results" / "formulas.jsonl"
_TIMED_RULES = [
    "choose=gain + 0.1*sqrt(age), raise=1/(1 + weight)",
    # These leave the moves as they are, or nearly, so that only their price shows.
    "choose=gain + 0*age, escape=gain + 0*age, raise=1 + 0*weight",
    "choose=gain + 1e-9*log(1 + age) + 1e-9*frequency, escape=gain + 1e-9*log(1 + age) + "
    "1e-9*cost, raise=(1 + weight)^1e-9*length^1e-9",
]


@dataclass(frozen=True)
class Outcome:
    setup: str  # all else that the outcome depends on
    family: str
    arm: str
    seed: int
    winner: str
    costs: list[list[float | None]]  # by unseen instance and seed: to minimise; None if infeasible


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=FAMILIES, help=", ".join(FAMILIES))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--runs", type=int, default=500)
    parser.add_argument("--work", type=float, default=5e6)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, default=_RESULTS)
    parser.add_argument("--speed", action="store_true")
    options = parser.parse_args()
    logging.getLogger("ge_qubo").setLevel(logging.ERROR)  # most rules are unused in each campaign
    if options.speed:
        print_table(["Instance", *(f"`{rules}`" for rules in _TIMED_RULES)], _rates())
        return
    lines = options.out.read_text().splitlines() if options.out.exists() else []
    stored = (Outcome(**json.loads(line)) for line in lines)
    done = {(each.setup, each.family, each.arm, each.seed): each for each in stored}
    outcomes = []
    for family, seed, arm in product(options.families, options.seeds, ARMS):
        text = grammar(FAMILIES[family], arm)
        digest = hashlib.sha256(text.encode()).hexdigest()[:12]
        setup = json.dumps([ENGINE, SEARCH_VERSION, digest, options.runs, options.work])
        if (key := (setup, family, arm, seed)) not in done:
            winner = _evolved(family, text, seed, options)
            done[key] = Outcome(*key, winner, costs(family, winner, options.work))
            with options.out.open("a") as file:
                print(json.dumps(asdict(done[key])), file=file)
        outcomes.append(done[key])
    _print(outcomes)
    print_table(
        ["Family", "Slot", "Winners", "With", "Without"], _ablations(outcomes, options.work)
    )


def grammar(start: str, arm: str) -> str:
    """The shipped grammar from this rule on, without its comments."""
    text = re.sub(r"#.*\n", "", shipped("grammars/formulas.bnf").read_text())
    changes = {"algorithm": f"<{start}>"} | (USUAL_RULES if arm == "numbers" else {})
    for rule, body in changes.items():
        text = re.sub(rf"(?m)^<{rule}>\S* ::=.*(\n +\|.*)*", f"<{rule}> ::= {body}", text)
    return text


def _evolved(family: str, text: str, seed: int, options: argparse.Namespace) -> str:
    with tempfile.TemporaryDirectory() as folder:
        train_only(
            train=[f"{family},seed={each}" for each in TRAINING],
            grammar=text,
            runs=options.runs,
            work=options.work,
            seed=seed,
            search={"niches": 1, "library": False},
            jobs=options.jobs,
            out=folder,
        )
        return gq.open_campaign(folder).winner.text


@cache
def costs(family: str, text: str, work: float) -> list[list[float | None]]:
    def cost(instance: str, seed: int) -> float | None:
        result = run_once(prepared(instance), parse(text), seed=seed, work=work)
        sign = 1 if prepared(instance).problem.sense == "min" else -1
        return None if result.violation else sign * float(result.value)

    return [[cost(f"{family},seed={each}", seed) for seed in _TEST_SEEDS] for each in UNSEEN]


def gaps(outcomes: list[Outcome]) -> dict[str, np.ndarray]:
    """By arm, each winner's gap on each instance to the best run of all, in per cent.

    An infeasible run has a gap of 100.
    """
    found = np.array([each.costs for each in outcomes], float)
    best = np.nanmin(found, axis=(0, 2), keepdims=True)
    shares = np.nan_to_num(100 * (found - best) / np.maximum(abs(found), abs(best)), nan=100)
    arms = [each.arm for each in outcomes]
    return {arm: shares[np.array(arms) == arm].mean(axis=2) for arm in dict.fromkeys(arms)}


def _print(outcomes: list[Outcome]) -> None:
    """Both tests are one-sided. Only that over campaigns allows for the luck of a campaign."""
    rows = []
    for family in dict.fromkeys(each.family for each in outcomes):
        numbers, formulas = gaps([each for each in outcomes if each.family == family]).values()
        leads = numbers.mean(axis=0) - formulas.mean(axis=0)
        by_campaign = mannwhitneyu(
            numbers.mean(axis=1), formulas.mean(axis=1), alternative="greater"
        )
        by_instance = wilcoxon(leads, alternative="greater").pvalue if leads.any() else 1
        means = f"{numbers.mean():.3f}", f"{formulas.mean():.3f}"
        tests = f"{by_campaign.pvalue:.3f}", f"{np.count_nonzero(leads > 0)}", f"{by_instance:.3f}"
        rows.append([f"`{family}`", FAMILIES[family], *means, *tests])
    header = ["Family", "Search", "Numbers", "Formulas", "p, campaigns", "Instances won", "p"]
    print_table(header, rows)
    evolved = (each for each in outcomes if each.arm == "formulas")
    print_table(
        ["Family", "Seed", "Evolved rules"],
        ([f"`{each.family}`", each.seed, _rules(each.winner)] for each in evolved),
    )


def _ablations(outcomes: list[Outcome], work: float) -> Iterator[list[object]]:
    """For each slot that may be empty, the mean gap of the winners that use it, and without it."""
    for family, slot in product(dict.fromkeys(each.family for each in outcomes), _OPTIONAL):
        own = [each for each in outcomes if each.family == family]
        users = [each for each in own if f" {slot}=" in each.winner]
        texts = (parse(each.winner).replace(**{slot: None}).text for each in users)
        bare = [replace(own[0], arm="bare", costs=costs(family, text, work)) for text in texts]
        if users:
            found = gaps([*own, *bare, *(replace(each, arm="users") for each in users)])
            means = (f"{found[arm].mean():.3f}" for arm in ("users", "bare"))
            yield [f"`{family}`", f"`{slot}`", len(users), *means]


def _rules(text: str) -> str:
    rules = [
        f"`{name}={formula}`"
        for _, part in parts(parse(text))
        for name, formula in part.formulas.items()
        if part.declared[name].variables and not formula.is_plain
    ]
    return ", ".join(rules) or "none"


def _rates() -> Iterator[list[str]]:
    """The moves a second of WEIGHTING with each set of rules, over those with none."""
    for instance in ("covering:n=1000", "clauses:n=500", "packing:n=1000", "location:sites=50"):
        texts = [f"WEIGHTING(stagnation=inf, learning=0, {each})" for each in ("", *_TIMED_RULES)]
        timers = {text: partial(moves_per_second, instance, text, 1e8) for text in texts}
        plain, *others = in_turn(timers).values()
        yield [f"`{instance}`", *(f"{rate / plain:.2f}" for rate in others)]


if __name__ == "__main__":
    main()

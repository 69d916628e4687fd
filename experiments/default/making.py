"""The steps from stored specialists to the library and `default`. README.md explains them."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from experiments.cliffs.hunt import recipe_case, whole_panel
from experiments.cliffs.runs import Case
from experiments.default import HERE, dense_training, evolving, library, listed_cases, models
from experiments.default.mending import failures, led_by, specialists_for
from experiments.default.pool import PLAIN, ancestors, as_branches, suited, suited_to_rows
from experiments.default.races import general_races, permutation_races
from experiments.default.table import CHEAP, KINDS, Kind, Table
from experiments.default.tree import Fitter, Tree
from experiments.training import train_only
from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.language.named import named_files
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.printing import as_tree
from ge_qubo.campaign.record import open_record

_LENGTH, _BRANCHES = 4100, 15  # the most, in characters of one line, and in branches
_CAUTION = 4  # standard errors that a branch pays
_SHORT = 3e7  # work
_SOLVED = 3e-4  # as the median gap of all algorithms on a case
_ROUNDS = 4  # of training on cliffs
_STARTS = 8  # of a campaign
_MEMBERS: dict[Kind, int] = {"free": 12, "recognised": 15, "declared": 13}
_CONSTRAINED: list[Kind] = ["recognised", "declared"]
_HEADER = """\
# Evolved specialists, chosen by the instance's features and the budget, or by a race on it.
# Source: experiments/default. Campaigns evolved the searches, and a program fitted the IFs and
# the race to their results.
"""


def recipes(first: int, count: int, most_work: float) -> list[Case]:
    return [recipe_case(seed, most_work) for seed in range(first, first + count)]


def capped(cases: Sequence[Case], most_work: float) -> list[Case]:
    return list(dict.fromkeys(Case(each.instance, min(each.work, most_work)) for each in cases))


def write_default(tree: str) -> None:
    named_files()["default"].write_text(f"{_HEADER}{as_tree(parse(f'EXACT({tree})'))}\n")


class Making:
    def __init__(self, out: Path, jobs: int) -> None:
        self.out, self.jobs = out, jobs
        self.screen, self.table = Table(jobs), Table(jobs)
        self.members: dict[Kind, list[str]] = {}

    def run(self) -> None:
        for case in listed_cases():
            if "built" in Path(case.instance).parts:
                models.write(Path(case.instance))
        train_only(HERE / "dense.yaml", out=self.out / "dense", jobs=self.jobs)
        shutil.copy(self.out / "dense" / "winner.alg", HERE / "dense.alg")
        for kind in KINDS:
            self.evolve(kind)
            self.choose_members(kind)
        self.add_long_runners()
        self.add_long_dense_runs()
        self.renew_cases()
        self.train_on_cliffs()
        cliffs = [f"cliffs{number}" for number in range(_ROUNDS)]
        library.write(self.out / name for name in (*KINDS, "dense", *cliffs))
        self.add_races()
        self.add_permutations()
        write_default(self.fitted().text)

    def best_ancestors(self, kind: Kind, count: int) -> list[str]:
        cases = recipes(1001, 160, 1e7) + [Case(c.instance, 2e7) for c in listed_cases()[70::3]]
        self.screen.measure(cases, suited(ancestors()))
        return self.screen.best(self.screen.cases_of(kind), count)

    def evolve(self, kind: Kind) -> None:
        training = Table(self.jobs)
        training.measure(recipes(2001, 200, 2e7) + capped(listed_cases(), 3e7), {})
        starts = self.best_ancestors(kind, _STARTS)
        evolving.evolve(kind, training.cases_of(kind), starts, self.out / kind, self.jobs)

    def choose_members(self, kind: Kind) -> None:
        """Tries old and new specialists on half of the cases, and the best of them on all."""
        evolved = library.specialists(open_record(self.out / kind))
        texts = as_branches(str(each["text"]) for each in evolved)
        texts = [*self.best_ancestors(kind, _MEMBERS[kind]), *texts]
        self.table.measure(recipes(3001, 500, 4e7) + listed_cases(), {})
        cases = self.table.cases_of(kind)
        trial = [case for case in cases[::2] if case.work <= CHEAP]
        self.table.measure(trial, {kind: texts})
        self.members[kind] = self.table.best(trial, _MEMBERS[kind])
        self.table.measure(cases, {kind: self.members[kind]})

    def add_long_runners(self) -> None:
        """Specialists for long budgets, which the trial on cheap cases cannot tell."""
        cases = self.table.cases_of("free")
        costly = [self.table.rows[case].features for case in cases if case.work > CHEAP]
        released = whole_panel()["release 2"]
        texts = as_branches(leaf_for(released, features).text for features in costly)
        wide = as_branches([(HERE / "dense.alg").read_text()])
        self.members["free"] = list(dict.fromkeys([*self.members["free"], *texts, *wide]))
        self.table.measure(cases, {"free": self.members["free"]})

    def add_long_dense_runs(self) -> None:
        """These are so costly that only the best at shorter budgets get them."""
        costly = [case for case in self.table.cases_of("free") if case.work > CHEAP]
        dense = [case for case in costly if self.table.rows[case].features["degree"] > 1000]
        texts = self.table.best(dense, 2) + self.table.best(costly, 3)
        hard = [entry["path"] for entry in dense_training()]
        self.table.measure([Case(name, 3.5e9) for name in [*hard, "p6000.1"]], {"free": texts})

    def renew_cases(self) -> None:
        """Fresh recipes of all kinds. Under constraints they replace the cases so far."""
        singles = [*self.table.best(self.table.cases_of(*_CONSTRAINED), 4), *as_branches(PLAIN)]
        listed = [case for case in listed_cases() if self.table.rows[case].kind != "free"]
        for case in self.table.cases_of(*_CONSTRAINED):
            del self.table.rows[case]
        texts = dict.fromkeys(_CONSTRAINED, singles) | {"free": self.members["free"]}
        self.table.measure(recipes(5001, 700, _SHORT) + capped(listed, 4e7), texts)

    def train_on_cliffs(self) -> None:
        """A campaign for all hard cases, two for what is still left, and one where moves lead."""
        table, cases = self.table, self.constrained(permutations=False)
        pool = suited_to_rows(text for kind in _CONSTRAINED for text in self.members[kind])
        for number in range(_ROUNDS):
            best = table.best(cases, number)
            hard = failures(table, cases, best)
            starts = [*table.best(hard, 5), *pool[number::3][:5]]
            if number == _ROUNDS - 1:
                starts = [text for text in pool if "WEIGHTING" not in text]
                hard = led_by(table, hard, as_branches(["CSA", "CTS", *starts]), best)
            texts = specialists_for(hard, starts, self.out / f"cliffs{number}", self.jobs)
            table.measure(table.cases_of(*_CONSTRAINED), dict.fromkeys(_CONSTRAINED, texts))

    def constrained(self, permutations: bool) -> list[Case]:
        cases = self.table.cases_of(*_CONSTRAINED)
        return [c for c in cases if self.table.rows[c].features["permutation"] == permutations]

    def lengthened(self, cases: Sequence[Case], work: float) -> list[Case]:
        """Those with the longest budgets that are still hard, with this work."""
        hard = failures(self.table, [case for case in cases if case.work >= _SHORT], [], _SOLVED)
        return [Case(case.instance, work) for case in hard]

    def add_races(self) -> None:
        table, cases = self.table, self.constrained(permutations=False)
        flipping = self.screen.best(self.screen.cases_of("free"), 3)
        table.measure(cases, {"recognised": flipping})
        texts = list(general_races(table, [case for case in cases if case.work >= _SHORT]))
        cases = table.cases_of(*_CONSTRAINED) + self.lengthened(cases, 2.5e8)
        table.measure(cases, dict.fromkeys(_CONSTRAINED, texts))

    def add_permutations(self) -> None:
        """They have moves of their own, which populations and tabu search use best."""
        table, cases = self.table, self.constrained(permutations=True)
        others = [text for text in suited_to_rows(ancestors()) if "WEIGHTING" not in text]
        table.measure(cases, dict.fromkeys(_CONSTRAINED, others))
        texts = [*permutation_races(table, cases), *table.best(cases, 2)]
        texts += [text for text in others if text.startswith("MEMETIC")]
        table.measure(cases + self.lengthened(cases, 5e8), dict.fromkeys(_CONSTRAINED, texts))

    def fitted(self) -> Tree:
        """Under constraints, splits that were fitted did worse on held-out cases than a race.

        So the tree is offered only the best races, and for permutations the best single search.
        """
        table, rows = self.table, self.table.rows
        texts = [text for case in table.cases_of("free") for text in rows[case].gaps]
        texts += [table.best(self.constrained(each), 1)[0] for each in (False, True)]
        permutations = self.constrained(permutations=True)
        singles = table.singles(permutations)
        texts.append(singles[table.losses(permutations, singles).sum(axis=0).argmin()])
        texts = list(dict.fromkeys(texts))
        losses = table.smoothed_losses(texts)
        fitter = Fitter([row.features for row in rows.values()], texts, losses, _CAUTION)
        return fitter.within(_LENGTH, _BRANCHES)

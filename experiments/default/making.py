"""The steps from stored specialists to the library and `default`. README.md explains them."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from experiments.cliffs.hunt import recipe_case, whole_panel
from experiments.cliffs.runs import Case
from experiments.default import HERE, dense_training, evolving, library, listed_cases, models
from experiments.default.pool import ancestors, as_branches, suited
from experiments.default.races import SCHEDULES, races
from experiments.default.table import CHEAP, KINDS, Kind, Table, complements
from experiments.default.tree import Fitter, Tree
from experiments.training import train_only
from ge_qubo.algorithms.components.combinators import leaf_for
from ge_qubo.algorithms.language.named import named_files
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.printing import as_tree
from ge_qubo.campaign.record import open_record

_LENGTH, _BRANCHES = 4100, 15  # the most, in characters of one line, and in branches
_CAUTION = 4  # with less, splits under constraints did worse on held-out cases than one race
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


def _ends_when_feasible(text: str) -> bool:
    return bool(getattr(parse(text), "persistence", 0))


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
        library.write(self.out / name for name in (*KINDS, "dense"))
        self.add_long_runners()
        self.add_races()
        self.add_long_runs()
        self.add_long_dense_runs()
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

    def add_races(self) -> None:
        """Races of the best for each kind of constraints, and those best, on both kinds."""
        texts = []
        for kind in _CONSTRAINED:
            cases = self.table.cases_of(kind)
            texts += self.table.best(cases, 5)
            self.table.measure(cases, {kind: [*races(self.table, cases, self.members[kind], [5])]})
        self.table.measure(self.table.cases_of(*_CONSTRAINED), dict.fromkeys(_CONSTRAINED, texts))

    def add_long_runs(self) -> None:
        """Constrained cases at longer budgets, for the best so far and the best races."""
        short = self.table.cases_of(*_CONSTRAINED)
        cases = [case for case in recipes(4001, 330, 4e8) if case.work > CHEAP / 2]
        cases += [Case(c.instance, 2.5e8) for c in short[::2] if "recipe" not in c.instance]
        self.table.measure(cases, {})
        for case in cases:
            if self.table.rows[case].kind == "free":
                del self.table.rows[case]
        shared = self.table.shared(short)
        singles = [text for text in shared if not text.startswith("RACE")]
        texts = [singles[at] for at in complements(self.table.losses(short, singles), 5)]
        texts += races(self.table, short, singles, [3, 4, 6], SCHEDULES[1:])
        texts += races(self.table, short, singles, [6], SCHEDULES[:1])
        texts += [
            f"SEQ({first}, {texts[-2]})" for first in ancestors() if _ends_when_feasible(first)
        ]
        texts = [parse(text).outermost().text for text in texts]
        self.table.measure(self.table.cases_of(*_CONSTRAINED), dict.fromkeys(_CONSTRAINED, texts))

    def fitted(self) -> Tree:
        rows = self.table.rows
        texts = list(dict.fromkeys(text for row in rows.values() for text in row.gaps))
        losses = self.table.smoothed_losses(texts)
        fitter = Fitter([row.features for row in rows.values()], texts, losses, _CAUTION)
        return fitter.within(_LENGTH, _BRANCHES)

"""The stages of one campaign: train, simplify the leader, and test."""

import logging
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from statistics import fmean

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.campaign.deadline import Deadline, OutOfTimeError
from ge_qubo.campaign.evaluator import JournalEvaluator
from ge_qubo.campaign.facts import Described, RecordedRun
from ge_qubo.campaign.folder import write_winner
from ge_qubo.campaign.held_out import HeldOut, playoff_tasks
from ge_qubo.campaign.journal import Journal, Purpose
from ge_qubo.campaign.niches import Niche, niches_of
from ge_qubo.campaign.objectives import mean_ranks
from ge_qubo.campaign.plan import Plan, describe
from ge_qubo.campaign.progress import Pace, Progress, closing_line, headline, leaders_gap
from ge_qubo.campaign.record import Record, open_record
from ge_qubo.campaign.simplification import simplest
from ge_qubo.evolution.generation import Generation
from ge_qubo.evolution.loop import search
from ge_qubo.model.features import with_budget
from ge_qubo.racing.blocks import Cost
from ge_qubo.workers.runner import Runner
from ge_qubo.workers.tasks import Outcome, Task

log = logging.getLogger(__name__)


class Stages:
    """Each is a pure function of the runs' results, so it resumes by going through them again."""

    def __init__(
        self,
        plan: Plan,
        record: Record,
        journal: Journal,
        runner: Runner,
        on_progress: Callable[[Progress], None] = lambda _: None,
        deadline: Deadline | None = None,
    ) -> None:
        entries = zip(runner.features, record.instances, strict=True)
        features = tuple(with_budget(each, entry.work) for each, entry in entries)
        journal.set(features=features)
        record = replace(record, features=features)
        self._plan, self._record, self._journal, self._runner = plan, record, journal, runner
        self._on_progress, self._deadline = on_progress, deadline or Deadline()
        self._evaluator = JournalEvaluator(record, journal, runner, self._after_training_run)
        self._winner, self._generations = record.winner, list(record.generations)
        self._entries = [entry for entry in record.instances if entry.role == "train"]
        self._mean_work = fmean(fmean(entry.budgets) for entry in self._entries)
        self._pace = Pace()
        seed = record.settings.seed if record.settings.replicate else None
        self._progress = Progress("training", len(record.training), record.budget, seed=seed)

    def run(self) -> None:
        """Raises `OutOfTimeError` at the deadline, with the best so far in the journal."""
        try:
            elites = self._train()
        except OutOfTimeError:
            if not self._generations:
                self._crown_best_so_far()
            raise
        record = open_record(self._record.folder)
        record = replace(record, elites=self._with_simplest_winner(record, elites))
        against = record.settings.against
        rival = parse(against) if against else resolve_algorithm("default")
        default = describe(record.settings.against_name, rival)
        self._journal.set(state="testing", elites=record.elites, default=default)
        self._announce(record.elites[0])
        if record.settings.replicate:
            self._make_runs(playoff_tasks(record), "playoff")
        self._make_runs(HeldOut(record, default.text).tasks(), "test")
        self._journal.set(state="finished")

    def _train(self) -> list[str]:
        record = self._record
        if self._generations:
            self._rate_leader(self._niches())
        self._tell()
        levels = max(len(entry.budgets) for entry in self._entries)
        cases = [
            with_budget(features, entry.budget_at(level))
            for level in range(levels)
            for entry, features in zip(self._entries, self._runner.features, strict=False)
        ]
        return search(
            self._plan.space,
            self._evaluator,
            cases=cases,
            phases=record.phases,
            seed=record.settings.seed,
            start_from=record.settings.start_from,
            library=self._plan.library,
            settings=self._plan.search,
            race=self._plan.race,
            levels=levels,
            quality_of=self._evaluator.quality,
            on_generation=self._keep_generation,
        )

    def _after_training_run(self, run: RecordedRun, spent: int) -> None:
        self._count(run)
        left = self._pace.seconds_for((self._record.budget - spent) * self._mean_work)
        self._tell(done=spent, seconds_left=left)

    def _keep_generation(self, generation: Generation) -> None:
        if generation.number <= len(self._generations):  # a replay
            self._deadline.check()
            return
        texts = [generation.portfolio] if generation.portfolio else generation.elites
        elites = _named([_described(text) for text in texts])
        self._journal.add_generation(generation, elites)
        self._generations.append(generation)
        self._announce(elites[0])
        log.info("%s", self._headline(generation))
        self._tell()

    def _headline(self, generation: Generation) -> str:
        niches, budget = self._niches(), self._record.budget
        gap = self._rate_leader(niches)
        if niches and not generation.niche:
            return closing_line(generation, budget, len(niches), gap)
        leader = generation.elites[0]
        if own := next((niche for niche in niches if generation in niche.races[-1:]), None):
            gap, leader = self._gap([(own, leader)]), own.part_of(leader)
        return headline(generation, budget, gap, parse(leader).structure)

    def _niches(self) -> tuple[Niche, ...]:
        return niches_of(replace(self._record, generations=tuple(self._generations), training=()))

    def _rate_leader(self, niches: Sequence[Niche]) -> float:
        gap = self._gap([(niche, niche.specialist) for niche in niches if niche.specialist])
        leader = parse(self._generations[-1].leader).structure
        self._progress = self._progress._replace(leader=leader, gap=gap)
        return gap

    def _gap(self, leaders: Sequence[tuple[Niche, str]]) -> float:
        """The mean gap of these leaders, each in its niche; without niches, of the one leader."""
        specialists = {case: text for niche, text in leaders for case in niche.cases}
        return leaders_gap(self._generations, self._evaluator.charged, self._entries, specialists)

    def _crown_best_so_far(self) -> None:
        """Records the candidate with the best mean rank, when the first race has not ended."""
        costs: defaultdict[str, dict[Hashable, Cost]] = defaultdict(dict)
        for run in self._evaluator.runs.values():
            costs[run.text][run.task[1:]] = self._record.cost(run)
        ranks = dict(zip(costs, mean_ranks(list(costs.values())), strict=True))
        if ranks:
            best = min(ranks, key=lambda text: (ranks[text], -len(costs[text])))
            self._journal.set(elites=(elites := _named([_described(best)])))
            self._announce(elites[0])

    def _with_simplest_winner(self, record: Record, texts: list[str]) -> tuple[Described, ...]:
        elites = [_described(text) for text in texts]
        check = partial(self._make_runs, purpose="check")
        keeps_structure = record.settings.tune is not None
        if not keeps_structure and (found := simplest(record, parse(texts[0]), check)):
            log.info(
                "Struck from the winner, as of no measurable use on the training instances: %s.",
                ", ".join(found.how.struck) or "needless arithmetic",
            )
            winner = replace(_described(found.algorithm.text), simplification=found.how)
            elites = [winner, *(elite for elite in elites[1:] if elite.text != winner.text)]
        return _named(elites)

    def _make_runs(self, tasks: Sequence[Task], purpose: Purpose) -> list[RecordedRun]:
        """Runs outside the budget. Those in the journal are not made again."""
        runs = {run.task: run for run in self._journal.runs(purpose, self._record.instances)}
        missing = {task for task in tasks if task not in runs}
        work_left = sum(task.work or 0 for task in missing)

        def keep(task: Task, outcome: Outcome) -> None:
            nonlocal work_left
            if task not in missing:  # it was running ahead when training ended
                self._evaluator.keep(task, outcome)
                return
            runs[task] = run = RecordedRun.of(task, outcome)
            self._journal.add_run(run, purpose)
            missing.remove(task)
            work_left -= task.work or 0
            self._count(run)
            if purpose == "test":
                left, done = self._pace.seconds_for(work_left), len(tasks) - len(missing)
                self._tell(stage="testing", done=done, total=len(tasks), seconds_left=left)
            else:
                self._tell()

        if missing and purpose == "test":
            log.info("Testing and validating, outside the budget: %d runs.", len(missing))
        self._runner.run([task for task in tasks if task in missing], keep)
        return [runs[task] for task in tasks]

    def _count(self, run: RecordedRun) -> None:
        self._pace.add(run)
        self._deadline.owes_a_run = False

    def _tell(self, **changes: object) -> None:
        self._progress = self._progress._replace(**changes)  # type: ignore[arg-type]
        self._on_progress(self._progress)

    def _announce(self, winner: Described) -> None:
        if winner != self._winner:
            self._winner = winner
            write_winner(self._record.folder, winner)


@lru_cache(maxsize=32)  # most elites stay for several generations
def _described(text: str) -> Described:
    return describe("", parse(text))


def _named(elites: Sequence[Described]) -> tuple[Described, ...]:
    return tuple(
        replace(elite, name="winner" if place == 1 else f"elite {place}")
        for place, elite in enumerate(elites, start=1)
    )

"""How campaigns scale: `python -m experiments.scaling`.

The first table is measured with real runs. The others put the real search and journal over
simulated workers, so that they need no cluster.
"""

import argparse
import heapq
import tempfile
import time
from collections import deque
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from random import Random
from statistics import mean, median

from ge_qubo.campaign.document import Document
from ge_qubo.campaign.driver import begin
from ge_qubo.campaign.journal import Journal
from ge_qubo.campaign.plan import Plan, make_plan
from ge_qubo.campaign.record import JOURNAL, Record, open_record
from ge_qubo.campaign.stages import Stages
from ge_qubo.reductions.prepare import prepare
from ge_qubo.trace import Point
from ge_qubo.workers.runner import Runner, open_runner
from ge_qubo.workers.tasks import Outcome, Task

TRAIN = [
    "palubeckis:n=1000,density=50,seed=1",
    "random:n=1000,degree=10,seed=1",
    "torus:rows=40,columns=40,weights=pm1,seed=1",
]
WORK = 5e7  # about 50 ms


class SimulatedPool:
    """Workers on a clock of their own. A run takes from 0.75 to 1.25 seconds.

    Its value is the sum of a part for each component, one for the parameters, and noise as wide
    as the parameters' part: poor structures go early, and close rivals stay to the end.
    """

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self.now = self.busy = 0.0
        self._queue: deque[Task] = deque()
        self._running: list[tuple[float, Task, Outcome]] = []

    def submit(self, task: Task) -> None:
        self._queue.append(task)

    def next_finished(self) -> tuple[Task, Outcome]:
        while self._queue and len(self._running) < self.slots:
            task = self._queue.popleft()
            outcome = self._make_up(task)
            heapq.heappush(self._running, (self.now + outcome.seconds, task, outcome))
        self.busy += len(self._running) * (self._running[0][0] - self.now)
        self.now, task, outcome = heapq.heappop(self._running)
        return task, outcome

    def close(self) -> None:
        pass

    @staticmethod
    def _make_up(task: Task) -> Outcome:
        names = {word for word in task.text.replace("(", " ").split() if word.isupper()}
        luck = Random(f"{task.text} {task.seed}")
        value = sum(Random(name.strip(",)")).gauss(0, 1) for name in sorted(names))
        value += Random(task.text).gauss(0, 1) + luck.gauss(0, 1)
        trace = tuple(Point(step, step / 30, value) for step in range(30))
        return Outcome(value, WORK, luck.uniform(0.75, 1.25), WORK / 2, 0.5, trace)


@dataclass(frozen=True)
class Measured:
    record: Record
    seconds: float
    driver_seconds: float  # the processor time of evolution, statistics and the journal


def plan_for(runs: int, seed: int = 1) -> Plan:
    return make_plan(Document({"train": TRAIN, "runs": runs, "work": WORK, "seed": seed}))


def measure(plan: Plan, runner: Runner) -> Measured:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        record = begin(plan, folder)
        with closing(Journal(folder / JOURNAL)) as journal:
            wall, processor = time.perf_counter(), time.thread_time()
            Stages(plan, record, journal, runner).run()
            wall, processor = time.perf_counter() - wall, time.thread_time() - processor
        return Measured(open_record(folder), wall, processor)


def simulate(plan: Plan, pool: SimulatedPool) -> Measured:
    return measure(plan, Runner(pool, [prepare(each).model.features for each in plan.problems]))


def real_jobs(runs: int) -> None:
    print(f"\n{runs} real runs, the workers' start included\n")
    print("| Jobs | Median run, ms | Seconds | Speed-up | Busy | Driver's share | Spare runs |")
    print("|---|---|---|---|---|---|---|")
    plan, results = plan_for(runs), []
    for jobs in (1, 2):
        with open_runner(plan.problems, jobs=jobs) as runner:
            results.append(result := measure(plan, runner))
        print(
            f"| {jobs} | {1000 * median(run.seconds for run in result.record.training):.0f} "
            f"| {result.seconds:.1f} | {results[0].seconds / result.seconds:.2f} "
            f"| {sum(run.seconds for run in result.record.training) / jobs / result.seconds:.0%} "
            f"| {result.driver_seconds / result.seconds:.1%} | {len(result.record.spare)} |"
        )
    if results[0].record.elites != results[1].record.elites:
        raise SystemExit("The elites depend on the number of jobs.")


def driver_cost(budgets: list[int]) -> None:
    print("\nThe driver's processor time, over one simulated worker, whose own is included\n")
    print("| Runs | Seconds | ms a run | Against the first | Characters a candidate |")
    print("|---|---|---|---|---|")
    costs = []
    for runs in budgets:
        result = simulate(plan_for(runs), SimulatedPool(1))
        costs.append(cost := result.driver_seconds)
        length = mean(map(len, {run.text for run in result.record.training}))
        cells = f"{cost:.2f} | {1000 * cost / runs:.2f} | {cost / costs[0]:.1f} | {length:.0f}"
        print(f"| {runs} | {cells} |")


def utilisation(budgets: list[int], seeds: int) -> None:
    print("\nSimulated workers. Useful time goes to runs that the races used.\n")
    print("| Runs | Workers | Useful | Busy | Speed-up |\n|---|---|---|---|---|")
    for runs in budgets:
        for workers in (16, 64, 256):
            useful, busy = [], []
            for seed in range(1, seeds + 1):
                pool = SimulatedPool(workers)
                record = simulate(plan_for(runs, seed), pool).record
                useful.append(sum(run.seconds for run in record.training) / (workers * pool.now))
                busy.append(pool.busy / (workers * pool.now))
            share = mean(useful)
            print(
                f"| {runs} | {workers} | {share:.0%} | {mean(busy):.0%} | {workers * share:.0f} |"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["jobs", "driver", "utilisation"])
    parser.add_argument("--real-runs", type=int, default=800)
    parser.add_argument("--budgets", type=int, nargs="+", default=[2000, 20000])
    parser.add_argument("--seeds", type=int, default=1, help="campaigns for each utilisation")
    options = parser.parse_args()
    if options.only in (None, "jobs"):
        real_jobs(options.real_runs)
    if options.only in (None, "driver"):
        driver_cost(options.budgets)
    if options.only in (None, "utilisation"):
        utilisation(options.budgets, options.seeds)


if __name__ == "__main__":
    main()

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from random import Random

import psutil
import pytest

from ge_qubo.campaign.document import Document, read_document
from ge_qubo.campaign.driver import run_campaign
from ge_qubo.campaign.folder import claim
from ge_qubo.campaign.plan import make_plan
from ge_qubo.campaign.record import open_record
from ge_qubo.errors import InputError
from ge_qubo.workers import runner
from ge_qubo.workers.tasks import Outcome

GRAMMAR = """\
<start> ::= <tabu> | ILS(<tabu>, RANDOM(GAMMAM(g=int[2, 20])))
<tabu>  ::= STS(tenure=int[1, 40]) | RTS(tenure=int[1, 40], p=real[0, 1])
"""
CAMPAIGN = """\
grammar: tabu.bnf
train: ["random:n=150,degree=6,seed=1", "random:n=150,degree=6,seed=2"]
test: ["random:n=150,degree=6,seed=3"]
baselines: [LS(BI)]
repeats: 2
runs: 240
work: 4e6
"""
# An operator of the user's own, which draws from both global generators.
OPERATORS = """\
import random

import numpy as np

from ge_qubo.plugin import toolbox

def nudge(individual):
    gene = random.choice([gene for gene in individual if gene.is_number])
    gene[0] *= np.random.lognormal()
    return (individual,)

toolbox.register("mutate_nudge", nudge)
"""
STEERING = "plugins: operators.py\nsearch: {mutate: [nudge, numbers, choice]}\n"


def _run(document, folder, **options):
    plan = make_plan(document)
    with claim(folder):
        return run_campaign(plan, folder, **options)


@pytest.fixture(scope="session")
def campaign_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("campaign")
    (folder / "tabu.bnf").write_text(GRAMMAR)
    (folder / "small.yaml").write_text(CAMPAIGN)
    return folder / "small.yaml"


@pytest.fixture(scope="session")
def run_small(campaign_file):
    """Runs the small campaign in this process, with no report."""

    def run(folder, options=(), **settings):
        document = read_document(campaign_file)
        document.override(settings)
        return _run(document, folder, **dict(options))

    return run


@pytest.fixture(scope="session")
def steered_file(campaign_file):
    """The small campaign, which also breeds with a plugin's operator."""
    campaign_file.with_name("operators.py").write_text(OPERATORS)
    campaign_file.with_name("steered.yaml").write_text(CAMPAIGN + STEERING)
    return campaign_file.with_name("steered.yaml")


@pytest.fixture(scope="session")
def run_steered(steered_file):
    return lambda folder, **options: _run(read_document(steered_file), folder, **options)


@pytest.fixture(scope="session")
def undisturbed(run_steered, tmp_path_factory):
    record = run_steered(tmp_path_factory.mktemp("undisturbed"), jobs=1)
    assert "nudge" in {each.operator for race in record.generations for each in race.entrants}
    return record


@pytest.fixture(scope="session")
def essence():
    """All of a record but its timings."""

    def of(record):
        runs = record.training + record.tests + record.ladder + record.validation + record.checks
        results = [(run.task, run.value, run.work_to_best, run.error) for run in runs]
        return record.state, record.elites, record.generations, results

    return of


@pytest.fixture(scope="session")
def contents():
    return lambda folder: {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="session")
def faults():
    return Path(__file__).parent / "fixtures" / "faults.py"


@pytest.fixture
def plan_of(tmp_path):
    def plan(text=None, **settings):
        if text is None:
            return make_plan(Document(settings))
        (tmp_path / "campaign.yaml").write_text(text)
        return make_plan(read_document(tmp_path / "campaign.yaml"))

    return plan


class FakePool:
    """Makes results up, and delivers them in random order."""

    def __init__(self):
        self.slots = 1
        self.finished = []
        self.interrupt_after = None
        self.fails = lambda task: False
        self.adjust = lambda task, outcome: outcome
        self._waiting = []
        self._rng = Random(0)

    def submit(self, task):
        self._waiting.append(task)

    def next_finished(self):
        if len(self.finished) == self.interrupt_after:
            raise KeyboardInterrupt
        task = self._waiting.pop(self._rng.randrange(min(self.slots, len(self._waiting))))
        self.finished.append(task)
        if self.fails(task):
            return task, Outcome(error="raised ValueError: made up")
        value = Random(task.text).randrange(100) + Random(repr(task)).randrange(20)
        outcome = Outcome(value=value, work=task.work, work_to_best=len(task.text))
        return task, self.adjust(task, outcome)

    def close(self):
        self._waiting.clear()


@pytest.fixture
def fake_pool(monkeypatch):
    pool = FakePool()
    monkeypatch.setattr(runner, "_open_pool", lambda *_: pool)
    return pool


class Processes:
    """Starts commands, and sees that neither they nor their descendants outlive the test."""

    def __init__(self):
        self._known = []

    def start(self, *arguments, **options):
        process = psutil.Popen(
            [sys.executable, "-m", *map(str, arguments)],
            **{"stdout": subprocess.DEVNULL, "text": True, "start_new_session": True, **options},
        )
        self._known.append(process)
        return process

    def workers_of(self, process):
        """The descendants that make runs."""
        workers = []
        for child in process.children(recursive=True):
            self._known.append(child)
            with suppress(psutil.NoSuchProcess):
                workers += [child] if "--process-name" in child.cmdline() else []
        return workers

    @staticmethod
    def wait_until(condition):
        deadline = time.monotonic() + 300  # only so that a broken test ends
        while not (answer := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.03)
        return answer

    def pause_after_runs(self, driver, folder, count, made=0):
        """Stops the driver once races have used `count` runs, and workers have finished `made`.

        Gives the runs used. The driver stands still while we look, so it cannot slip through to
        its end.
        """

        def reached():
            assert driver.poll() is None
            driver.suspend()
            with suppress(InputError):  # no journal yet, or it was stopped holding the lock
                record = open_record(folder)
                if len(record.training) >= count and len(record.training + record.spare) >= made:
                    return record
            driver.resume()
            return None

        return set(self.wait_until(reached).training)

    def wait_for_end(self, processes):
        def has_ended(process):
            try:
                return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return True

        self.wait_until(lambda: all(map(has_ended, processes)))

    def stop_all(self):
        for process in list(self._known):
            with suppress(psutil.NoSuchProcess):
                self._known += process.children(recursive=True)
        for process in self._known:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            if isinstance(process, psutil.Popen):
                process.communicate()


@pytest.fixture
def processes():
    started = Processes()
    yield started
    started.stop_all()

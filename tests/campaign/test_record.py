"""Every later release must read `fixtures/format-1*`. A new format adds its own beside them."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from ge_qubo import load
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.analysis.report.ablation import stored_ablation
from ge_qubo.analysis.report.page import write_report
from ge_qubo.campaign.document import read_document
from ge_qubo.campaign.plan import make_plan
from ge_qubo.campaign.record import FORMAT, JOURNAL, Entry, open_record
from ge_qubo.errors import InputError

FIXTURE = Path(__file__).parent / "fixtures" / "format-1"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURE, tmp_path / "old")


def test_the_first_format_opens_whole(folder):
    record = open_record(folder)
    assert (record.state, record.phases, record.budget) == ("finished", (30, 20), 50)
    settings = record.settings
    assert (settings.seed, settings.depth, settings.repeats) == (1, 3, 2)
    assert (settings.grammar, settings.start_from) == ("small.bnf", ("BROKEN",))
    assert settings.grammar_text.startswith("<start> ::= STS")
    assert "on purpose" in settings.plugins["broken.py"]

    assert [entry.role for entry in record.instances] == ["train", "train", "test"]
    fingerprint = "1a724eba9c8dba6276925fc9986f2f95"
    assert record.instances[1] == Entry("glass", "train", "min", 30, 2e5, None, fingerprint)

    assert [generation.phase for generation in record.generations] == [1, 1, 2, 2]
    assert record.generations[0].entrants[0].origin == "start"
    assert record.generations[0].eliminations[0].text == "LS(BI)"
    assert record.generations[-1].elites == tuple(elite.text for elite in record.elites)
    assert record.winner.tree == "STS(tenure=7, stagnation=10*n, iterations=inf)"
    assert "Forbid flipping back for 7 moves" in record.winner.pseudocode
    assert [baseline.text for baseline in record.baselines] == ["LS(FI)"]

    assert (len(record.training), len(record.spare), len(record.tests)) == (50, 4, 10)
    first, last = record.training[0], record.training[-1]
    assert (first.value, first.error) == (
        None,
        "raised ValueError: on purpose (broken.py, line 10)",
    )
    assert (last.value, last.work_to_best, last.seed) == (-123.81507163210475, 95085, 1362318961)
    assert [point.value for point in record.tests[0].trace] == [5, 104, 133]
    assert (folder / JOURNAL).read_bytes() == (FIXTURE / JOURNAL).read_bytes()


def test_reading_needs_neither_the_engine_nor_the_search(folder):
    script = (
        "import sys; from ge_qubo.campaign.record import open_record; open_record(sys.argv[1]);"
        "print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script, folder], text=True).split()
    assert not {"ge_qubo.algorithms", "ge_qubo.evolution.loop", "deap", "numba"} & set(modules)


def test_the_first_format_gets_a_report(folder):
    assert "Forbid flipping back for 7 moves" in write_report(folder).read_text(encoding="utf-8")


def test_the_first_format_keeps_which_entrants_share_their_runs(tmp_path):
    folder = shutil.copytree(FIXTURE.with_name("format-1-branches"), tmp_path / "old")
    record = open_record(folder)
    assert (len(record.training), record.winner.text[:10]) == (60, "IF(n < 35,")
    final = record.generations[-1]
    assert [entrant.branches for entrant in final.entrants] == [(8, 2), (4, 4), (6, 3), (1, 3)]
    assert "tenure=9" in write_report(folder).read_text(encoding="utf-8")


def test_the_first_format_keeps_the_files_beside_its_journal(tmp_path):
    folder = shutil.copytree(FIXTURE.with_name("format-1-folder"), tmp_path / "old")
    record, plan = open_record(folder), make_plan(read_document(folder / "campaign.yaml"))
    generated = [load(entry.name).fingerprint for entry in record.instances]
    assert [problem.fingerprint for problem in plan.problems] == generated
    assert [entry.fingerprint for entry in record.instances] == generated

    winner = "STS(tenure=5, stagnation=10*n, iterations=inf)"
    assert resolve_algorithm(str(folder)).text == winner
    assert resolve_algorithm(str(folder / "winner.alg")).text == winner
    assert [run.value for run in stored_ablation(record).runs] == [-21] * 6
    assert "replaced by LS(BI)" in write_report(folder).read_text(encoding="utf-8")


def test_a_later_format_asks_for_an_upgrade(folder):
    with closing(sqlite3.connect(folder / JOURNAL)) as database:
        database.execute(f"PRAGMA user_version = {FORMAT + 1}")
    with pytest.raises(InputError, match="Upgrade"):
        open_record(folder)


@pytest.mark.parametrize("kept", [0, 10, 9000])
def test_a_damaged_journal_gets_a_message(folder, kept):
    (folder / JOURNAL).write_bytes((FIXTURE / JOURNAL).read_bytes()[:kept])
    with pytest.raises(InputError, match="cannot be read as a campaign's journal"):
        open_record(folder)


def test_a_folder_without_a_journal(tmp_path):
    with pytest.raises(InputError, match=r"no journal\.sqlite"):
        open_record(tmp_path)

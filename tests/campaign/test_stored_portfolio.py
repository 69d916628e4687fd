"""Every later release must read `fixtures/format-2-portfolio`, which a real campaign wrote.

Its extension split the first of two niches, and the two parts came to share a specialist.
"""

import csv
import shutil
from pathlib import Path

import pytest

import ge_qubo as gq
from ge_qubo.analysis.report.content import Report
from ge_qubo.analysis.report.summary import summary
from ge_qubo.api.pedigree import Pedigree
from ge_qubo.campaign.document import read_document
from ge_qubo.campaign.driver import run_campaign
from ge_qubo.campaign.plan import make_plan

FIXTURE = Path(__file__).parent / "fixtures" / "format-2-portfolio"
CONDITIONS = ["degree < 9", "9 <= degree < 50", "degree >= 50"]


def tabu(tenure):
    return f"STS(tenure={tenure}, stagnation=10*n, iterations=inf)"


WINNER = f"IF(degree < 50, {tabu(9)}, {tabu(13)})"


@pytest.fixture
def campaign(tmp_path):
    return gq.open_campaign(shutil.copytree(FIXTURE, tmp_path / "old"))


def test_it_opens_whole(campaign):
    record = campaign.record
    assert (record.phases, [str(each) for each in campaign.elites]) == ((300, 150), [WINNER])
    assert list(map(len, (record.tests, record.ladder, record.validation))) == [4, 72, 12]
    assert [(each.conditions, each.runs, each.specialist) for each in campaign.niches] == list(
        zip(CONDITIONS, (132, 131, 187), map(tabu, (9, 9, 13)), strict=True)
    )
    assert campaign.logbook.select("niche")[13:17] == ["", *CONDITIONS]
    best = campaign.winning_candidate
    assert (best.origin, best.parents) == ("portfolio", (tabu(9), tabu(13)))


def test_to_lose_in_another_niche_is_no_elimination(campaign):
    by_text = {each.text: each for each in campaign.candidates}
    assert tabu(12) in [each.text for each in campaign.record.generations[7].eliminations]
    assert (by_text[tabu(12)].eliminated_by, by_text[tabu(12)].niche) == (None, "degree < 50")
    assert {by_text[t].eliminated_by for each in campaign.niches for t in each.elites} == {None}


def test_a_run_has_its_niche_and_the_parameters_of_its_branch(campaign):
    frame = campaign.to_frame()
    trained = frame[frame.purpose == "train"].niche.value_counts().to_dict()
    assert trained == {each.conditions: each.runs for each in campaign.niches}
    assert set(frame[frame.purpose == "test"]["STS.tenure"]) == {9}
    assert "STS#2.tenure" not in frame


def test_the_last_lines_and_the_pedigree_name_each_niche(campaign):
    second = list(summary(campaign.record))[3]
    assert " ".join(second.split()) == "2 9 <= degree < 50 1 1e5 to 4e5 131 STS 1"
    told = str(Pedigree.of(campaign.folder))
    assert "Niche 3, where degree >= 50\n  Raced as  STS(tenure=13, stagnation=10*n)\n" in told
    assert told.count("Derivation") == 3


def test_each_specialist_is_judged_in_its_own_niche(campaign):
    findings = Report(campaign.record).findings
    assert [each.lineage[-1].entrant.text for each in findings] == list(map(tabu, (9, 9, 13)))
    for place, each in enumerate(findings):
        text, own = (
            each.niche.specialist,
            [r for r in campaign.record.training if r.instance == place],
        )
        assert sum(run.text == text for run in own) <= each.history.runs_of(text) < 20
        assert not any("IF" in name for name in each.study.decisions)
    assert findings[0].history.standing(tabu(9)) != findings[1].history.standing(tabu(9))
    assert ["STS.tenure", "near 12", "13"] in [list(row[:3]) for row in findings[2].table.rows]


def test_it_gets_a_report(campaign):
    page = campaign.report().read_text(encoding="utf-8")
    assert "Niche 2, where 9 &lt;= degree &lt; 50" in page
    assert "Niches 1\N{EN DASH}2, where degree &lt; 50" in page

    def column(table, title):
        with (campaign.folder / "tables" / f"{table}.csv").open(encoding="utf-8") as file:
            return [row[title] for row in csv.DictReader(file)]

    assert column("niches", "Where") == CONDITIONS
    assert column("niches", "Test instances") == ["1", "1", "0"]
    assert column("setting", "Niche") == ["1", "2", "3", "1", "2"]
    assert column("elites", "Niche") == ["1", "1", "2", "2", "3", "3"]
    assert column("generations", "Niche")[12:17] == ["3", "all", "1", "2", "3"]
    assert column("versus", "Of")[1:3] == ["1: degree < 9", "2: 9 <= degree < 50"]
    assert "" not in column("validation", "Mean gap, %")


@pytest.mark.usefixtures("fake_pool")
@pytest.mark.parametrize("key", ["start_from", "tune"])
def test_it_seeds_a_campaign(campaign, tmp_path, key):
    document = read_document(campaign.folder / "campaign.yaml")
    document.override({key: campaign.folder, "runs": 30})
    if key == "tune":
        document.override({"grammar": None, "depth": None})
    (tmp_path / "new").mkdir()
    first = run_campaign(make_plan(document), tmp_path / "new").generations[0]
    assert (first.entrants[0].text, first.entrants[0].origin) == (WINNER, "start")
    assert first.entrants[0].genotype

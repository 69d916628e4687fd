"""`open_campaign`, over a campaign whose workers make their results up."""

import shutil
from collections import Counter
from pathlib import Path

import pytest
from deap.tools import Logbook

import ge_qubo as gq
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.algorithms.language.printing import as_brief_line

pytestmark = pytest.mark.usefixtures("fake_pool")


@pytest.fixture
def campaign(run_small, tmp_path):
    run_small(tmp_path / "<b>")
    return gq.open_campaign(tmp_path / "<b>")


def test_it_tells_of_every_generation_and_candidate(campaign):
    assert isinstance(campaign, gq.Campaign)
    assert isinstance(campaign.logbook, Logbook)
    assert sum(campaign.logbook.select("nevals")) == campaign.runs == 240
    born = {each.text: each.generation for each in campaign.candidates}
    assert set(born) >= {run.text for run in campaign.record.training}
    assert all(
        born[text] < each.generation for each in campaign.candidates for text in each.parents
    )
    assert any(each.parents for each in campaign.candidates)
    assert {tuple(each.genotype) for each in campaign.candidates} == {("start", "tabu")}
    assert Counter(each.eliminated_by for each in campaign.candidates)["screen"] > 10
    for each in campaign.candidates:
        assert (each.p_value is not None) == (each.eliminated_by == "friedman")
    best = campaign.winning_candidate
    assert (best.text, best.eliminated_by) == (str(campaign.winner), None)


def test_the_frame_has_each_run_with_its_candidate_and_parameters(campaign):
    frame, record = campaign.to_frame(), campaign.record
    assert len(frame) == 240 + len({*record.tests, *record.ladder, *record.validation})
    training = frame[frame.purpose == "train"]
    assert list(training.value) == [run.value for run in record.training]
    assert [campaign.candidates[at].text for at in training.candidate] == list(training.text)
    plain = training[training.structure == "STS"]
    assert [parse(text).tenure.term for text in plain.text] == list(plain["STS.tenure"]) != []
    assert not frame.filter(like="MEMETIC").columns.size  # of `default`, which is no candidate


def test_a_notebook_shows_the_winner_and_keeps_text_as_text(campaign):
    assert as_brief_line(campaign.winner) in repr(campaign)
    page = campaign._repr_html_()
    assert "240 of 240" in page
    assert "&lt;b&gt;" in page
    assert "<b>" not in page


def test_replicates_open_as_one_campaign(run_small, tmp_path):
    run_small(tmp_path, runs=20, seed=[1, 2])
    campaign = gq.open_campaign(tmp_path)
    assert campaign.winner == campaign.replicates[0].winner
    frame = campaign.to_frame()
    assert Counter(frame[frame.purpose == "train"].replicate) == {1: 20, 2: 20}
    assert campaign.report() == tmp_path / "report.html"


def test_the_first_format_opens_and_seeds_a_campaign(run_small, tmp_path):
    old = shutil.copytree(
        Path(__file__).parent / "fixtures" / "format-1-branches", tmp_path / "old"
    )
    campaign = gq.open_campaign(old)
    assert {(each.genotype, each.eliminated_by) for each in campaign.candidates} == {(None, None)}
    assert len(campaign.logbook) == len(campaign.record.generations)
    assert Counter(campaign.to_frame().purpose)["train"] == campaign.runs == 60
    seeded = run_small(tmp_path / "new", start_from=old, runs=30)
    assert {each.text for each in seeded.generations[0].entrants} >= set(map(str, campaign.elites))

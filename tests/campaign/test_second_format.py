"""Every later release must read `fixtures/format-2*`, which real campaigns wrote."""

import shutil
from collections import Counter
from pathlib import Path

import pytest

import ge_qubo as gq
from ge_qubo.campaign.document import read_document
from ge_qubo.campaign.driver import run_campaign
from ge_qubo.campaign.plan import make_plan
from ge_qubo.campaign.record import open_record
from ge_qubo.errors import InputError

FIXTURES = Path(__file__).parent / "fixtures"
WINNER = "STS(tenure=14, stagnation=inf, iterations=inf)"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURES / "format-2", tmp_path / "old")


def plan_in(folder, **settings):
    document = read_document(folder / "campaign.yaml")
    document.override(settings)
    return make_plan(document)


def test_it_opens_whole(folder):
    record = open_record(folder)
    assert (record.format, record.state, record.phases) == (2, "finished", (40, 20))
    assert record.settings.search_settings["mutate"] == {"choice": 1, "shift": 1}
    assert record.settings.race_settings["alpha"] == 0.2
    assert (record.instances[0].least_work, record.instances[0].work) == (3e5, 1.2e6)
    kinds = record.training, record.tests, record.ladder, record.validation, record.checks
    assert list(map(len, kinds)) == [60, 6, 16, 3, 16]
    last = record.training[-1]
    assert (last.value, last.budget, last.work_to_best) == (81, 848528, 128243)
    assert [(row.component, row.calls) for row in last.profile][1:3] == [("STS", 1), ("RANDOM", 0)]
    assert record.winner.text == WINNER
    assert record.winner.simplification.struck == ("ILS", "RANDOM", "GAMMAM")


def test_it_keeps_each_candidates_story(folder):
    campaign = gq.open_campaign(folder)
    best, start = campaign.winning_candidate, campaign.candidates[0]
    assert best.genotype == {"start": [0], "tabu": [0, 14]}
    assert (best.generation, best.operator) == (6, "shift")
    assert [text[:17] for text in best.parents] == ["ILS(STS(tenure=16"]
    assert (start.text, start.eliminated_by, start.block) == ("LS(SI)", "friedman", 2)
    assert start.p_value == pytest.approx(0.018315639)
    assert campaign.logbook.select("screen") == [4, 4, 2, 0, 3, 3, 0]
    assert Counter(campaign.to_frame().purpose)["train"] == 60


def test_it_gets_a_report(folder):
    assert "tenure=14" in gq.open_campaign(folder).report().read_text(encoding="utf-8")


@pytest.mark.usefixtures("fake_pool")
def test_it_seeds_a_campaign(folder, run_small, tmp_path):
    seeded = run_small(tmp_path / "new", start_from=folder, runs=20)
    assert seeded.generations[0].entrants[0].text == WINNER


@pytest.mark.usefixtures("fake_pool")
def test_it_goes_on_unless_the_search_or_the_engine_has_a_new_version(folder):
    """This fails if the search has changed, and SEARCH_VERSION has not."""
    old, plan = open_record(folder), plan_in(folder, runs=80)
    assert run_campaign(plan_in(folder), folder) == old
    if (plan.settings.engine, plan.settings.search) == (old.settings.engine, old.settings.search):
        extended = run_campaign(plan, folder)
        assert (extended.phases, extended.training[:60]) == ((40, 20, 20), old.training)
    else:
        with pytest.raises(InputError, match="start_from"):
            run_campaign(plan, folder)


def test_replicates_that_tuned_for_a_target_open(tmp_path):
    campaign = gq.open_campaign(shutil.copytree(FIXTURES / "format-2-replicates", tmp_path / "old"))
    record = campaign.record
    assert [(each.settings.seed, len(each.playoff)) for each in record.replicates] == [
        (1, 5),
        (2, 5),
    ]
    assert (record.settings.objective, record.instances[0].target) == ("target", 80)
    assert record.settings.tune == "STS(tenure=7, stagnation=10*n, iterations=inf)"
    assert "tenure=7" in campaign.report().read_text(encoding="utf-8")

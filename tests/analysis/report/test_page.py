import csv
import shutil
from dataclasses import replace
from html.parser import HTMLParser

import matplotlib
import pytest
from matplotlib.figure import Figure

from ge_qubo.analysis.report import page as report
from ge_qubo.analysis.report.content import Report
from ge_qubo.campaign.record import JOURNAL
from ge_qubo.errors import InputError


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [value for name, value in self.attributes if name == attribute]


@pytest.fixture
def page_of(monkeypatch):
    def write(record):
        monkeypatch.setattr(report, "open_record", lambda folder: record)
        return Page(report.write_report(record.folder))

    return write


def test_a_finished_campaign_gets_every_section_offline_with_names_as_text(record, page_of):
    settings = dict(matplotlib.rcParams.copy().items())
    page = page_of(record)
    assert dict(matplotlib.rcParams.copy().items()) == settings
    sections = "verdict winner test importance quality lineage races structures elites setting"
    assert page.values("id") == sections.split()
    assert "the tree" in page.text and "the pseudocode" in page.text

    assert {source.partition(";")[0] for source in page.values("src")} == {"data:image/svg+xml"}
    for link in page.values("href"):
        assert link[1:] in page.values("id") or (record.folder / link).is_file()

    assert not page.tags & {"script", "link"}
    for name in (*(entry.name for entry in record.instances), "<i>base", "<b>broken</b>"):
        assert name in page.text
    with (record.folder / "tables" / "test_runs.csv").open(newline="") as file:
        runs = list(csv.DictReader(file))
    assert len(runs) == len(record.tests)
    assert (runs[0]["instance"], runs[0]["value"]) == ("'=1+1", "-7")
    assert r"\input" not in (record.folder / "tables" / "gaps.tex").read_text()


def test_a_running_campaign_shows_its_leader_and_no_stale_exports(record, page_of):
    stale = record.folder / "tables" / "gaps.tex"
    stale.parent.mkdir()
    stale.touch()
    page = page_of(replace(record, state="training", phases=(8, 100), tests=()))
    assert "has not finished" in page.text and "The leader so far" in page.text
    assert "8 of 108" in page.text
    assert "quality" in page.values("id")
    assert not stale.exists()


def test_a_campaign_within_its_first_race_has_a_report(record, page_of):
    page = page_of(replace(record, state="training", generations=(), elites=(), tests=()))
    assert "nothing leads yet" in page.text and "Algorithms tried3" in page.text
    assert page.values("id") == ["verdict", "setting"]


def test_a_campaign_whose_every_run_failed_says_why(record, page_of, run):
    training, tests = (
        tuple(run(None, each.text, each.instance, each.seed) for each in runs)
        for runs in (record.training, record.tests)
    )
    page = page_of(replace(record, training=training, tests=tests))
    assert "26 \N{MULTIPLICATION SIGN} ValueError" in page.text


def test_feasibility_is_plotted_only_if_some_run_lacks_it(laddered):
    def plotted(violation):
        record = laddered(
            lambda *_: 1, lambda share, *_: {"value": 2, "violation": violation(share)}
        )
        return {plot.name: plot for plot in Report(record).plots()}

    assert "feasible" not in plotted(lambda share: 0)
    axes = Figure().subplots()
    plotted(lambda share: float(share < 1))["feasible"].draw(axes)
    assert [list(line.get_ydata()) for line in axes.lines] == [[100] * 7, [0] * 3 + [100] * 4]


def test_no_line_joins_single_runs_to_means_of_several(laddered):
    record = laddered(lambda *_: 100, lambda share, instance, seed: 110 + 50 * seed - share)
    ladder = tuple(run for run in record.ladder if run.budget == 100 or run.seed == 0)
    lines = {}
    for plot in Report(replace(record, ladder=ladder)).versus.plots:
        plot.draw(axes := Figure().subplots())
        lines[plot.name] = next(line for line in axes.lines if line.get_label() == "default")
    for name in ("budget", "budget-1", "budget-2"):
        assert list(lines[name].get_ydata()) == pytest.approx([10 - 2**k for k in range(-3, 4)])
    assert lines["match"].get_linestyle() == "None"


def test_the_page_names_where_the_winner_is_far_behind_and_who_is_level(laddered, page_of):
    record = laddered(lambda share, instance, seed: 99 + 101 * (instance == 1), lambda *_: 100)
    text = page_of(record).text
    assert "at 100 work a run" in text and "far behind on =1+1 (by 50% over 5 runs)" in text
    close = tuple(replace(run, value=run.seed) for run in record.training)
    assert "are level" not in text
    assert "The winner and elite 2 are level" in page_of(replace(record, training=close)).text


@pytest.mark.parametrize(
    ("objective", "plot"), [("anytime", "convergence-1"), ("target", "target")]
)
def test_the_objective_is_plotted_without_a_test_set(laddered, objective, plot):
    record = laddered(lambda *_: 9, lambda *_: 7, on=[0], shares=[1])
    record = replace(record, instances=(replace(record.instances[0], target=8),))
    assert not Report(record).versus.courses
    aimed = replace(record, settings=replace(record.settings, objective=objective))
    assert [each.name for each in Report(aimed).versus.courses] == [plot]


def test_a_folder_without_a_campaign_is_refused(tmp_path):
    with pytest.raises(InputError, match="journal"):
        report.write_report(tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_journal_of_the_first_release_still_gets_its_report(tmp_path, request):
    shutil.copy(request.config.rootpath / "tests/campaign/fixtures/format-1" / JOURNAL, tmp_path)
    assert {"winner", "races"} <= set(Page(report.write_report(tmp_path)).values("id"))

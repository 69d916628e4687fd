"""What `ge-qubo design` shows. The workers make their results up."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from ge_qubo.api.campaigns import Campaign
from ge_qubo.campaign import deadline
from ge_qubo.cli import app
from tests.campaign.conftest import campaign_file, fake_pool  # noqa: F401


@pytest.fixture
def design(campaign_file, fake_pool, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setattr(Campaign, "report", lambda self: Path())
    monkeypatch.setattr(deadline, "monotonic", lambda: len(fake_pool.finished))
    monkeypatch.setattr("ge_qubo.cli.design.monotonic", deadline.monotonic)

    def run(*options, more_keys="", **environment):
        file = campaign_file.with_name(f"{tmp_path.name}.yaml")
        file.write_text(campaign_file.read_text() + more_keys)
        arguments = ["design", str(file), "--out", str(tmp_path), "--runs", "60", *options]
        result = CliRunner().invoke(app, arguments, env=environment, catch_exceptions=False)
        assert result.exit_code == 0
        return result

    return run


def test_a_terminal_shows_the_leaders_quality_and_the_time_left(design):
    shown = design(TTY_COMPATIBLE="1", FORCE_COLOR="1", TERM="xterm", COLUMNS="120").stderr
    assert re.search(r"\d:\d\d:\d\d left, leader's gap \d+\.\d+%: [A-Z]+", shown)


def test_a_deadline_gives_the_best_so_far_and_the_same_command_goes_on(design):
    first = design("--deadline", "40s")
    assert first.stdout.startswith("# The best so far")
    facts = json.loads(design("--deadline", "1h", "--json").stdout)
    assert (facts["state"], facts["out_of_time"], facts["runs"]) == ("finished", False, 60)


def test_replicates_end_with_one_summary(design):
    result = design("--json", more_keys="seed: [4, 7]")
    facts = json.loads(result.stdout)
    best, other = facts["replicates"]
    assert {best["seed"], other["seed"]} == {4, 7}
    assert best["playoff_rank"] <= other["playoff_rank"]
    assert facts["winner"] == best["winner"]
    assert re.findall(r"(?m)^ *(\d) +\d\.\d\d ", result.stderr) == [
        str(best["seed"]),
        str(other["seed"]),
    ]


def test_the_last_lines_say_which_elites_are_level_and_at_what_budget(design, fake_pool):  # noqa: F811
    fake_pool.adjust = lambda task, outcome: replace(outcome, value=7)
    shown = design().stderr
    assert re.search(r"(?m)^ +0\.000%  winner, elite 2", shown)
    assert re.search("The winner.* are level", shown) and "at 4e6 work a run" in shown

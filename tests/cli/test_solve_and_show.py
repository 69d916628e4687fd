import json
import re
import subprocess
import sys

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from ge_qubo import __version__
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.cli import app, solve_output


def test_solve_gives_the_promised_json_and_starts_from_a_saved_solution(command, tmp_path):
    (tmp_path / "graph").write_text("5 2\n1 2 1\n2 5 2\n")
    done = command("solve", "graph", "--json", "-o", "x.txt", "--seed", 4)
    facts = json.loads(done.stdout)
    expected = {
        "value": 3,
        "sense": "max",
        "n": 5,
        "format": "maxcut",
        "seed": 4,
        "best_known": None,
    }
    assert facts.items() >= expected.items()
    assert facts.keys() >= {"x", "algorithm", "work", "moves", "seconds"}
    assert "3 (maximised, proven optimal)" in command("solve", "graph", "--start", "x.txt").stdout


def test_show_prints_what_parses_back(command):
    assert parse(command("show", "aac-r").stdout) == resolve_algorithm("aac-r")
    assert json.loads(command("show", "ls(bi)", "--json").stdout)["text"] == "LS(BI)"
    assert "d2ts" in command("show").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["show", "mine.alg"], "mine.alg, line 2: unknown component 'BO'"),
        (["solve", "graph", "-o", "graph"], "would overwrite the instance"),
        (["solve", "graph", "-o", "no/such/x"], "a folder that exists"),
        (["solve", "graph", "--time", "-1"], "time must be a positive number"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(command, tmp_path, arguments, words):
    (tmp_path / "mine.alg").write_text("LS(\nBO)")
    (tmp_path / "graph").write_text("2 1\n1 2 1\n")
    done = command(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_show_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "ge_qubo", "show", "default", "--explain"],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "lark" in imported
    assert not imported & {"numba", "matplotlib", "scipy"}


def test_the_command_tells_the_installed_release(command):
    assert command("--version").stdout == f"ge-qubo {__version__}\n"


def test_solve_lists_solutions_labels_and_the_profile(tmp_path):
    (tmp_path / "q.csv").write_text(",a b,c\na b,-1,2\nc,2,-2\n")
    saved = tmp_path / "x.txt"
    arguments = ["solve", str(tmp_path / "q.csv"), "-a", "LS(BI)", "--keep", "3", "--profile"]
    facts = json.loads(CliRunner().invoke(app, [*arguments, "--json"]).stdout)
    assert facts["labels"] == ["a b", "c"]
    assert [(each["value"], each["x"]) for each in facts["solutions"]] == [
        (-2, [0, 1]),
        (-1, [1, 0]),
        (0, [0, 0]),
    ]
    assert [(row["component"], row["path"]) for row in facts["profile"]] == [
        ("LS", []),
        ("BI", ["improvement"]),
    ]
    shown = CliRunner().invoke(app, [*arguments, "--labels", "-o", str(saved)]).stdout
    assert '-1  "a b"=1 c=0' in shown
    assert "\n  BI " in shown
    assert saved.read_text() == '"a b" 0\nc 1\n'


def test_the_live_line_shows_the_latest_value_only_on_a_terminal(monkeypatch, capsys):
    with solve_output.live_line() as note:
        assert note is None
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(solve_output, "_QUIET_SECONDS", -1)
    monkeypatch.setenv("TERM", "xterm")
    with solve_output.live_line() as note:
        note(-41, 1000, 0.25)
    printed = capsys.readouterr()
    assert "best -41, found after 0.25 s" in printed.err
    assert not printed.out


def test_help_gives_no_switch_a_value():
    def commands(command, path=()):
        yield path
        for name, subcommand in getattr(command, "commands", {}).items():
            yield from commands(subcommand, (*path, name))

    for path in commands(get_command(app)):
        shown = CliRunner().invoke(app, [*path, "--help"]).stdout
        assert "Show this message" in shown
        assert not re.search(r"<bool|BOOL", shown), path
